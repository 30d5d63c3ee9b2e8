"""Reading a file with the settings of an earlier one, and keeping such settings by name."""

import functools
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np

from neumann_gui.experiment.projects import SUFFIX, load_project, save_project
from neumann_gui.experiment.settings import Origin, Settings, Stored, paths
from neumann_gui.files.access import readable_name
from neumann_gui.files.formats import is_raw, is_table, list_arrays
from neumann_gui.files.recordings import Reading, TraceFile, open_traces

from ._frames import reading_of
from ._geometry import GEOMETRY_GUESSES, LAYOUT
from ._importing import first_settings, suitable_tile

LAST_SCANNER = ""
_OF_THE_FILE = ("values", "name", "origin", "not_finite", "time_gain", "detector_gain", "stated")
_OF_THE_LAYOUT = (
    "positions",
    "position_unit",
    "facing",
    "curve",
    "normals_and_weights",
    "angles",
    "line",
    "geometry_problem",
)


def read_like(path: Path, model: Settings) -> tuple[TraceFile, Settings]:
    """Raises ValueError if the file cannot be read, or does not fit the model's scanner."""
    recording = model.setup.recording
    if recording is None:
        raise ValueError("The project holds no recording, and so no scanner to read other files like.")
    origin, count = recording.origin, len(recording.values.values)
    file = open_traces(path, _reading_like(path, origin))
    if origin and not file.program:
        fits = len(file.shape) > max(origin.time_axis, origin.detector_axis) and len(file.other_axes) == len(
            origin.axes
        )
        labels = {"label_rows": origin.label_rows, "label_columns": origin.label_columns}
        same_way = replace(file.with_axes(origin.time_axis, origin.detector_axis), **labels) if fits else None  # type: ignore[arg-type]
        if same_way and "time_axis" in file.facts.guessed and len(same_way.select()) == count:
            file = same_way
    if "time_axis" in file.facts.guessed and file.shape[file.time_axis] == count != file.shape[file.detector_axis]:
        file = file.with_axes(file.detector_axis)
    return file, _with_scanner(first_settings(file), model)


def _reading_like(path: Path, origin: Origin | None) -> Reading:
    if origin is None:
        return Reading()
    how = reading_of(origin)
    if how.raw and is_raw(path):
        frame = math.prod(how.raw.shape[-2:]) * np.dtype(how.raw.dtype).itemsize
        frames = max(1, (path.stat().st_size - how.raw.offset - how.raw.trailer) // frame)
        return Reading(raw=replace(how.raw, shape=(frames, *how.raw.shape[-2:])[frames == 1 :]))
    if is_table(path):
        return Reading(how.name if path.is_dir() else None, table=how.table, decimal=how.decimal)
    names = [each.name for each in list_arrays(path)]
    if how.name and how.name not in names and len(names) > 1 and "variable" in open_traces(path).facts.guessed:
        raise ValueError(f"{readable_name(path)} holds several arrays, and none called “{how.name}” as before.")
    return Reading(how.name if how.name in names else None)


def _with_scanner(fresh: Settings, model: Settings) -> Settings:
    """What the new file states wins, unless the user overruled the earlier file on that."""
    model = _without_its_file(model)
    old, new = model.setup.recording, fresh.setup.recording
    assert old is not None
    assert new is not None
    stated = [path for path in new.stated if path not in old.overruled]
    if LAYOUT not in stated and len(new.values.values) != len(old.values.values):
        raise ValueError(
            f"{new.name} has {len(new.values.values)} traces, but the scanner has {len(old.values.values)} detectors."
        )
    paths = [*stated, *(f"recording.{name}" for name in _OF_THE_FILE + _OF_THE_LAYOUT * (LAYOUT in stated))]
    guessed = [path for path in old.guessed if path not in stated]
    if LAYOUT in stated and (new.positions, new.angles) != (old.positions, old.angles):
        guessed = [path for path in guessed if path not in GEOMETRY_GUESSES] + [
            p for p in new.guessed if p in GEOMETRY_GUESSES
        ]
    elif LAYOUT in stated:  # The same positions, so what the user said of them holds.
        paths = [path for path in paths if path not in ("recording.position_unit", "recording.facing")]
    changes = {path: _named(fresh.setup, path) for path in paths} | {
        "recording.guessed": tuple(guessed),
        "recording.reference": None,
        "recording.displaced": tuple(
            (path, None if path in old.guessed or path == LAYOUT else _named(model.setup, path))
            for path in stated
            if _named(model.setup, path) != _named(fresh.setup, path)
        ),
    }
    if len(new.values.values) != len(old.values.values):
        changes["recording.left_out"] = ()
    # A reference, and what is measured against it, belong to the earlier object.
    tiles = tuple(tile for tile in model.tiles if tile.shows == "image" and not tile.image and not tile.pinned)
    difference = model.display.difference if tiles == model.tiles and model.display.difference != -1 else None
    return model.changed_by_name(
        {"setup": model.setup.changed_by_name(changes), "tiles": tiles or fresh.tiles, "display.difference": difference}
    )


def _without_its_file(model: Settings) -> Settings:
    """What one file has stated must not pass on to another that is silent on it."""
    recording = model.setup.recording
    assert recording is not None
    displaced = {path: value for path, value in recording.displaced if path not in recording.overruled}
    unknown = [path if path != LAYOUT else "recording.position_unit" for path in displaced if displaced[path] is None]
    changes: dict[str, object] = {path: value for path, value in displaced.items() if value is not None}
    changes["recording.guessed"] = tuple(dict.fromkeys((*recording.guessed, *unknown)))
    return model.changed_by_name({"setup": model.setup.changed_by_name(changes)})


def differences_from(settings: Settings, model: Settings) -> list[str]:
    """How a file that was read like the model turned out to differ from it."""
    old, new = model.setup.recording, settings.setup.recording
    assert old is not None
    assert new is not None
    found = [
        f"{setting.label.lower()} {setting.text(_named(settings.setup, path))}"
        for path, setting in ((s.path_in_setup, s.described) for s in paths.described_within(paths.SETUP))
        if _named(settings.setup, path) not in (_named(model.setup, path), None)
    ]
    found += ["other detector positions"] * ((old.positions, old.angles) != (new.positions, new.angles))
    if (samples := new.values.values.shape[1]) != old.values.values.shape[1]:
        found.append(f"{samples} samples")
    if new.not_finite:
        found.append(f"{len(new.not_finite)} of its traces left out for NaN")
    return found


class Scanners:
    """Each is kept as a project whose traces are zero."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _path(self, name: str) -> Path:
        return self._folder / f"_{quote(name, safe=' ')}{SUFFIX}"

    def names(self) -> list[str]:
        """`LAST_SCANNER` is first, if there is one."""
        return sorted((unquote(path.stem[1:]) for path in self._folder.glob(f"_*{SUFFIX}")), key=str.lower)

    def load(self, name: str) -> Settings:
        return load_project(self._path(name))

    def keep(self, name: str, settings: Settings) -> None:
        blank = Stored(np.zeros(_named(settings, "setup.recording.values").values.shape, np.float32))
        tiles = tuple(tile for tile in settings.tiles if not (tile.pinned or tile.file)) or (
            suitable_tile(settings.setup),
        )
        with suppress(OSError):  # Saving reports it.
            self._folder.mkdir(parents=True, exist_ok=True)
        changes = {"setup.recording.values": blank, "setup.recording.reference": None, "tiles": tiles}
        save_project(self._path(name), settings.changed_by_name(changes | {"title": "", "note": "", "hint": ""}))

    def forget(self, name: str) -> None:
        with suppress(OSError):
            self._path(name).unlink()

    def like_the_last(self, path: Path) -> tuple[TraceFile, Settings] | None:
        """If the file has the shape of the last one."""
        with suppress(ValueError):
            model = self.load(LAST_SCANNER)
            file, settings = read_like(path, model)
            if len({_named(each, "setup.recording.values").values.shape for each in (model, settings)}) == 1:
                return file, settings
        return None


def _named(model: object, path: str) -> Any:
    return functools.reduce(lambda value, name: None if value is None else getattr(value, name), path.split("."), model)
