"""First settings for a recording: what its file states, and guesses, marked as such, for the rest."""

from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import MIDDLE_LINE, Display, Recording, Settings, Setup, Stored, Tile
from neumann_gui.files.recordings import TraceFile, open_traces

_FROM_FILE = {
    "sampling_rate": "recording.sampling_rate",
    "start_time": "recording.start_time",
    "sound_speed": "sound_speed",
    "a": "recording.a",
    "b": "recording.b",
}
_RING = ("recording.radius", "recording.full_ring", "recording.first_angle", "recording.clockwise")
# This first share of a recording often holds the laser's pick-up.
_PICK_UP = 0.04


def first_settings(file: TraceFile, values: Array, name: str) -> Settings:
    stated = {path: getattr(file, key) for key, path in _FROM_FILE.items() if getattr(file, key) is not None}
    guessed = [path for key, path in _FROM_FILE.items() if path not in stated or key in file.guessed]
    setup = Setup(recording=Recording(values=Stored(values), name=name, remove_offset=has_offset(values)))
    setup = setup.changed(stated)
    if file.positions is not None:
        setup = setup.changed({"recording.positions": Stored(file.positions)})
        guessed += ["recording.position_unit"] * ("positions" in file.guessed)
    else:
        start, rate = setup.at("recording.start_time"), setup.at("recording.sampling_rate")
        radius = setup.sound_speed * (start + _middle_of_the_sound(values) / rate)
        setup = setup.changed({"recording.radius": float(f"{radius:.3g}") if radius > 0 else 0.04})
        guessed += _RING
    setup = setup.changed({"recording.guessed": tuple(guessed)})
    display = Display(colours="gray", show_profile=False, profile=MIDDLE_LINE)
    return Settings(setup=setup, tiles=(suitable_tile(setup),), display=display)


def _middle_of_the_sound(values: Array) -> int:
    """The sample halfway between the first and the last strong signals: the radius, for an object in the middle."""
    energy = (np.diff(values[:: max(1, len(values) // 64)].astype(float), axis=1, prepend=0) ** 2).sum(0)
    energy[: 1 + int(_PICK_UP * len(energy))] = 0
    passed = np.cumsum(np.maximum(energy - np.median(energy), 0))
    return int(np.searchsorted(passed, passed[-1] * np.array([0.02, 0.98])).mean())


def reselected(settings: Settings, fresh: Settings) -> Settings:
    """The user's settings with other traces from the same file. What is still a guess is guessed anew."""
    paths = ("recording.values", *settings.at("setup.recording.guessed"))
    return settings.changed({f"setup.{path}": fresh.setup.at(path) for path in paths})


def open_recording(path: Path, decimal: str | None) -> tuple[TraceFile, Settings]:
    file = open_traces(path, decimal=decimal)
    return file, first_settings(file, file.select(file.time_axis, {}, file.label_columns, file.label_rows), path.name)


def suitable_tile(setup: Setup) -> Tile:
    a, b = setup.at("recording.a"), setup.at("recording.b")
    return Tile(formula="combined" if a and b else "ubp" if a else "neumann")


def has_offset(values: Array) -> bool:
    few = values[:: max(1, len(values) // 16)].astype(float)
    return bool(np.median(np.abs(np.median(few, axis=1))) > np.median(few.std(axis=1)))


def with_reference(values: Array) -> dict[str, Any]:
    """The changes that load a true image. A square one lends its size, so that no pixel is interpolated."""
    changes: dict[str, Any] = {"setup.recording.reference": Stored(values)}
    if values.shape[0] == values.shape[1] and 32 <= len(values) <= 1025:
        changes["setup.view.size"] = len(values)
    return changes
