"""The series inversion on a full circle."""

from ._method import Series

__all__ = ["Series"]
