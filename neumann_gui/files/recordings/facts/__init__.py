"""What a file says about its recording: timing, geometry and gains, and the variables that say it."""

from ._companions import Companions
from ._facts import Aspect, Facts, Number, ProgramTraces, SensorOrder, as_clause, check_position_count
from ._gathering import gather_facts, note_unused_variables
from ._medium import Medium
from ._points import check_could_be_points, could_be_points, off_plane_clause
from ._positions import Positions, names_angles, names_positions, positions_in, positions_in_vectors
from ._timing import gather_timing, state_times
from ._variables import Variables

__all__ = [
    "Aspect",
    "Companions",
    "Facts",
    "Medium",
    "Number",
    "Positions",
    "ProgramTraces",
    "SensorOrder",
    "Variables",
    "as_clause",
    "check_could_be_points",
    "check_position_count",
    "could_be_points",
    "gather_facts",
    "gather_timing",
    "names_angles",
    "names_positions",
    "note_unused_variables",
    "off_plane_clause",
    "positions_in",
    "positions_in_vectors",
    "state_times",
]
