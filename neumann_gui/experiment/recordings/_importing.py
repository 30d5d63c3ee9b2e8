"""First settings for a recording: what its file states, and guesses, marked as such, for the rest."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.signals import zero_bad_channels
from neumann_gui.experiment.settings import (
    MIDDLE_LINE,
    Boundary,
    Change,
    Display,
    Origin,
    Recording,
    Settings,
    Setup,
    Stored,
    Tile,
    View,
    paths,
)
from neumann_gui.experiment.sources import findings_in
from neumann_gui.files.access import readable_name
from neumann_gui.files.recordings import TraceFile
from neumann_gui.files.recordings.facts import Positions

from ._geometry import LAYOUT, RING_GUESSES, with_layout, with_positions

_FROM_FILE = {
    "sampling_rate": "recording.sampling_rate",
    "start_time": "recording.start_time",
    "sound_speed": "sound_speed",
    "a": "recording.a",
    "b": "recording.b",
}
_OF_READING = ("raw", "variable", "time_axis", "unused")
# This first share of a recording often holds the laser's pick-up.
_PICK_UP = 0.04


def first_settings(file: TraceFile, position: Sequence[int] = ()) -> Settings:
    facts = file.facts
    values, not_finite = zero_bad_channels(file.select(position))
    recording = Recording(
        values=Stored(values),
        name=readable_name(file.path),
        origin=origin_of(file, position),
        not_finite=tuple(not_finite),
        remove_offset=has_offset(values),
        time_gain=None if facts.time_gain is None else Stored(facts.time_gain[None]),
        detector_gain=None if facts.detector_gain is None else Stored(facts.detector_gain[:, None]),
    )
    given: dict[str, Any] = {path: facts.numbers[key] for key, path in _FROM_FILE.items() if key in facts.numbers}
    given |= {"spreading": facts.spreading} if facts.spreading else {}
    doubtful = {_FROM_FILE[key] for key in facts.guessed if key in _FROM_FILE}
    stated = [path for path in given if path not in doubtful]
    # Pressure is what a file holds unless it says otherwise.
    guessed = [path for path in (*list(_FROM_FILE.values())[:3], "spreading") if path not in stated]
    guessed += [f"recording.origin.{key}" for key in _OF_READING if key in facts.guessed]
    setup = Setup(recording=recording).changed_by_name(given | {"recording.guessed": tuple(guessed)})
    recording = _with_geometry(setup, file, position)
    stated += [LAYOUT] * (facts.positions is not None or facts.angles is not None or bool(facts.geometry_problem))
    stated += [f"recording.{key}" for key in ("radius", "pitch") if key in facts.numbers and key not in facts.guessed]
    pick_up = findings_in(recording.values).pick_up
    muted = float(f"{max(0, recording.start_time + pick_up / recording.sampling_rate):.3g}") if pick_up else 0.0
    setup = setup.changed_by_name(
        {"recording": recording.changed_by_name({"stated": tuple(stated), "mute_until": muted})}
    )
    if facts.field_of_view is not None:
        (width, height), (x, y) = np.diff(facts.field_of_view, axis=0)[0], facts.field_of_view.mean(0)
        is_square = math.isclose(width, height, rel_tol=1e-6)
        setup = setup.changed_by_name(
            {"view": View(automatic=False, width=width, height=None if is_square else height, x=x, y=y)}
        )
    return plain_settings(setup)


def plain_settings(setup: Setup) -> Settings:
    """One suitable tile, in grey."""
    display = Display(colours="gray", show_profile=False, profile=MIDDLE_LINE)
    return Settings(setup=setup, tiles=(suitable_tile(setup),), display=display)


def _with_geometry(setup: Setup, file: TraceFile, position: Sequence[int]) -> Recording:
    recording, facts = setup.recording, file.facts
    assert recording is not None
    radius = facts.numbers.get("radius")
    if radius is None:
        travel = recording.start_time + _middle_of_the_sound(recording.values.values) / recording.sampling_rate
        radius = float(f"{setup.sound_speed * travel:.3g}") if travel > 0 else recording.radius
    is_radius_guessed = "radius" not in facts.numbers or "radius" in facts.guessed
    recording = recording.changed_by_name(
        {"radius": radius, "guessed": recording.guessed + RING_GUESSES[:1] * is_radius_guessed}
    )
    if facts.geometry_problem:
        return recording.changed_by_name({"geometry_problem": facts.geometry_problem})
    if (points := facts.positions_at(file.frame_at(position))) is not None:
        stored = facts.detectors
        facing = stored.boundary.facing if stored else facts.facing
        recording = with_positions(
            recording,
            Positions(points / facts.position_unit, facts.position_unit, "positions" not in facts.guessed, facing),
        )
        if stored and points is facts.positions:
            table = Stored(np.column_stack([stored.normals, stored.weights]))
            recording = recording.changed_by_name({"curve": Boundary.of(stored.boundary), "normals_and_weights": table})
        return recording.changed_by_name(
            {"guessed": recording.guessed + ("recording.pose",) * ("pose" in facts.guessed)}
        )
    if facts.angles is not None:
        return with_positions(recording, Positions.on_ring(facts.angles))
    if "pitch" in facts.numbers and "radius" not in facts.numbers:
        guesses = ["recording.pitch"] * ("pitch" in facts.guessed)
        return with_layout(recording, {"line": True, "pitch": facts.numbers["pitch"]}, guesses)
    return with_layout(recording, {}, RING_GUESSES[1:])


def origin_of(file: TraceFile, position: Sequence[int]) -> Origin:
    how = file.reading
    return Origin(
        path=Origin.text_of(file.path),
        variable=how.name,
        raw=how.raw,
        table=how.table,
        decimal=how.decimal,
        time_axis=file.time_axis,
        detector_axis=file.detector_axis,
        label_rows=file.label_rows,
        label_columns=file.label_columns,
        axes=tuple((label, file.shape[axis]) for axis, label in file.other_axes),
        position=tuple(position) or (0,) * len(file.other_axes),
        wavelengths=file.facts.wavelengths,
    )


def reselected(settings: Settings, fresh: Settings) -> Settings:
    """The user's settings with other traces from the same file. What is still a guess is guessed anew."""
    before, after = settings.setup.recording, fresh.setup.recording
    assert before is not None
    assert after is not None
    guesses = [path for path in before.guessed if path in (*_FROM_FILE.values(), "recording.radius")]
    taken = ["recording.values", "recording.origin", "recording.not_finite", *guesses]
    if before.values.values.shape != after.values.values.shape:
        taken += ["recording.left_out", "recording.mute_until", "recording.remove_offset"]
    if LAYOUT in before.stated and LAYOUT not in before.overruled:
        taken += ["recording.positions"]
    return settings.changed_by_name({f"setup.{path}": _named(fresh.setup, path) for path in taken})


def _middle_of_the_sound(values: Array) -> int:
    """The sample halfway between the first and the last strong signals: the radius, for an object in the middle."""
    energy = (np.diff(values[:: max(1, len(values) // 64)].astype(float), axis=1, prepend=0) ** 2).sum(0)
    energy[: 1 + int(_PICK_UP * len(energy))] = 0
    passed = np.cumsum(np.maximum(energy - np.median(energy), 0))
    return int(np.searchsorted(passed, passed[-1] * np.array([0.02, 0.98])).mean())


def suitable_tile(setup: Setup) -> Tile:
    a, b = _named(setup, "recording.a"), _named(setup, "recording.b")
    return Tile(formula="combined" if a and b else "ubp" if a else "neumann")


def has_offset(values: Array) -> bool:
    few = values[:: max(1, len(values) // 16)].astype(float)
    return bool(np.median(np.abs(np.median(few, axis=1))) > np.median(few.std(axis=1)))


def with_reference(values: Array) -> list[Change]:
    """The changes that load a true image. A square one lends its size, so that no pixel is interpolated."""
    changes = [paths.REFERENCE.to(Stored(values))]
    if values.shape[0] == values.shape[1] and 32 <= len(values) <= 1025:
        changes.append(paths.GRID_SIZE.to(len(values)))
    return changes


def _named(model: object, path: str) -> Any:
    return functools.reduce(lambda value, name: None if value is None else getattr(value, name), path.split("."), model)
