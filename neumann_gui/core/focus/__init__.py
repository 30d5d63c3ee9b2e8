"""Finding the setting at which a recording comes into focus."""

from ._autofocus import autofocus

__all__ = ["autofocus"]
