"""Pictures and arrays, read as upright images."""

from ._pages import Choice
from ._reading import picture_choices, read_picture

__all__ = ["Choice", "picture_choices", "read_picture"]
