"""What a file says about its recording: timing, geometry and gains, and the variables that say it."""

from ._companions import Companions, state_times
from ._facts import Described, Facts, as_clause, check_position_count
from ._points import check_could_be_points, could_be_points, plane_of
from ._positions import Positions, names_angles, names_positions, positions_in, positions_in_vectors
from ._variables import Variables

__all__ = [
    "Companions",
    "Described",
    "Facts",
    "Positions",
    "Variables",
    "as_clause",
    "check_could_be_points",
    "check_position_count",
    "could_be_points",
    "names_angles",
    "names_positions",
    "plane_of",
    "positions_in",
    "positions_in_vectors",
    "state_times",
]
