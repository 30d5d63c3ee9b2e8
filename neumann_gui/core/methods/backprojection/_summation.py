"""The two back-projections that every formula is made of, for several data sets at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Detectors, Grid
from neumann_gui.core.signals import Measurement

from ._filters import TimeFilter, time_filter
from ._footprint import Mirror, layout_of

# Longer recordings are thinned out, down to three samples a pixel.
_COMFORTABLE_SAMPLES = 1024
# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 5e7
# Images share their distances while their sums together are no larger than this, and so stay in the cache.
_SHARED_PIXELS = 600_000


class Term(NamedTuple):
    """B[data], or U[data] if `universal`."""

    data: Measurement
    universal: bool


@dataclass(frozen=True)
class _Channel:
    """One of the two sums that the kernel makes side by side: a term, from the detectors in `rows`."""

    term: int
    rows: Array
    gains: Array
    flip: tuple[int, ...] = ()


_Pair = list[_Channel]


def backproject(terms: Sequence[Term], grid: Grid, scheme: str, progress: Progress) -> list[Array]:
    """Each term as an image that is zero outside the boundary. All share one acquisition."""
    from . import _summation_kernels as kernels

    acquisition = terms[0].data.acquisition
    detectors = acquisition.detectors
    layout = layout_of(detectors, grid, kernels.LANES)
    inside, positions, spans, (nearest, farthest) = layout.inside, layout.positions, layout.spans, layout.distances
    images = [np.zeros(inside.shape) for _ in terms]
    if not inside.any():
        return images

    signals, start, step = _useful_samples([term.data for term in terms], grid, scheme)
    pixel = grid.spacing / step
    if farthest * pixel > 4 * MAX_SAMPLES:
        raise ValueError(
            f"Sound needs {farthest * pixel:.3g} samples to cross the image, but the recording has "
            f"{acquisition.samples}. Check the units of the sound speed, the time step and the geometry."
        )
    samples = signals[0].shape[1]
    filters = time_filter(scheme, start, samples, nearest * pixel, farthest * pixel, progress.part(0, 0.2))
    taps = np.repeat(filters.taps, 2, axis=1).astype(np.float32)
    refinement = kernels.PHASES / filters.radius_step
    origin = refinement * (filters.first_radius + (kernels.TAPS // 2 - 1) * filters.radius_step)

    gains, scales = zip(*(_gains(detectors, positions, term.universal, grid, step) for term in terms), strict=True)
    signals, peaks = zip(*map(_within_single_precision, signals), strict=True)  # type: ignore[assignment]

    def add_up(task: tuple[list[_Pair], slice]) -> Array:
        pairs, part = task
        tables, weights = _tabulate(pairs, part, terms, signals, filters)
        places = positions[pairs[0][0].rows[part]]
        return kernels.sum_over_detectors(tables, taps, weights, places, spans, grid.size, pixel * refinement, origin)

    everything = _pairs(gains, layout.mirror, grid.size)
    sharing = max(1, _SHARED_PIXELS // grid.size**2)
    parts = _tapering_parts(len(everything[0][0].rows), int(np.clip(_TASK_SIZE / grid.size**2, 4, 128)))
    tasks = [(everything[few], part) for few in parallel.chunks(len(everything), sharing) for part in parts]
    total = np.zeros(0)
    for (pairs, part), sums in zip(tasks, parallel.each(add_up, tasks, progress.part(0.2, 1)), strict=True):
        total = sums if part is parts[0] else np.add(total, sums, out=total)
        if part is parts[-1]:
            for place, slot, channel in _channels(pairs):
                kernels.unpack(images[channel.term], total, place, slot, 0 in channel.flip, 1 in channel.flip)
    for image, scale, height in zip(images, scales, peaks, strict=True):
        image *= scale * height
        np.copyto(image, 0, where=~inside)
    return images


def _channels(pairs: list[_Pair]) -> list[tuple[int, int, _Channel]]:
    return [(place, slot, channel) for place, pair in enumerate(pairs) for slot, channel in enumerate(pair)]


def _tabulate(
    pairs: list[_Pair], part: slice, terms: Sequence[Term], signals: Sequence[Array], filters: TimeFilter
) -> tuple[Array, Array]:
    count = len(pairs[0][0].rows[part])
    tables = np.zeros((len(pairs), 2, count, filters.plain.early.shape[1]), np.float32)
    gains = np.zeros((count, len(pairs), 2, 3))
    for place, slot, channel in _channels(pairs):
        matrix = filters.derivative if terms[channel.term].universal else filters.plain
        rows, values = channel.rows[part], signals[channel.term]
        first, end = rows.min(), rows.max() + 1
        # Neighbouring rows are filtered where they lie, which spares a copy of the long traces.
        if end - first == count:
            np.take(matrix.apply(values[first:end]), rows - first, 0, tables[place, slot], "clip")
        else:
            tables[place, slot] = matrix.apply(values[rows])
        gains[:, place, slot] = channel.gains[part]
    return tables, gains


def _tapering_parts(count: int, most: int) -> list[slice]:
    """The last parts are short, so that all cores finish together."""
    ends = [0]
    while (left := count - ends[-1]) > 0:
        ends.append(ends[-1] + min(left, most, max(left // 3, 24)))
    return [slice(*pair) for pair in pairwise(ends)]


def _within_single_precision(values: Array) -> tuple[Array, float]:
    """The values as float32, and the factor that restores them."""
    if values.dtype == np.float32:
        return values, 1.0
    height = peak(values) or 1.0
    return np.divide(values, height, out=np.empty(values.shape, np.float32), casting="same_kind"), height


def _useful_samples(sets: list[Measurement], grid: Grid, scheme: str) -> tuple[list[Array], float, float]:
    """The samples that the scheme needs, the time of the first in steps, and the step as a length."""
    acquisition = sets[0].acquisition
    step = acquisition.sound_speed * acquisition.time_step
    start = round(acquisition.start_time / acquisition.time_step, 6)
    first = max(0, math.ceil(-start))
    end = samples_needed(acquisition, scheme)
    if end - first < 2:
        raise ValueError("Fewer than two samples lie after the pulse. Check the start time.")
    signals = [data.values[:, first:end] for data in sets]
    stride = min(int(grid.spacing / (3 * step)), math.ceil((end - first) / _COMFORTABLE_SAMPLES))
    if scheme == "paper" or stride < 2:
        return signals, start + first, step

    return [_thinned(values, stride) for values in signals], (start + first) / stride, step * stride


def _thinned(values: Array, stride: int) -> Array:
    """Every `stride`-th sample, after a low-pass whose ripple is below 1e-5."""
    reach = 12 * stride
    low_pass = np.sinc(np.arange(-reach, reach + 1) / stride) * np.kaiser(2 * reach + 1, 11.0)
    padded = np.pad(values, ((0, 0), (reach, reach)), "reflect", reflect_type="odd")
    windows = np.lib.stride_tricks.sliding_window_view(padded, len(low_pass), axis=1)[:, ::stride]
    return np.asarray(np.einsum("dsk,k->ds", windows, (low_pass / low_pass.sum()).astype(values.dtype)))


def samples_needed(acquisition: Acquisition, scheme: str) -> int:
    """For the finite-time scheme one crossing, with a margin that keeps its end away from all radii."""
    if scheme == "paper":
        return acquisition.samples
    crossing = 1.04 * acquisition.detectors.boundary.diameter / acquisition.sound_speed
    needed = (crossing - acquisition.start_time) / acquisition.time_step + 15.5
    block = max(16, 2 ** math.floor(math.log2(max(needed, 1) / 16)))
    return min(acquisition.samples, max(block, math.ceil(needed / block) * block))


def _gains(detectors: Detectors, positions: Array, universal: bool, grid: Grid, step: float) -> tuple[Array, float]:
    """Each detector's weight as g₀ + g₁·column + g₂·row, and a common factor that carries the units."""
    weights = detectors.weights[:, None] / grid.spacing
    if not universal:
        return weights * np.array([1.0, 0, 0]), grid.spacing / math.pi
    offsets = -(detectors.normals * positions).sum(1)
    return weights * np.column_stack([offsets, detectors.normals]), (grid.spacing / step) ** 2 / math.pi


def _pairs(gains: Sequence[Array], mirror: Mirror | None, size: int) -> list[_Pair]:
    everyone = np.arange(len(gains[0]))
    if mirror is None:
        channels = [_Channel(term, everyone, gain) for term, gain in enumerate(gains)]
        return [channels[index : index + 2] for index in range(0, len(channels), 2)]

    rows = everyone[everyone <= mirror.partner]
    partners = mirror.partner[rows]
    share = np.where(rows == partners, 0.5, 1.0)[:, None]
    pairs = []
    for term, gain in enumerate(gains):
        flipped = gain[partners] * share
        for axis in mirror.axes:
            flipped[:, 0] += flipped[:, 2 - axis] * (size - 1)
            flipped[:, 2 - axis] *= -1
        pairs.append([_Channel(term, rows, gain[rows] * share), _Channel(term, partners, flipped, mirror.axes)])
    return pairs
