"""From files to a recording's settings: a first import, other frames, and other files of the same scanner."""

from ._frames import at_place_of, files_like, frame_fields, neighbour_of, require_same_file
from ._geometry import RING_GUESSES, facing_the_other_way, with_layout, with_positions
from ._importing import first_settings, plain_settings, reselected, suitable_tile, with_reference
from ._scanners import LAST_SCANNER, Scanners, departures, read_like

__all__ = [
    "LAST_SCANNER",
    "RING_GUESSES",
    "Scanners",
    "at_place_of",
    "departures",
    "facing_the_other_way",
    "files_like",
    "first_settings",
    "frame_fields",
    "neighbour_of",
    "plain_settings",
    "read_like",
    "require_same_file",
    "reselected",
    "suitable_tile",
    "with_layout",
    "with_positions",
    "with_reference",
]
