"""Finding the setting at which a recording comes into focus, and judging its focus from the data alone."""

from ._autofocus import FocusCurve, autofocus, focus_curve
from ._body import outline_speed_map
from ._checks import Agreement, NoCheck, agreement_by_size, better_sound_speed
from ._outline import fitted_outline
from ._trials import Varied
from ._two_speeds import TwoSpeeds, focus_two_speeds, search_two_speeds

__all__ = [
    "Agreement",
    "FocusCurve",
    "NoCheck",
    "TwoSpeeds",
    "Varied",
    "agreement_by_size",
    "autofocus",
    "better_sound_speed",
    "fitted_outline",
    "focus_curve",
    "focus_two_speeds",
    "outline_speed_map",
    "search_two_speeds",
]
