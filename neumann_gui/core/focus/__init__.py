"""Finding the setting at which a recording comes into focus, and judging its focus from the data alone."""

from ._autofocus import FocusCurve, autofocus, focus_curve
from ._checks import Agreement, NoCheck, agreement_by_size, better_sound_speed
from ._trials import Varied

__all__ = [
    "Agreement",
    "FocusCurve",
    "NoCheck",
    "Varied",
    "agreement_by_size",
    "autofocus",
    "better_sound_speed",
    "focus_curve",
]
