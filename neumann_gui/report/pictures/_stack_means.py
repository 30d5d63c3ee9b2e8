"""The region's mean in each tile, for every place along one axis of a stack."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import NO_MEMORY
from neumann_gui.experiment.pipeline import Pipeline, Results, TileResult
from neumann_gui.experiment.recordings import recording_at, require_same_file, with_frame_of
from neumann_gui.experiment.settings import Display, Origin, Recording, Settings, Stored, paths, with_fields

from ._measures import box_mask, region_box

_NO_FRAME = Recording(values=Stored(np.zeros((1, 1))))


class TileMean(NamedTuple):
    """The region's mean in one tile, or NaN and the reason for that."""

    value: float
    problem: str = ""


class FrameMeans(NamedTuple):
    tiles: tuple[TileMean, ...]
    # What to know about the frame's data, although they gave images.
    remark: str = ""


@dataclass(frozen=True, eq=False)
class StackMeans:
    # A place in the stack, and which of its axes is gone through from there.
    origin: Origin
    axis: int
    # One for each place along the axis, or None where it has not been computed yet.
    frames: tuple[FrameMeans | None, ...]

    def origin_at(self, index: int) -> Origin:
        return _moved(self.origin, self.axis, index)


class _TileImage(NamedTuple):
    # It is NaN outside the boundary, and None if the tile has a problem.
    image: Array | None
    grid: core.Grid
    problem: str = ""


class _FrameImages(NamedTuple):
    # The grid to which the region refers.
    field: core.Grid
    tiles: tuple[_TileImage, ...]
    remark: str


def means_axis(settings: Settings) -> int | None:
    """Return the axis of the stack along which the region's mean is plotted, or None if there is no stack."""
    origin = paths.ORIGIN.get(settings)
    if origin is None or not origin.axes:
        return None
    return min(settings.display.means_axis, len(origin.axes) - 1)


def stack_key(results: Results) -> Hashable:
    """Return all that the images along the axis depend on. It is the same whichever of those frames is in sight."""
    settings = results.settings
    origin = paths.ORIGIN.get(settings)
    recording = settings.setup.recording
    axis = means_axis(settings)
    if origin is None or recording is None or axis is None:
        return None
    setup = with_fields(settings.setup, recording=with_frame_of(recording, _NO_FRAME))
    python_files = tuple(tile.recipe.text for tile in results.tiles)
    try:
        modified = origin.file.stat().st_mtime_ns
    except OSError:
        modified = None
    return setup, settings.tiles, python_files, _moved(origin, axis, 0), axis, modified


def stack_means(
    pipeline: Pipeline,
    results: Results,
    progress: core.Progress,
    on_step: Callable[[StackMeans], object] = lambda means: None,
) -> StackMeans:
    """Return the means, reconstructing those frames whose images are not kept. `on_step` gets the means so far.

    Raises ValueError if there is no stack, or if its file is gone or has changed.
    """
    settings = results.settings
    recording = settings.setup.recording
    axis = means_axis(settings)
    if recording is None or recording.origin is None or axis is None:
        raise ValueError("There is no stack. Import a recording with several frames or wavelengths.")
    kept = pipeline.kept_frames(stack_key(results))
    # The key has the file's time, so one look is enough. For a mean of frames, it reads all of them.
    if not kept.peek(recording.values.key):
        require_same_file(recording, progress.part(0, 0))
        kept.put(recording.values.key, True)
    region = settings.display.region
    _, length = recording.origin.axes[axis]
    frames: list[FrameMeans | None] = []
    for index in range(length):
        progress.check()
        images = kept.peek(index)
        frames.append(_means_of(images, settings.display) if images else kept.peek((index, region)))

    means = StackMeans(recording.origin, axis, tuple(frames))
    missing = [index for index, frame in enumerate(frames) if frame is None]
    # With a cache of its own, it does not push out the frame in sight.
    worker = Pipeline(own_code=pipeline.own_code)
    for index, step in zip(missing, progress.split([1] * len(missing)), strict=True):
        on_step(means)
        origin = means.origin_at(index)
        step.part(0, 1, f"Measuring {origin.place_text(axis)}").report(0)
        try:
            images = _images_at(origin, settings, worker, step.silent())
        except (ValueError, MemoryError) as error:
            problem = NO_MEMORY if isinstance(error, MemoryError) else str(error)
            frames[index] = FrameMeans((TileMean(math.nan, problem),) * len(settings.tiles))
        else:
            frames[index] = _means_of(images, settings.display)
            if not kept.put(index, images):
                kept.put((index, region), frames[index])
        means = replace(means, frames=tuple(frames))
    return means


def _moved(origin: Origin, axis: int, index: int) -> Origin:
    position = list(origin.position)
    position[axis] = index
    return with_fields(origin, position=tuple(position), is_mean=origin.is_mean and axis != origin.frame_axis)


def _images_at(origin: Origin, settings: Settings, pipeline: Pipeline, progress: core.Progress) -> _FrameImages:
    assert settings.setup.recording is not None
    recording = recording_at(settings.setup.recording, origin, progress)
    results = pipeline.run(settings.changed(paths.RECORDING.to(recording)), progress, checks=False)
    remark = ""
    if recording.not_finite:
        counts = f"{len(recording.not_finite)} of {len(recording.values.values)}"
        remark = f"{counts} traces hold NaN or infinity, and are left out."
    return _FrameImages(results.scene.grid, tuple(_tile_image(tile) for tile in results.tiles), remark)


def _tile_image(result: TileResult) -> _TileImage:
    grid = result.scene.grid
    if result.problem:
        return _TileImage(None, grid, result.problem)
    if not np.isfinite(result.reconstruction).all():
        return _TileImage(None, grid, "The image holds NaN or infinity.")
    return _TileImage(np.where(result.scene.inside, result.reconstruction, np.nan), grid)


def _means_of(images: _FrameImages, display: Display) -> FrameMeans:
    box = region_box(display, images.field)
    return FrameMeans(tuple(_mean_in(box, tile) for tile in images.tiles), images.remark)


def _mean_in(box: Array, tile: _TileImage) -> TileMean:
    if tile.image is None:
        return TileMean(math.nan, tile.problem)
    values = tile.image[box_mask(box, tile.grid)]
    values = values[~np.isnan(values)]
    if values.size == 0:
        return TileMean(math.nan, "The region holds no pixel.")
    return TileMean(float(values.mean()))
