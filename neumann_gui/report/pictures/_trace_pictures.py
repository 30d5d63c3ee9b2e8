"""The data as they are shown: each kind, clean and noisy, against time and detector."""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, peak
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.pipeline import Pipeline, TileResult
from neumann_gui.experiment.sources import Recorded, Scene
from neumann_gui.report.drawing import Extent, Place, Scale

from ._captions import noise_title

_LARGEST_SIDE = 1024
# A simulation's pictures have a column for each of these.
_TITLES: dict[Kind, str] = {
    "dirichlet": "Dirichlet u",
    "mixed": "Mixed a·u + b·∂u/∂ν",
    "neumann": "Neumann ∂u/∂ν × radius",
}
_CLEAN_ROW = 0
_NOISY_ROW = 1
# A recording has two pictures.
_AS_RECORDED = Place(0, 0)
_AS_USED = Place(0, 1)
# This percentage of the values is off the scale at each end: a focus, or the laser's pick-up, would drown the rest.
_CLIPPED_OF_SIMULATION = 0.05
_CLIPPED_OF_RECORDING = 0.5
# The percentiles are taken of at most this many values.
_MOST_VALUES = 50_000


@dataclass(frozen=True, eq=False)
class TracePicture:
    cell: Place
    title: str
    # In µs.
    times: Array
    # As [detector, sample].
    values: Array
    # The values, thinned out for the screen.
    image: Array
    # In µs across, and upwards in detector numbers that count from 1.
    extent: Extent
    scale: Scale
    # The rows of a recording that are left out, and those that look faulty.
    left_out: tuple[int, ...] = ()
    suspects: tuple[int, ...] = ()


def trace_pictures(pipeline: Pipeline, scene: Scene, whole: bool, progress: core.Progress) -> list[TracePicture]:
    """Return the pictures of the Data view. Without `whole`, they end when the sound has crossed the boundary once."""
    acquisition = scene.geometry.acquisition
    if not whole:
        acquisition = replace(acquisition, samples=samples_needed(acquisition, "finite-time"))
    if isinstance(scene.source, Recorded):
        used = pipeline.noisy(scene, "mixed", progress, acquisition)
        return [recorded_traces(scene.source, acquisition.samples), _used_traces(scene.source, used.values)]

    times = acquisition.times
    noise = noise_title(scene.source)
    steps = progress.split([1] * len(_TITLES))
    pictures = []
    for column, (kind, step) in enumerate(zip(_TITLES, steps, strict=True)):
        title = _TITLES[kind]
        clean = pipeline.clean(scene, kind, step).values[:, : acquisition.samples]
        scale = _robust_scale(clean, _CLIPPED_OF_SIMULATION, is_centred=True)
        pictures.append(_picture(Place(_CLEAN_ROW, column), title, clean, times, scale))
        if noise:
            noisy = pipeline.noisy(scene, kind, step, acquisition).values
            pictures.append(_picture(Place(_NOISY_ROW, column), f"{title}, {noise}", noisy, times, scale))
    return pictures


def tile_traces(pipeline: Pipeline, result: TileResult, progress: core.Progress) -> TracePicture:
    """Return the picture of the data that a tile was made from."""
    if result.scene.source.choices:
        kinds = result.recipe.kinds
        kind = kinds[0] if kinds else result.tile.data
        column = list(_TITLES).index(kind)
    else:
        column = _AS_USED.column
    pictures = trace_pictures(pipeline, result.scene, whole=False, progress=progress)
    in_column = [picture for picture in pictures if picture.cell.column == column]
    return in_column[-1]  # The noisy data come after the clean ones.


def recorded_traces(source: Recorded, samples: int | None = None) -> TracePicture:
    """Return the picture of a recording's first `samples` as they are in the file. It needs no geometry."""
    values = source.recording.values.values[:, :samples]
    scale = _robust_scale(values, _CLIPPED_OF_RECORDING, is_centred=False)
    return _recording_picture(source, _AS_RECORDED, "As recorded", values, scale)


def _used_traces(source: Recorded, used: Array) -> TracePicture:
    """Return the picture of the traces that the methods get, with zeros in the rows that are left out."""
    recording = source.recording
    row_count = len(recording.values.values)
    used_rows = np.delete(np.arange(row_count), recording.absent)
    values = np.zeros((row_count, used.shape[1]), np.float32)
    values[used_rows] = used
    scale = _robust_scale(values, _CLIPPED_OF_RECORDING, is_centred=True)
    return _recording_picture(source, _AS_USED, "As used", values, scale)


def _recording_picture(source: Recorded, place: Place, title: str, values: Array, scale: Scale) -> TracePicture:
    recording = source.recording
    times = recording.start_time + np.arange(values.shape[1]) / recording.sampling_rate
    picture = _picture(place, title, values, times, scale)
    return replace(picture, left_out=recording.absent, suspects=tuple(source.suspects))


def _robust_scale(values: Array, clipped_percent: float, *, is_centred: bool) -> Scale:
    """Return a scale about zero. Unless it must be centred, values that are all positive get a grey one instead."""
    stride = 1 + values.size // _MOST_VALUES
    if stride % 2 == 0:  # Traces often have an even length, and an even stride would miss every other time.
        stride += 1
    low, high = np.percentile(values.ravel()[::stride], [clipped_percent, 100 - clipped_percent]).tolist()
    if not is_centred and 0 < low < high:
        return Scale(low, high, "gray")
    limit = max(-low, high)
    if limit == 0:
        limit = peak(values) or 1.0
    return Scale(-limit, limit, "diverging")


def _picture(place: Place, title: str, values: Array, seconds: Array, scale: Scale) -> TracePicture:
    times = seconds * 1e6
    time_step = (seconds[-1] - seconds[0]) * 1e6 / max(len(seconds) - 1, 1)
    extent = Extent(times[0] - time_step / 2, times[-1] + time_step / 2, 0.5, len(values) + 0.5)
    image = _thinned(_thinned(values, axis=1), axis=0)
    return TracePicture(place, title, times, values, image, extent, scale)


def _thinned(values: Array, axis: int) -> Array:
    """Return the values shortened along an axis. Each run gives its largest in magnitude, so that no pulse is lost."""
    length = values.shape[axis]
    if length <= _LARGEST_SIDE:
        return values
    run_length = math.ceil(length / _LARGEST_SIDE)
    run_count = math.ceil(length / run_length)
    starts = np.linspace(0, length, run_count, endpoint=False).astype(int)
    highest = np.maximum.reduceat(values, starts, axis)
    lowest = np.minimum.reduceat(values, starts, axis)
    return np.where(highest > -lowest, highest, lowest)
