"""From files to a recording's settings: a first import, other frames, and other files of the same scanner."""

from ._frames import files_like, frame_fields, neighbour_of
from ._geometry import RING_GUESSES, facing_the_other_way, with_layout, with_positions
from ._importing import first_settings, reselected, suitable_tile, with_reference
from ._scanners import LAST_SCANNER, Scanners, read_like

__all__ = [
    "LAST_SCANNER",
    "RING_GUESSES",
    "Scanners",
    "facing_the_other_way",
    "files_like",
    "first_settings",
    "frame_fields",
    "neighbour_of",
    "read_like",
    "reselected",
    "suitable_tile",
    "with_layout",
    "with_positions",
    "with_reference",
]
