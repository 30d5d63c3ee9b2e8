"""Reconstruction methods: their one description, the registry, and running them."""

from ._reconstruction import estimates_of, reconstruct, reconstruct_mean, run_together
from ._registry import all_methods, find_method, method_named, register_method

__all__ = [
    "all_methods",
    "estimates_of",
    "find_method",
    "method_named",
    "reconstruct",
    "reconstruct_mean",
    "register_method",
    "run_together",
]
