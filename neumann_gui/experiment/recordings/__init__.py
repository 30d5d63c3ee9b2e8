"""From files to a recording's settings: a first import, other frames, and other files of the same scanner."""

from ._alternatives import Alternative, with_envelope
from ._frames import at_place_of, recording_at, require_same_file, with_frame_of, with_traces_of
from ._geometry import facing_the_other_way, with_even_ring, with_line, with_positions
from ._importing import first_settings, plain_settings, reselected, suitable_tile, with_reference
from ._neighbours import files_like, neighbour_of
from ._object_field import object_field
from ._reading_alike import differences_from, read_like
from ._responses import ResponseOffer, loaded_response, offer_response, response_changes, zero_candidates
from ._scanners import LAST_SCANNER, Scanners
from ._starting_points import starting_points

__all__ = [
    "LAST_SCANNER",
    "Alternative",
    "ResponseOffer",
    "Scanners",
    "at_place_of",
    "differences_from",
    "facing_the_other_way",
    "files_like",
    "first_settings",
    "loaded_response",
    "neighbour_of",
    "object_field",
    "offer_response",
    "plain_settings",
    "read_like",
    "recording_at",
    "require_same_file",
    "reselected",
    "response_changes",
    "starting_points",
    "suitable_tile",
    "with_envelope",
    "with_even_ring",
    "with_frame_of",
    "with_line",
    "with_positions",
    "with_reference",
    "with_traces_of",
    "zero_candidates",
]
