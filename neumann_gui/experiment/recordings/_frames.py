"""Going through a stack, and through the files of a folder. Frames are read as they are needed."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.signals import zero_bad_channels
from neumann_gui.experiment.settings import Origin, Recording, Settings, Stored, with_fields
from neumann_gui.files.access import readable_name
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.files.recordings.programs import natural_order

from ._geometry import LAYOUT


def reading_of(origin: Origin) -> Reading:
    return Reading(origin.variable, origin.raw, origin.table, origin.decimal)


def reopened(origin: Origin) -> TraceFile:
    """The file that a recording came from, read in the same way. Raises ValueError if it is gone or has changed."""
    try:
        stamp = origin.file.stat().st_mtime_ns
    except OSError:
        raise ValueError(
            f"The project holds {origin.text} alone. The others are in {origin.path}, which is gone."
        ) from None
    file = _opened(origin.file, reading_of(origin), stamp).with_axes(origin.time_axis, origin.detector_axis)
    if file.stack_shape != tuple(length for _, length in origin.axes):
        raise _changed(origin)
    return replace(file, label_rows=origin.label_rows, label_columns=origin.label_columns)


@lru_cache(maxsize=1)
def _opened(path: Path, how: Reading, stamp: int) -> TraceFile:
    return open_traces(path, how)


def frame_fields(recording: Recording, origin: Origin, progress: core.Progress) -> dict[str, Any]:
    """The fields of the recording that change with the place in the stack that `origin` names."""
    file = reopened(recording.origin or origin)
    values = _values_at(file, origin, progress)
    if values.shape != recording.values.values.shape:
        raise _changed(origin)
    values, not_finite = zero_bad_channels(values)
    fields = {"values": Stored(values), "origin": origin, "not_finite": tuple(not_finite)}
    moved = file.facts.positions_at(file.frame_at(origin.position))
    if file.facts.poses is not None and moved is not None and LAYOUT not in recording.overruled:
        fields["positions"] = Stored(moved)
    return fields


def recording_at(recording: Recording, origin: Origin, progress: core.Progress) -> Recording:
    """The recording with the frame at the place in its stack that `origin` names."""
    return with_fields(recording, **frame_fields(recording, origin, progress))


def with_frame_of(recording: Recording, other: Recording) -> Recording:
    """The recording with the traces of another frame of its file, and all that goes with them."""
    recording = with_fields(recording, values=other.values, not_finite=other.not_finite, origin=other.origin)
    if LAYOUT in recording.stated and LAYOUT not in recording.overruled:
        return with_fields(recording, positions=other.positions)
    return recording


def _values_at(file: TraceFile, origin: Origin, progress: core.Progress) -> Array:
    if not origin.is_mean or (axis := origin.frame_axis) is None:
        return file.select(origin.position)
    if file.facts.poses is not None:
        raise ValueError("The detectors move from frame to frame, so the frames' traces cannot be averaged.")
    total, count = np.zeros(file.select().shape), origin.axes[axis][1]
    for frame in range(count):
        progress.report(frame / count)
        total += file.select((*origin.position[:axis], frame, *origin.position[axis + 1 :]))
    return (total / count).astype(np.float32)


def _changed(origin: Origin) -> ValueError:
    return ValueError(f"{readable_name(origin.file)} has changed since it was imported. Import it again.")


def require_same_file(recording: Recording, progress: core.Progress) -> None:
    """Another scan may have been saved under the same name, and its frames must not pass for this one's."""
    assert recording.origin is not None
    there, held = frame_fields(recording, recording.origin, progress)["values"].values, recording.values.values
    if not np.allclose(there, held, rtol=1e-5, atol=0):
        raise _changed(recording.origin)


def at_place_of(earlier: Origin, settings: Settings, progress: core.Progress) -> Settings:
    """With the earlier file's wavelength, frame and mean, as far as this stack has them."""
    recording = settings.setup.recording
    assert recording is not None
    assert recording.origin is not None
    places = {label: at for (label, _), at in zip(earlier.axes, earlier.position, strict=True)}
    position = tuple(min(places.get(label, 0), length - 1) for label, length in recording.origin.axes)
    is_mean = earlier.is_mean and recording.origin.frame_axis is not None
    wanted = recording.origin.changed_by_name({"position": position, "is_mean": is_mean})
    if wanted == recording.origin:
        return settings
    return settings.changed_by_name(
        {"setup.recording": recording.changed_by_name(frame_fields(recording, wanted, progress))}
    )


def files_like(path: Path) -> list[Path]:
    """Those of its folder with its suffix, itself included, with numbers in their order."""
    try:
        found = [
            each for each in path.parent.iterdir() if not each.name.startswith(".") and each.is_dir() == path.is_dir()
        ]
    except OSError as error:
        raise ValueError(f"Cannot look into {path.parent}: {error.strerror}.") from None
    alike = {path, *(each for each in found if each.is_dir() or each.suffix.lower() == path.suffix.lower())}
    return sorted(alike, key=lambda each: natural_order(each.name.lower()))


def neighbour_of(path: Path, step: int) -> Path:
    paths = files_like(path)
    if not 0 <= (index := paths.index(path) + step) < len(paths):
        raise ValueError(
            f"{readable_name(path)} is the {'last' if step > 0 else 'first'} file of its kind in its folder."
        )
    return paths[index]
