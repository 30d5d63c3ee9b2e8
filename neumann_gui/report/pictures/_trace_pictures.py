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
from neumann_gui.report.drawing import Scale

from ._captions import noise_title

_LARGEST_SIDE = 1024
_TITLES: dict[Kind, str] = {
    "dirichlet": "Dirichlet u",
    "mixed": "Mixed a·u + b·∂u/∂ν",
    "neumann": "Neumann ∂u/∂ν × radius",
}


@dataclass(frozen=True, eq=False)
class TracePicture:
    """`image` is `values` thinned out for the screen. `extent` is in µs and detector numbers, from 1."""

    cell: tuple[int, int]
    title: str
    times: Array
    values: Array
    image: Array
    extent: tuple[float, float, float, float]
    scale: Scale
    # Of a recording: the rows that are left out, and those that look faulty.
    left_out: tuple[int, ...] = ()
    suspects: tuple[int, ...] = ()


def trace_pictures(pipeline: Pipeline, scene: Scene, whole: bool, progress: core.Progress) -> list[TracePicture]:
    """One column a kind, with the clean data on top. Without `whole`, the first crossing only."""
    acquisition = scene.geometry.acquisition
    if not whole:
        acquisition = replace(acquisition, samples=samples_needed(acquisition, "finite-time"))
    if isinstance(scene.source, Recorded):
        recording = scene.source.recording
        used = np.zeros((len(recording.values.values), acquisition.samples), np.float32)
        used[np.delete(np.arange(len(used)), recording.absent)] = pipeline.noisy(
            scene, "mixed", progress, acquisition
        ).values
        return [
            recorded_traces(scene.source, acquisition.samples),
            recorded_traces(scene.source, acquisition.samples, used),
        ]
    pictures = []
    for column, ((kind, title), step) in enumerate(zip(_TITLES.items(), progress.split([1, 1, 1]), strict=True)):
        clean = pipeline.clean(scene, kind, step).values[:, : acquisition.samples]
        scale = _robust_scale(clean, centred=True, clipped=0.05)
        pictures.append(_picture((0, column), title, clean, acquisition.times, scale))
        if noise := noise_title(scene.source):
            noisy = pipeline.noisy(scene, kind, step, acquisition).values
            pictures.append(_picture((1, column), f"{title}, {noise}", noisy, acquisition.times, scale))
    return pictures


def recorded_traces(source: Recorded, samples: int | None = None, used: Array | None = None) -> TracePicture:
    """As recorded, for which no geometry is needed, or else as `used`."""
    recording, is_used = source.recording, used is not None
    values = recording.values.values[:, :samples] if used is None else used
    times = recording.start_time + np.arange(values.shape[1]) / recording.sampling_rate
    title = "As used" if is_used else "As recorded"
    picture = _picture((0, int(is_used)), title, values, times, _robust_scale(values, centred=is_used))
    return replace(picture, left_out=recording.absent, suspects=tuple(source.suspects))


def tile_traces(pipeline: Pipeline, result: TileResult, progress: core.Progress) -> TracePicture:
    """The data that a tile was made from."""
    kind = next(iter(result.recipe.kinds), result.tile.data)
    column = list(_TITLES).index(kind) if result.scene.source.choices else 1
    return [
        picture for picture in trace_pictures(pipeline, result.scene, False, progress) if picture.cell[1] == column
    ][-1]


def _robust_scale(values: Array, centred: bool, clipped: float = 0.5) -> Scale:
    """Leaves out `clipped` percent at each end: a focus, or the laser's pick-up, would drown the rest."""
    low, high = map(float, np.percentile(values.ravel()[:: 1 + values.size // 50_000 | 1], [clipped, 100 - clipped]))
    if low > 0 and not centred and high > low:
        return Scale(low, high, "gray")
    reach = max(-low, high) or peak(values) or 1.0
    return Scale(-reach, reach, "diverging")


def _picture(cell: tuple[int, int], title: str, values: Array, seconds: Array, scale: Scale) -> TracePicture:
    times, half = seconds * 1e6, (seconds[-1] - seconds[0]) * 1e6 / max(len(seconds) - 1, 1) / 2
    extent = (times[0] - half, times[-1] + half, 0.5, len(values) + 0.5)
    return TracePicture(cell, title, times, values, _thinned(_thinned(values, 1), 0), extent, scale)


def _thinned(values: Array, axis: int) -> Array:
    """Each run of samples gives its largest in magnitude, so that no pulse is lost."""
    length = values.shape[axis]
    if length <= _LARGEST_SIDE:
        return values
    starts = np.linspace(0, length, math.ceil(length / math.ceil(length / _LARGEST_SIDE)), endpoint=False)
    high, low = (pick.reduceat(values, starts.astype(int), axis) for pick in (np.maximum, np.minimum))
    return np.where(high > -low, high, low)
