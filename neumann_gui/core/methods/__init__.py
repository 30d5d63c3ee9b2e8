"""Reconstruction methods: their one description, the registry, and running them."""

from ._reconstruction import Request, reconstruct, reconstruct_all, reconstruct_mean

__all__ = ["Request", "reconstruct", "reconstruct_all", "reconstruct_mean"]
