"""The changes by which the user gives a recording one layout of detectors or another."""

from collections.abc import Iterable

import numpy as np

from neumann_gui.experiment.settings import Recording, Stored, with_fields
from neumann_gui.experiment.sources import all_detectors, saved_path, with_listed_positions
from neumann_gui.files.recordings import ListedPositions
from neumann_gui.files.recordings.facts import Aspect, Positions

# In a recording's `stated` and `overruled`, the positions stand for the whole layout.
LAYOUT_PATH = saved_path(Aspect.POSITIONS)
_EVEN_RING = (Aspect.FULL_RING, Aspect.FIRST_ANGLE, Aspect.CLOCKWISE)
_GEOMETRY = (
    Aspect.RADIUS,
    *_EVEN_RING,
    Aspect.PITCH,
    Aspect.POSITION_UNIT,
    Aspect.FACING,
    Aspect.POSES,
    Aspect.SENSOR_ORDER,
)
# The entries of a recording's `guessed` that concern its layout.
GEOMETRY_PATHS = frozenset(map(saved_path, _GEOMETRY))
# How far from the detectors the point that they face is put, as a share of the array's width.
_FACING_DISTANCE = 0.05


def with_line(recording: Recording) -> Recording:
    """The recording with its detectors on a linear probe, whose pitch is a guess."""
    return with_fields(_without_layout(recording, guesses=[Aspect.PITCH]), line=True)


def with_even_ring(recording: Recording) -> Recording:
    """The recording with its detectors at even steps on a ring, whose extent and orientation are guesses."""
    return _without_layout(recording, guesses=_EVEN_RING)


def with_positions(recording: Recording, positions: Positions) -> Recording:
    """The recording with these positions or angles. Raises ValueError if they fit neither its traces nor a curve."""
    check_trace_count(len(positions.points), len(recording.values.values))
    if positions.angles is not None:
        angles = Stored(positions.angles[:, None])
        return with_fields(_without_layout(recording, guesses=[]), angles=angles, clockwise=False)
    listed = ListedPositions.fitted(positions)
    guesses = []
    if not positions.unit_stated:
        guesses.append(Aspect.POSITION_UNIT)
    if listed.side_question:
        guesses.append(Aspect.FACING)
    return with_listed_positions(_without_layout(recording, guesses), listed)


def check_trace_count(position_count: int, trace_count: int) -> None:
    if position_count != trace_count:
        raise ValueError(
            f"It holds {position_count} positions, but there are {trace_count} traces. "
            "Check which axis of the recording is time."
        )


def facing_the_other_way(recording: Recording) -> Recording:
    """The recording with the object on the other side of its positions, which lie on an open curve."""
    detectors = all_detectors(recording)
    offsets = detectors.positions - detectors.positions.mean(axis=0)
    middle = np.argmin(np.hypot(*offsets.T))
    # The normals point away from the object.
    behind = detectors.positions[middle] + _FACING_DISTANCE * detectors.boundary.diameter * detectors.normals[middle]
    x, y = behind / recording.position_unit
    guessed = tuple(path for path in recording.guessed if path != saved_path(Aspect.FACING))
    return with_fields(recording, facing=(x, y), curve=None, guessed=guessed)


def _without_layout(recording: Recording, guesses: Iterable[Aspect]) -> Recording:
    """Clear the way for a layout of the user's, which overrules the file's and brings its own `guesses`."""
    # A radius that is still a guess stays one.
    obsolete = GEOMETRY_PATHS - {saved_path(Aspect.RADIUS)}
    guessed = [path for path in recording.guessed if path not in obsolete]
    guessed += map(saved_path, guesses)
    overruled = recording.overruled
    if LAYOUT_PATH in recording.stated and LAYOUT_PATH not in overruled:
        overruled = (*overruled, LAYOUT_PATH)
    return with_fields(
        recording,
        positions=None,
        facing=None,
        off_plane=0.0,
        sensor_order=None,
        curve=None,
        normals_and_weights=None,
        angles=None,
        line=False,
        geometry_problem="",
        guessed=tuple(guessed),
        overruled=overruled,
    )
