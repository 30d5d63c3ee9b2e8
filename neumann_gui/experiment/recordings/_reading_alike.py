"""Reading a file with the settings of an earlier one. Those settings are called the model."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui.experiment.settings import Origin, Recording, Setting, Settings, paths, with_fields
from neumann_gui.experiment.sources import FROM_THE_FILE
from neumann_gui.files.access import FileError, readable_name
from neumann_gui.files.formats import RawLayout, is_raw, is_table, list_arrays
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.files.recordings.facts import Aspect

from ._frames import arranged_like, reading_of, with_traces_of
from ._geometry import GEOMETRY_PATHS, LAYOUT_PATH
from ._importing import first_settings

# The value of `Display.difference` that stands for the true image.
_TRUE_IMAGE = -1
# What a file states of these belongs to its object, and is no part of the scanner.
_OF_THE_OBJECT: tuple[Setting[Any], ...] = (paths.STORED_MAP, paths.MEDIUM_SOURCE, paths.ATTENUATION)


def read_like(path: Path, model: Settings) -> tuple[TraceFile, Settings]:
    """Open a file as the model's was opened, and give it the model's settings wherever it states none.

    Raises ValueError if the file cannot be read, or does not fit the model's scanner.
    """
    recording = model.setup.recording
    if recording is None:
        raise ValueError("The project holds no recording, and so no scanner to read other files like.")
    detector_count = len(recording.values.values)
    file = open_traces(path, _reading_like(path, recording.origin))
    if recording.origin is not None:
        file = _with_axes_like(file, recording.origin, detector_count)
    file = file.with_detector_count(detector_count)
    return file, _with_model(first_settings(file, _first_readable_position(file)), model)


def differences_from(settings: Settings, model: Settings) -> list[str]:
    """Phrases for how a file that was read like the model turned out to differ from it."""
    differences = []
    for setting in paths.described_within(paths.SETUP):
        value = setting.get(settings)
        if value is not None and value != setting.get(model):
            differences.append(f"{setting.described.label.lower()} {setting.described.text(value)}")
    old = _recording_in(model)
    new = _recording_in(settings)
    if not _have_same_positions(old, new):
        differences.append("other detector positions")
    sample_count = new.values.values.shape[1]
    if sample_count != old.values.values.shape[1]:
        differences.append(f"{sample_count} samples")
    if new.not_finite:
        differences.append(f"{len(new.not_finite)} of its traces left out for NaN")
    return differences


def _reading_like(path: Path, origin: Origin | None) -> Reading:
    """The part of the earlier file's reading that applies to this file."""
    if origin is None:
        return Reading()
    earlier = reading_of(origin)
    if earlier.raw and is_raw(path):
        return Reading(raw=_with_frames_in(path, earlier.raw))
    if is_table(path):
        return Reading(earlier.name if path.is_dir() else None, table=earlier.table, decimal=earlier.decimal)
    names = [array.name for array in list_arrays(path)]
    if earlier.name in names:
        return Reading(earlier.name)
    if earlier.name and len(names) > 1 and Aspect.VARIABLE in open_traces(path).facts.guessed:
        raise ValueError(f"{readable_name(path)} holds several arrays, and none called “{earlier.name}” as before.")
    return Reading()


def _with_frames_in(path: Path, layout: RawLayout) -> RawLayout:
    """The layout with as many frames as this file holds."""
    frame_shape = layout.shape[-2:]
    frame_bytes = math.prod(frame_shape) * np.dtype(layout.dtype).itemsize
    frame_count = (path.stat().st_size - layout.offset - layout.trailer) // frame_bytes
    if frame_count > 1:
        return replace(layout, shape=(frame_count, *frame_shape))
    return replace(layout, shape=frame_shape)


def _with_axes_like(file: TraceFile, origin: Origin, detector_count: int) -> TraceFile:
    """Replace a guess of the axes by the earlier file's, if those give the right number of traces."""
    has_those_axes = len(file.shape) > max(origin.time_axis, origin.detector_axis)
    is_stacked_alike = len(file.other_axes) == len(origin.axes)
    if not (file.is_time_axis_guessed and has_those_axes and is_stacked_alike):
        return file
    arranged = arranged_like(file, origin)
    return arranged if len(arranged.select(_first_readable_position(arranged))) == detector_count else file


def _first_readable_position(file: TraceFile) -> tuple[int, ...]:
    """The first place in the stack whose traces can be read. If there is none, the very first, which tells why."""
    for position in np.ndindex(*file.stack_shape):
        with suppress(FileError):
            file.select(position)
            return position
    return ()


def _with_model(fresh: Settings, model: Settings) -> Settings:
    """The model's settings with the file whose first settings are `fresh`.

    What the file states wins, unless the user overruled the model's file on that.
    """
    scanner = _without_its_file(model)
    old = _recording_in(scanner)
    new = _recording_in(fresh)
    stated = [path for path in new.stated if path not in _held_paths(model)]
    if LAYOUT_PATH in old.overruled:  # The order goes with the file's positions.
        stated = [path for path in stated if path != paths.SENSOR_ORDER.path_in_setup]
    guessed = [path for path in old.guessed if path not in stated]
    guessed += [path for path in new.guessed if path in stated]
    recording = with_fields(
        with_traces_of(old, new),
        name=new.name,
        reference=None,
        reference_place=None,
        stated=new.stated,
        guessed=tuple(guessed),
        skipped_samples=new.skipped_samples,
        scanner_values=_values_to_restore(stated, scanner, fresh),
    )
    old_count = len(old.values.values)
    new_count = len(new.values.values)
    if LAYOUT_PATH in stated:
        recording = _with_layout_of(recording, new)
    elif new_count != old_count:
        raise ValueError(f"{new.name} has {new_count} traces, but the scanner has {old_count} detectors.")
    if new_count != old_count:
        recording = with_fields(recording, left_out=())
    changes = [setting.to(setting.of(fresh)) for setting in map(_setting_at, stated)]
    settings = scanner.changed(paths.RECORDING.to(recording), *changes)
    if new.skipped_samples and paths.START_TIME.path_in_setup in stated:
        settings = settings.changed(paths.START_TIME.to(new.skipped_samples / paths.SAMPLING_RATE.of(settings)))
    return _without_earlier_object(settings, fresh)


def _held_paths(model: Settings) -> set[str]:
    """The paths at which the user's values hold whatever a file states: those overruled, and those that they need."""
    recording = _recording_in(model)
    held = set(recording.overruled)
    for setting in (paths.STORED_MAP, paths.MEASURED_RESPONSE):
        loaded = setting.of(model)
        is_users_own = loaded is not None and loaded.name != FROM_THE_FILE
        if is_users_own and setting.path_in_setup in recording.stated:
            held.add(setting.path_in_setup)
    response_paths = {paths.RESPONSE.path_in_setup, paths.MEASURED_RESPONSE.path_in_setup}
    if held & response_paths:
        held |= response_paths
    if paths.STORED_MAP.path_in_setup in held or model.setup.medium.regions:
        held.add(paths.MEDIUM_SOURCE.path_in_setup)
    return held


def _with_layout_of(recording: Recording, new: Recording) -> Recording:
    """Take the layout that a new file states. If its positions are the same, what the user said of them holds."""
    if not _have_same_positions(recording, new):
        guessed = [path for path in recording.guessed if path not in GEOMETRY_PATHS]
        guessed += [path for path in new.guessed if path in GEOMETRY_PATHS]
        recording = with_fields(
            recording,
            position_unit=new.position_unit,
            facing=new.facing,
            off_plane=new.off_plane,
            sensor_order=new.sensor_order,
            guessed=tuple(guessed),
        )
    elif recording.sensor_order is None or new.sensor_order is None:
        recording = with_fields(recording, sensor_order=new.sensor_order)
    return with_fields(
        recording,
        positions=new.positions,
        curve=new.curve,
        normals_and_weights=new.normals_and_weights,
        angles=new.angles,
        line=new.line,
        geometry_problem=new.geometry_problem,
    )


def _values_to_restore(
    stated: list[str], scanner: Settings, fresh: Settings
) -> tuple[tuple[str, float | str | None], ...]:
    """The scanner's own values at those `stated` paths where the new file has others. See `scanner_values`."""
    guessed = _recording_in(scanner).guessed
    values: dict[str, float | str | None] = {}
    for path in stated:
        setting = _setting_at(path)
        value = setting.of(scanner)
        if value == setting.of(fresh) or setting.path == paths.STORED_MAP.path:
            continue
        # A scanner that had no response or no order takes the file's as its own.
        if path != LAYOUT_PATH and (value is None or setting.path == paths.RESPONSE.path):
            continue
        is_known = path not in guessed and isinstance(value, float | str)  # An array is not kept.
        values[path] = value if is_known else None
    return tuple(values.items())


def _without_its_file(model: Settings) -> Settings:
    """The model with the scanner's own values back, since what one file stated must not pass on to the next."""
    recording = _recording_in(model)
    held = _held_paths(model)
    from_the_file = set(recording.stated) - held
    changes = [
        setting.to(setting.of(Settings())) for setting in _OF_THE_OBJECT if setting.path_in_setup in from_the_file
    ]
    guessed = list(recording.guessed)
    for path, value in recording.scanner_values:
        if path in held:
            continue
        if value is not None:
            changes.append(_setting_at(path).to(value))
        elif path == LAYOUT_PATH:
            # The scanner's positions were not kept. Those of the file stay, with a mark of doubt.
            guessed.append(paths.POSITION_UNIT.path_in_setup)
        else:
            guessed.append(path)
    return model.changed(*changes, paths.GUESSED.to(tuple(dict.fromkeys(guessed))))


def _without_earlier_object(settings: Settings, fresh: Settings) -> Settings:
    """Drop the tiles and the difference that show the earlier object, or are measured against its reference."""
    tiles = tuple(tile for tile in settings.tiles if tile.shows == "image" and not tile.image and not tile.pinned)
    difference = settings.display.difference
    if tiles != settings.tiles or difference == _TRUE_IMAGE:
        difference = None
    return settings.changed(paths.TILES.to(tiles or fresh.tiles), paths.DIFFERENCE.to(difference))


def _have_same_positions(first: Recording, second: Recording) -> bool:
    return first.positions == second.positions and first.angles == second.angles


def _setting_at(saved_path: str) -> Setting[Any]:
    """The setting that an entry of a recording's `stated` or `scanner_values` stands for."""
    return Setting(f"{paths.SETUP.path}.{saved_path}")


def _recording_in(settings: Settings) -> Recording:
    assert settings.setup.recording is not None
    return settings.setup.recording
