"""The image whose simulated traces fit the data best."""

from ._method import ModelBased

__all__ = ["ModelBased"]
