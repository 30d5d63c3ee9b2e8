"""The two back-projections that the formulas are made of, for several data sets at once.

1. `_samples` picks the part of each trace that the scheme reads.
2. `_filters` turns a trace into a table over the radius, by one matrix product.
3. `_pairing` fills the kernel's two channels, with a mirror image where the geometry has one.
4. `_summation_kernels` adds each detector's table, read at each pixel's distance, within the `_footprint`.

Steps 2 and 4 run for a few dozen detectors at a time, so that their tables are still in the cache when they are read.
"""

import math
from collections.abc import Iterable, Sequence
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
from ._footprint import footprint_of
from ._pairing import Channel, Pair, paired
from ._samples import useful_samples

# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 5e7
# Images share their distances while their sums together are no larger than this, and so stay in the cache.
_SHARED_PIXELS = 600_000


class Term(NamedTuple):
    """B[data], or U[data] if `universal`."""

    data: Measurement
    universal: bool
    scheme: str


def backproject(terms: Iterable[Term], grid: Grid, progress: Progress) -> dict[Term, Array]:
    """Each term as an image that is zero outside the boundary. Terms of one acquisition share their distances."""
    groups: dict[tuple[Acquisition, str], list[Term]] = {}
    for term in dict.fromkeys(terms):
        groups.setdefault((term.data.acquisition, term.scheme), []).append(term)
    images: dict[Term, Array] = {}
    for ((_, scheme), group), step in zip(groups.items(), progress.split([1] * len(groups)), strict=True):
        images.update(zip(group, _together(group, grid, scheme, step), strict=True))
    return images


def _together(terms: Sequence[Term], grid: Grid, scheme: str, progress: Progress) -> list[Array]:
    from . import _summation_kernels as kernels

    acquisition = terms[0].data.acquisition
    detectors = acquisition.detectors
    footprint = footprint_of(detectors, grid, kernels.LANES)
    inside, positions, spans, (nearest, farthest) = (
        footprint.inside,
        footprint.positions,
        footprint.spans,
        footprint.distances,
    )
    images = [np.zeros(inside.shape) for _ in terms]
    if not inside.any():
        return images

    signals, start, step = useful_samples([term.data for term in terms], grid, scheme, progress.part(0, 0))
    pixel = grid.spacing / step  # In samples, which is the filter's unit.
    if farthest * pixel > 4 * MAX_SAMPLES:
        raise ValueError(
            f"Sound needs {farthest * pixel:.3g} samples to cross the image, but the recording has "
            f"{acquisition.samples}. Check the units of the sound speed, the time step and the geometry."
        )
    samples = signals[0].shape[1]
    filters = time_filter(scheme, start, samples, nearest * pixel, farthest * pixel, progress.part(0, 0.2))
    # The kernel refines each table to `PHASES` entries a step. Its first entry lies at the middle of the taps.
    taps = np.repeat(filters.taps, 2, axis=1).astype(np.float32)
    refinement = kernels.PHASES / filters.radius_step
    origin = refinement * (filters.first_radius + (kernels.TAPS // 2 - 1) * filters.radius_step)

    gains, scales = zip(*(_gains(detectors, positions, term.universal, grid, step) for term in terms), strict=True)
    signals, peaks = zip(*map(_within_single_precision, signals), strict=True)  # type: ignore[assignment]

    def add_up(task: tuple[list[Pair], slice]) -> Array:
        pairs, part = task
        tables, weights = _tabulate(pairs, part, terms, signals, filters)
        places = positions[pairs[0][0].rows[part]]
        return kernels.sum_over_detectors(tables, taps, weights, places, spans, len(inside), pixel * refinement, origin)

    everything = paired(gains, footprint.mirror, grid.shape)
    sharing = max(1, _SHARED_PIXELS // inside.size)
    parts = _tapering_parts(len(everything[0][0].rows), int(np.clip(_TASK_SIZE / inside.size, 4, 128)))
    tasks = [(everything[few], part) for few in parallel.chunks(len(everything), sharing) for part in parts]
    # Tasks come back in order, so one running total serves each group of pairs in turn.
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


def _channels(pairs: list[Pair]) -> list[tuple[int, int, Channel]]:
    return [(place, slot, channel) for place, pair in enumerate(pairs) for slot, channel in enumerate(pair)]


def _tabulate(
    pairs: list[Pair], part: slice, terms: Sequence[Term], signals: Sequence[Array], filters: TimeFilter
) -> tuple[Array, Array]:
    """The kernel's `tables` and `gains` for one `part` of the detectors."""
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
    """The last parts are short, so that all cores finish together. Below 24 detectors, zeroing the sums dominates."""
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


def _gains(detectors: Detectors, positions: Array, universal: bool, grid: Grid, step: float) -> tuple[Array, float]:
    """Each detector's weight as g₀ + g₁·column + g₂·row, and a common factor that carries the units.

    UBP's factor ⟨ν, x − y⟩ is linear in the pixel x, so the kernel updates it by one addition a row.
    """
    # A flat array sees each direction once, not twice.
    weights = detectors.weights[:, None] / grid.spacing * (2 if detectors.boundary.is_flat else 1)
    if not universal:
        return weights * np.array([1.0, 0, 0]), grid.spacing / math.pi
    offsets = -(detectors.normals * positions).sum(1)
    return weights * np.column_stack([offsets, detectors.normals]), (grid.spacing / step) ** 2 / math.pi
