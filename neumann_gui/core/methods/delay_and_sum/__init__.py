"""The plain method that the field compares against."""

from ._method import DelayAndSum

__all__ = ["DelayAndSum"]
