"""Pictures and arrays, read as upright images."""

from ._reading import Choice, picture_choices, read_picture

__all__ = ["Choice", "picture_choices", "read_picture"]
