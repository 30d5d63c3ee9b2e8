"""Going through a stack. Frames are read from the file as they are needed."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.settings import Origin, Recording, Settings, Stored, paths, with_fields
from neumann_gui.experiment.sources import recording_of
from neumann_gui.files.access import readable_name
from neumann_gui.files.recordings import Frame, Reading, TraceFile, mean_frame, open_traces, read_frame

from ._geometry import LAYOUT_PATH


def reading_of(origin: Origin) -> Reading:
    return Reading(origin.variable, origin.raw, origin.table, origin.decimal)


def arranged_like(file: TraceFile, origin: Origin) -> TraceFile:
    """The file with the axes and the labels that the user settled on for `origin`."""
    file = file.with_axes(origin.time_axis, origin.detector_axis)
    return replace(file, label_rows=origin.label_rows, label_columns=origin.label_columns)


def with_traces_of(recording: Recording, other: Recording) -> Recording:
    """The recording with the other's traces, their origin, and all else that a `Frame` holds."""
    return with_fields(
        recording,
        values=other.values,
        origin=other.origin,
        not_finite=other.not_finite,
        time_gain=other.time_gain,
        detector_gain=other.detector_gain,
    )


def with_frame_of(recording: Recording, other: Recording) -> Recording:
    """The recording with another frame of its file. The positions follow, unless the user has given others."""
    recording = with_traces_of(recording, other)
    if LAYOUT_PATH in recording.stated and LAYOUT_PATH not in recording.overruled:
        return with_fields(recording, positions=other.positions)
    return recording


def recording_at(recording: Recording, origin: Origin, progress: core.Progress) -> Recording:
    """The recording with the frame at the place in its stack that `origin` names.

    Raises ValueError if the file is gone or has changed.
    """
    file = _reopened(recording.origin or origin)
    frame = _frame_at(file, origin, progress)
    if frame.values.shape != recording.values.values.shape:
        raise _file_has_changed(origin)
    recording = with_traces_of(recording, with_fields(recording_of(frame), origin=origin))
    if file.facts.poses is not None and LAYOUT_PATH not in recording.overruled:
        positions = file.facts.positions_at(file.frame_at(origin.position))
        if positions is not None:
            return with_fields(recording, positions=Stored(positions))
    return recording


def require_same_file(recording: Recording, progress: core.Progress) -> None:
    """Raise ValueError if another scan was saved under the file's name, whose frames must not pass for this one's."""
    assert recording.origin is not None
    on_disk = recording_at(recording, recording.origin, progress)
    if not np.allclose(on_disk.values.values, recording.values.values, rtol=1e-5, atol=0):
        raise _file_has_changed(recording.origin)


def at_place_of(earlier: Origin, settings: Settings, progress: core.Progress) -> Settings:
    """The settings with the earlier file's wavelength, frame and mean, as far as their own stack has those."""
    recording = settings.setup.recording
    assert recording is not None
    origin = recording.origin
    assert origin is not None
    earlier_indices = {name: index for (name, _), index in zip(earlier.axes, earlier.position, strict=True)}
    position = tuple(min(earlier_indices.get(name, 0), length - 1) for name, length in origin.axes)
    is_mean = earlier.is_mean and origin.frame_axis is not None
    wanted = with_fields(origin, position=position, is_mean=is_mean)
    if wanted == origin:
        return settings
    return settings.changed(paths.RECORDING.to(recording_at(recording, wanted, progress)))


def _reopened(origin: Origin) -> TraceFile:
    """The file that a recording came from, read in the same way."""
    try:
        modified = origin.file.stat().st_mtime_ns
    except OSError:
        raise ValueError(
            f"The project holds {origin.text} alone. The others are in {origin.path}, which is gone."
        ) from None
    file = arranged_like(_opened(origin.file, reading_of(origin), modified), origin)
    if file.stack_shape != tuple(length for _, length in origin.axes):
        raise _file_has_changed(origin)
    return file


@lru_cache(maxsize=1)
def _opened(path: Path, reading: Reading, modified: int) -> TraceFile:
    """The time of the last change is an argument only so that a changed file is opened anew."""
    return open_traces(path, reading)


def _frame_at(file: TraceFile, origin: Origin, progress: core.Progress) -> Frame:
    axis = origin.frame_axis
    if axis is None or not origin.is_mean:
        return read_frame(file, origin.position)
    _, frame_count = origin.axes[axis]
    before, after = origin.position[:axis], origin.position[axis + 1 :]
    return mean_frame(file, [(*before, frame, *after) for frame in range(frame_count)], progress)


def _file_has_changed(origin: Origin) -> ValueError:
    return ValueError(f"{readable_name(origin.file)} has changed since it was imported. Import it again.")
