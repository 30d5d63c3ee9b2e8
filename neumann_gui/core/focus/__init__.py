"""Finding the setting at which a recording comes into focus."""

from ._autofocus import FocusCurve, Varied, autofocus, focus_curve

__all__ = ["FocusCurve", "Varied", "autofocus", "focus_curve"]
