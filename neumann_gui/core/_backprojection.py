"""The two back-projections that every formula is made of, for several data sets at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import _checks, _parallel
from ._boundaries import Detectors
from ._checks import Array
from ._data import Acquisition, Measurement
from ._filters import TimeFilter, time_filter
from ._grid import Grid, in_pixels
from ._limits import MAX_SAMPLES
from ._progress import Progress

# Longer recordings are thinned out, down to three samples a pixel.
_COMFORTABLE_SAMPLES = 1024
# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 5e7


class Term(NamedTuple):
    """B[data], or U[data] if `universal`."""

    data: Measurement
    universal: bool


@dataclass(frozen=True)
class _Mirror:
    """A flip of the image along `axes` that takes each detector to its `partner`."""

    axes: tuple[int, ...]
    partner: Array


@dataclass(frozen=True)
class _Channel:
    """One of the two sums that the kernel makes in a pass: a term, from the detectors in `rows`."""

    term: int
    rows: Array
    gains: Array
    flip: tuple[int, ...] = ()


def backproject(terms: Sequence[Term], grid: Grid, scheme: str, progress: Progress) -> list[Array]:
    """Each term as an image that is zero outside the boundary. All share one acquisition."""
    from ._kernels import backprojection as kernels

    acquisition = terms[0].data.acquisition
    detectors = acquisition.detectors
    inside = detectors.boundary.mask(grid)
    images = [np.zeros(inside.shape) for _ in terms]
    if not inside.any():
        return images

    positions = in_pixels(detectors.positions, grid)
    mirror = _find_mirror(positions, grid.size)
    spans = _spans(inside | np.flip(inside, mirror.axes) if mirror else inside, kernels.LANES)
    width = -(-grid.size // kernels.LANES) * kernels.LANES
    nearest, farthest = _distance_range(positions, spans)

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

    def add_up(task: tuple[list[_Channel], slice]) -> Array:
        channels, part = task
        tables, weights = _tabulate(channels, part, terms, signals, filters)
        places = positions[channels[0].rows[part]]
        return kernels.backproject(tables, taps, weights, places, spans, width, pixel * refinement, origin)

    passes = _passes(gains, mirror, grid.size)
    parts = _even_parts(len(passes[0][0].rows), int(np.clip(_TASK_SIZE / grid.size**2, 4, 64)))
    tasks = [(channels, part) for channels in passes for part in parts]
    total = np.zeros(0)
    for index, sums in enumerate(_parallel.each(add_up, tasks, progress.part(0.2, 1))):
        channels, part = tasks[index]
        total = sums if part is parts[0] else np.add(total, sums, out=total)
        if part is parts[-1]:
            for slot, channel in enumerate(channels):
                image = total[:, :, slot].reshape(grid.size, width)[:, : grid.size]
                images[channel.term] += np.flip(image, channel.flip)
    return [image * inside * (scale * peak) for image, scale, peak in zip(images, scales, peaks, strict=True)]


def _tabulate(
    channels: list[_Channel],
    part: slice,
    terms: Sequence[Term],
    signals: Sequence[Array],
    filters: TimeFilter,
) -> tuple[Array, Array]:
    count = len(channels[0].rows[part])
    tables = np.zeros((count, filters.plain.early.shape[1], 2), np.float32)
    gains = np.zeros((count, 2, 3))
    for slot, channel in enumerate(channels):
        matrix = filters.derivative if terms[channel.term].universal else filters.plain
        tables[:, :, slot] = matrix.apply(signals[channel.term][channel.rows[part]])
        gains[:, slot] = channel.gains[part]
    return tables, gains


def _even_parts(count: int, most: int) -> list[slice]:
    return _parallel.chunks(count, math.ceil(count / (2 * math.ceil(count / (2 * most)))))


def _within_single_precision(values: Array) -> tuple[Array, float]:
    """The values as float32, and the factor that restores them."""
    if values.dtype == np.float32:
        return values, 1.0
    peak = _checks.peak(values) or 1.0
    return np.divide(values, peak, out=np.empty(values.shape, np.float32), casting="same_kind"), peak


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


def _find_mirror(positions: Array, size: int) -> _Mirror | None:
    """A symmetry lets each distance serve two detectors."""
    slanted = np.array([1.0, 0.7548776662])
    order = np.argsort(positions @ slanted)
    for axes in ((0,), (1,), (0, 1)):
        flipped = np.where([1 in axes, 0 in axes], size - 1 - positions, positions)
        partner = np.empty_like(order)
        partner[np.argsort(flipped @ slanted)] = order
        is_pairing = np.array_equal(partner[partner], np.arange(len(order)))
        if is_pairing and np.abs(positions[partner] - flipped).max() < 1e-5:
            return _Mirror(axes, partner)
    return None


def _passes(gains: Sequence[Array], mirror: _Mirror | None, size: int) -> list[list[_Channel]]:
    everyone = np.arange(len(gains[0]))
    if mirror is None:
        channels = [_Channel(term, everyone, gain) for term, gain in enumerate(gains)]
        return [channels[index : index + 2] for index in range(0, len(channels), 2)]

    rows = everyone[everyone <= mirror.partner]
    partners = mirror.partner[rows]
    share = np.where(rows == partners, 0.5, 1.0)[:, None]
    passes = []
    for term, gain in enumerate(gains):
        flipped = gain[partners] * share
        for axis in mirror.axes:
            flipped[:, 0] += flipped[:, 2 - axis] * (size - 1)
            flipped[:, 2 - axis] *= -1
        passes.append([_Channel(term, rows, gain[rows] * share), _Channel(term, partners, flipped, mirror.axes)])
    return passes


def _spans(wanted: Array, lanes: int) -> Array:
    first = wanted.argmax(1) // lanes * lanes
    end = -((wanted[:, ::-1].argmax(1) - len(wanted)) // lanes) * lanes
    return np.where(wanted.any(1, keepdims=True), np.column_stack([first, end]), 0).astype(np.int64)


def _distance_range(positions: Array, spans: Array) -> tuple[float, float]:
    """Bounds on the distance from any detector to any pixel of the spans."""
    rows = np.flatnonzero(spans[:, 1])
    ends = np.concatenate([spans[rows, 0], spans[rows, 1] - 1]) + 1j * np.tile(rows, 2)
    middle = complex(ends.real.min() + ends.real.max(), rows[0] + rows[-1]) / 2
    radius = np.abs(ends - middle).max()
    distances = np.abs(positions[:, 0] + 1j * positions[:, 1] - middle)
    return max(0.0, float(distances.min() - radius)), float(distances.max() + radius)
