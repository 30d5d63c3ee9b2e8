"""First settings for a recording: its description, with a fitting view, tile and signal settings."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import (
    MIDDLE_LINE,
    Change,
    Display,
    Origin,
    Recording,
    Setting,
    Settings,
    Setup,
    Stored,
    Tile,
    View,
    paths,
    with_fields,
)
from neumann_gui.experiment.sources import Recorded, findings_in, setup_of
from neumann_gui.files.access import readable_name
from neumann_gui.files.recordings import TraceFile, describe

from ._frames import with_frame_of
from ._geometry import check_trace_count

# While these are guesses, they are guessed anew for other traces of the same file.
_GUESSED_ANEW = (paths.SAMPLING_RATE, paths.START_TIME, paths.SOUND_SPEED, paths.RING_RADIUS)
# These hold only for traces of one shape.
_TIED_TO_THE_SHAPE: tuple[Setting[Any], ...] = (paths.LEFT_OUT, paths.MUTE_UNTIL, paths.REMOVE_OFFSET)
_TRACES_SAMPLED = 16
# A square reference of one of these sizes sets the size of the grid.
_REFERENCE_SIZES = range(32, 1026)


def first_settings(file: TraceFile, position: Sequence[int] = ()) -> Settings:
    """Settings for the frame at a position in the file's stack. What the file does not state is marked as guessed."""
    description = describe(file, position)
    if description.layout.listed_count is not None:
        check_trace_count(description.layout.listed_count, len(description.frame.values))
    setup = setup_of(description)
    assert setup.recording is not None
    recording = with_fields(
        setup.recording,
        name=readable_name(file.path),
        origin=_origin_of(file, position),
        remove_offset=_has_offset(description.frame.values),
        mute_until=_end_of_pick_up(setup.recording),
    )
    return plain_settings(with_fields(setup, recording=recording, view=_view_of(file.facts.field_of_view)))


def plain_settings(setup: Setup) -> Settings:
    """Settings that show a recording in one suitable tile, in grey."""
    display = Display(colours="gray", show_profile=False, profile=MIDDLE_LINE)
    return Settings(setup=setup, tiles=(suitable_tile(setup),), display=display)


def suitable_tile(setup: Setup) -> Tile:
    """A tile whose formula suits the kind of data in the setup's recording."""
    recording = setup.recording
    if recording is None or recording.a == 0:
        return Tile(formula="neumann")
    if recording.b == 0:
        return Tile(formula="ubp")
    return Tile(formula="combined")


def reselected(settings: Settings, fresh: Settings) -> Settings:
    """The user's settings with other traces from the same file, whose first settings are `fresh`."""
    before = settings.setup.recording
    after = fresh.setup.recording
    assert before is not None
    assert after is not None
    renewed: list[Setting[Any]] = [setting for setting in _GUESSED_ANEW if setting.path_in_setup in before.guessed]
    if before.values.values.shape != after.values.values.shape:
        renewed += _TIED_TO_THE_SHAPE
    changes = [setting.to(setting.of(fresh)) for setting in renewed]
    return settings.changed(paths.RECORDING.to(with_frame_of(before, after)), *changes)


def with_reference(setup: Setup, values: Array) -> list[Change]:
    """The changes that lay a true image across the view. A square one lends its size, so no pixel is interpolated.

    Raises ValueError if the setup has no geometry.
    """
    changes = [paths.REFERENCE.to(Stored(values)), paths.REFERENCE_PLACE.to(Recorded(setup).square_across_view())]
    rows, columns = values.shape
    if rows == columns and rows in _REFERENCE_SIZES:
        changes.append(paths.GRID_SIZE.to(rows))
    return changes


def _origin_of(file: TraceFile, position: Sequence[int]) -> Origin:
    first_position = (0,) * len(file.other_axes)
    return Origin(
        path=Origin.text_of(file.path),
        variable=file.reading.name,
        raw=file.reading.raw,
        table=file.reading.table,
        decimal=file.reading.decimal,
        time_axis=file.time_axis,
        detector_axis=file.detector_axis,
        label_rows=file.label_rows,
        label_columns=file.label_columns,
        axes=tuple((other.name, file.shape[other.axis]) for other in file.other_axes),
        position=tuple(position) or first_position,
        wavelengths=file.facts.wavelengths,
    )


def _has_offset(values: Array) -> bool:
    """Whether a typical trace lies further from zero than it swings."""
    traces = values[:: max(1, len(values) // _TRACES_SAMPLED)].astype(float)
    offset = np.median(np.abs(np.median(traces, axis=1)))
    swing = np.median(traces.std(axis=1))
    return bool(offset > swing)


def _end_of_pick_up(recording: Recording) -> float:
    """The time at which the laser's pick-up is over, to three digits. It is 0 if there is none."""
    samples = findings_in(recording.values).pick_up
    if samples == 0:
        return 0.0
    end = max(0, recording.start_time + samples / recording.sampling_rate)
    return float(f"{end:.3g}")


def _view_of(corners: Array | None) -> View:
    """The view between the lower left and the upper right corner, or the automatic one."""
    if corners is None:
        return View()
    width, height = corners[1] - corners[0]
    x, y = corners.mean(axis=0)
    is_square = math.isclose(width, height, rel_tol=1e-6)
    return View(automatic=False, width=width, height=None if is_square else height, x=x, y=y)
