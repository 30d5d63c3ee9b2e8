"""The changes that give a recording one layout of detectors or another."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from neumann_gui import core
from neumann_gui.core.geometry import SideNeeded
from neumann_gui.experiment.settings import Recording, Stored
from neumann_gui.experiment.sources import all_detectors
from neumann_gui.files.recordings.facts import Positions

RING_GUESSES = ("recording.radius", "recording.full_ring", "recording.first_angle", "recording.clockwise")
GEOMETRY_GUESSES = (*RING_GUESSES, "recording.pitch", "recording.position_unit", "recording.facing", "recording.pose")
# In `stated` and `overruled`, this stands for all of the layout.
LAYOUT = "recording.positions"
_NO_LAYOUT = {
    **dict.fromkeys(("positions", "angles", "facing", "curve", "normals_and_weights")),
    "line": False,
    "geometry_problem": "",
}


def with_layout(recording: Recording, fields: Mapping[str, Any], guesses: Iterable[str] = ()) -> Recording:
    """The user's layout takes the place of any other, with its own guesses."""
    # A radius that is still a guess stays one.
    kept = (path for path in recording.guessed if path not in GEOMETRY_GUESSES or path == "recording.radius")
    record = {"guessed": tuple(dict.fromkeys((*kept, *guesses)))}
    if LAYOUT in recording.stated:
        record["overruled"] = tuple(dict.fromkeys((*recording.overruled, LAYOUT)))
    return recording.changed_by_name({**_NO_LAYOUT, **fields, **record})


def with_line(recording: Recording) -> Recording:
    return with_layout(recording, {"line": True}, ["recording.pitch"])


def with_even_ring(recording: Recording) -> Recording:
    return with_layout(recording, {}, RING_GUESSES[1:])


def with_positions(recording: Recording, positions: Positions) -> Recording:
    """Raises ValueError if they do not fit the traces, or no layout."""
    if len(positions.points) != (traces := len(recording.values.values)):
        raise ValueError(
            f"It holds {len(positions.points)} positions, but there are {traces} traces. "
            "Check which axis of the recording is time."
        )
    if positions.angles is not None:
        return with_layout(recording, {"angles": Stored(positions.angles[:, None]), "clockwise": False})
    guesses, facing = ["recording.position_unit"] * (not positions.unit_stated), positions.facing
    try:
        core.Detectors.from_positions(positions.points, facing)
    except SideNeeded as question:
        guesses, facing = [*guesses, "recording.facing"], question.suggestion
    fields = {"positions": Stored(positions.points), "position_unit": positions.unit, "facing": facing}
    return with_layout(recording, fields, guesses)


def facing_the_other_way(recording: Recording) -> Recording:
    """For positions on an open curve."""
    detectors = all_detectors(recording)
    middle = np.argmin(np.hypot(*(detectors.positions - detectors.positions.mean(0)).T))
    behind = detectors.positions[middle] + 0.05 * detectors.boundary.diameter * detectors.normals[middle]
    guessed = tuple(path for path in recording.guessed if path != "recording.facing")
    return recording.changed_by_name(
        {"facing": tuple(behind / recording.position_unit), "curve": None, "guessed": guessed}
    )
