"""What a file says about its recording: timing, geometry and gains, and the variables that say it."""

from ._companions import Companions
from ._facts import Aspect, Facts, Number, ProgramTraces, as_clause, check_position_count
from ._gathering import gather_facts, note_unused_variables
from ._points import check_could_be_points, could_be_points, plane_of
from ._positions import Positions, names_angles, names_positions, positions_in, positions_in_vectors
from ._timing import state_times
from ._variables import Variables

__all__ = [
    "Aspect",
    "Companions",
    "Facts",
    "Number",
    "Positions",
    "ProgramTraces",
    "Variables",
    "as_clause",
    "check_could_be_points",
    "check_position_count",
    "could_be_points",
    "gather_facts",
    "names_angles",
    "names_positions",
    "note_unused_variables",
    "plane_of",
    "positions_in",
    "positions_in_vectors",
    "state_times",
]
