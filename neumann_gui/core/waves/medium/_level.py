"""The map from an image to the samples of one period, on one wave grid."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import SliceConversion

from ._recurrence import Recurrence
from ._sampling import Elements, Sampling
from ._schedule import periods
from ._series import FILTER_LENGTH, cosine_weights, smooth_cosine_weights
from ._sources import Sources
from ._speeds import Speeds
from ._wave_grid import WaveGrid, reach_within, wave_grid

_DETECTORS_PER_TASK = 128
# The share of a pass that the recurrence takes. The rest is the product with the weights.
_STEPPING_SHARE = 0.9
# A slice's traces are made from u at this step, in pixels. Their splines need some samples past the last time.
_SLICE_STEP = 0.25
_SLICE_SPARE_SAMPLES = 12


@dataclass(frozen=True, eq=False)
class Level:
    """A wave grid with its sources and detectors, and the `weights[term, sample]` that make its `samples`.

    `mixes[kind]` is the (a, b) of each kind of trace a·u + b·∂νu, in the acquisition's unit of length.
    """

    grid: WaveGrid
    # The distance between its nodes, in the acquisition's unit.
    spacing: float
    sources: Sources
    sampling: Sampling
    samples: slice
    weights: Array

    @property
    def cost(self) -> int:
        return math.prod(self.grid.shape) * self.grid.terms

    @property
    def window(self) -> tuple[slice, slice]:
        """The part of the grid that holds the sources."""
        return self.grid.window(self.sources.columns, self.sources.rows)

    def write_traces(self, masses: Array, mixes: Array, out: Array, progress: Progress) -> None:
        """Fill this level's samples of `out[kind, detector, sample]`. The image is given as f/c²."""
        start = self.sources.on_nodes(masses) * self.grid.squared_speeds(self.window)
        height = peak(start) or 1.0
        recurrence = Recurrence(self.grid, self.sampling.points)
        recurrence.fields[0][self.window] = start / height
        kinds, detectors, _ = out.shape
        terms = np.empty((kinds, detectors, self.grid.terms), np.float32)
        for batch in recurrence.upward(progress.part(0, _STEPPING_SHARE)):
            channels = self.sampling.gathered(batch.at_points)
            steps = slice(batch.terms[0], batch.terms[-1] + 1)
            for kind, (a, b) in enumerate((height * mixes).tolist()):
                terms[kind, :, steps] = a * channels[..., 0] + b / self.spacing * channels[..., 1]

        def fill(part: slice) -> None:
            for kind in range(kinds):
                np.matmul(terms[kind, part], self.weights, out=out[kind, part, self.samples])

        parallel.run(fill, parallel.chunks(detectors, _DETECTORS_PER_TASK), progress.part(_STEPPING_SHARE, 1))

    def transposed(self, traces: Array, mixes: Array, progress: Progress) -> Array:
        """The transpose of `write_traces`."""
        strengths = self.strengths(traces, mixes, progress.part(0, 1 - _STEPPING_SHARE))
        height = peak(strengths) or 1.0
        strengths /= height
        field = Recurrence(self.grid, self.sampling.points).transposed(
            lambda terms: self.sampling.scattered(strengths[terms]), progress.part(1 - _STEPPING_SHARE, 1)
        )
        return height * self.sources.on_pixels(field[self.window] * self.grid.squared_speeds(self.window))

    def strengths(self, traces: Array, mixes: Array, progress: Progress) -> Array:
        """The monopoles and dipoles [term, detector, channel] that play `traces[kind, detector, sample]` backward."""
        detectors = traces.shape[1]
        strengths = np.zeros((self.grid.terms, detectors, 2), np.float32)

        def fill(part: slice) -> None:
            for values, (a, b) in zip(traces, mixes.tolist(), strict=True):
                terms = self.weights @ values[part, self.samples].astype(np.float32, copy=False).T
                for channel, factor in enumerate((a, b / self.spacing)):
                    if factor != 0:
                        strengths[:, part, channel] += factor * terms

        parallel.run(fill, parallel.chunks(detectors, _DETECTORS_PER_TASK), progress)
        return strengths


def levels_for(
    support: Array, grid: Grid, acquisition: Acquisition, speeds: Speeds, derivative: str, progress: Progress
) -> list[Level]:
    """The levels that make all samples in which a detector can hear something, with the finest first."""
    times = acquisition.times * (acquisition.sound_speed / grid.spacing)
    is_slice = acquisition.spreading == "spherical"
    schedule = list(periods(times, Sources(support, 1).region, Elements.of(acquisition, grid, 1).region, speeds))
    if is_slice:  # Its wave leaves no tail.
        schedule = [period for period in schedule if period.stride == 1]

    levels = []
    for (stride, samples), part in zip(schedule, progress.split([1] * len(schedule)), strict=True):
        level_times = times[samples] / stride
        duration = level_times[-1]
        if stride > 1:
            duration += FILTER_LENGTH / speeds.slowest
        elif is_slice:
            duration += _SLICE_STEP * (_SLICE_SPARE_SAMPLES + 1)
        sources = Sources(support, stride)
        elements = Elements.of(acquisition, grid, stride).within(reach_within(duration, speeds), sources.region)
        if elements.region.is_empty:
            continue
        part.check()
        nodes = wave_grid(sources.region, elements.region, speeds, stride, duration)
        require_memory(
            nodes.terms * (4 * len(level_times) + 8 * len(acquisition.detectors)),
            "Reduce the samples, the detectors or the grid size.",
        )
        if stride > 1:
            weights = smooth_cosine_weights(level_times, nodes.top_frequency, nodes.terms, speeds.slowest, part)
        elif is_slice:
            weights = _slice_weights(level_times, nodes, part) / np.float32(grid.spacing)
        else:
            weights = cosine_weights(level_times, nodes.top_frequency, nodes.terms, part)
        # The image's central differences are as good as exact for the long waves of a coarser grid.
        sampling = Sampling(elements, nodes, derivative if stride == 1 else "exact")
        levels.append(Level(nodes, stride * grid.spacing, sources, sampling, samples, weights))
    return levels


def _slice_weights(times: Array, grid: WaveGrid, progress: Progress) -> Array:
    """The [term, time] weights of a thin slice's traces, for each pixel of its thickness."""
    samples = math.ceil(times[-1] / _SLICE_STEP) + _SLICE_SPARE_SAMPLES
    in_plane = cosine_weights(_SLICE_STEP * np.arange(samples), grid.top_frequency, grid.terms, progress.part(0, 0.5))
    return SliceConversion(0.0, _SLICE_STEP, samples, np.maximum(times, 0)).apply(in_plane, progress.part(0.5, 1))
