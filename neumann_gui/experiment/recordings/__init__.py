"""From files to a recording's settings: a first import, other frames, and other files of the same scanner."""

from ._geometry import RING_GUESSES, facing_the_other_way, with_layout, with_positions
from ._importing import first_settings, reselected, suitable_tile, with_reference

__all__ = [
    "RING_GUESSES",
    "facing_the_other_way",
    "first_settings",
    "reselected",
    "suitable_tile",
    "with_layout",
    "with_positions",
    "with_reference",
]
