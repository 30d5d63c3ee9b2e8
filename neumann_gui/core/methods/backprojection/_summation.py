"""The two back-projections that the formulas are made of, for several data sets at once.

1. `_samples` picks the part of each trace that the scheme reads.
2. `_filters` turns a trace into a table over the radius, by one matrix product.
3. `_pairing` fills the kernel's two channels, with a mirror image where the geometry has one.
4. `_summation_kernels` adds each detector's table, read at each pixel's distance, within the `_footprint`.
   With a speed map, the delay along the straight ray is added to that distance.

Steps 2 and 4 run for a few dozen detectors at a time, so that their tables are still in the cache when they are read.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Detectors, Grid
from neumann_gui.core.medium import Delays, ray_delays
from neumann_gui.core.signals import Measurement

from ._filters import FilterMatrix, TimeFilter, time_filter
from ._footprint import Footprint, footprint_of
from ._pairing import COLUMN_AXIS, ROW_AXIS, Pair, paired
from ._samples import useful_samples

# Pixel–detector pairs in one task: some tens of milliseconds, so that Cancel acts.
_TASK_SIZE = 5e7
# Bounds on the detectors that this allows a task.
_FEWEST_DETECTORS, _MOST_DETECTORS = 4, 128
# The last tasks shrink down to this many detectors. Below it, zeroing the sums would dominate.
_SHORTEST_TAPER = 24
# Images share their distances while their sums together are no larger than this, and so stay in the cache.
_SHARED_PIXELS = 600_000


class Term(NamedTuple):
    """One back-projection of the data: U[data] if `universal`, and otherwise B[data], as in docs/formulas.md.

    `scheme` is "paper" or "finite-time".
    """

    data: Measurement
    universal: bool
    scheme: str


class _Summand(NamedTuple):
    """A term as the kernel needs it, in single precision and free of units."""

    # [detector, sample]
    traces: Array
    matrix: FilterMatrix
    # [detector, (constant, per column, per row)]
    gains: Array
    # The factor from the kernel's sum to the term's image.
    scale: float


class _Task(NamedTuple):
    """One call of the kernel: these pairs of channels, summed over one `part` of their detectors."""

    pairs: list[Pair]
    part: slice


def backproject(terms: Iterable[Term], grid: Grid, progress: Progress) -> dict[Term, Array]:
    """Each term as an image that is zero outside the boundary. Terms of one acquisition share their distances."""
    groups: dict[tuple[Acquisition, str], list[Term]] = {}
    distinct_terms = dict.fromkeys(terms)
    for term in distinct_terms:
        groups.setdefault((term.data.acquisition, term.scheme), []).append(term)
    images: dict[Term, Array] = {}
    for group, part in zip(groups.values(), progress.split([1] * len(groups)), strict=True):
        images.update(zip(group, _backproject_together(group, grid, part), strict=True))
    return images


def _backproject_together(terms: Sequence[Term], grid: Grid, progress: Progress) -> list[Array]:
    """The images of terms that have the same acquisition and the same scheme."""
    from ._summation_kernels import LANES

    acquisition = terms[0].data.acquisition
    scheme = terms[0].scheme
    detectors = acquisition.detectors
    delays = ray_delays(acquisition.speed_map, acquisition.sound_speed, detectors, grid, progress.part(0, 0))
    # A speed map does not share the detectors' symmetry.
    footprint = footprint_of(detectors, grid, LANES, may_mirror=delays is None)
    if not footprint.inside.any():
        return [np.zeros(grid.shape) for _ in terms]

    signals, start, step = useful_samples([term.data for term in terms], grid, scheme, progress.part(0, 0))
    # The filter counts its lengths in samples.
    samples_per_pixel = grid.spacing / step
    nearest = footprint.nearest * samples_per_pixel
    farthest = footprint.farthest * samples_per_pixel
    if delays is not None:
        nearest = max(0.0, nearest + delays.least / step)
        farthest += delays.greatest / step
    if farthest > 4 * MAX_SAMPLES:
        raise ValueError(
            f"Sound needs {farthest:.3g} samples to cross the image, but the recording has "
            f"{acquisition.samples}. Check the units of the sound speed, the time step and the geometry."
        )
    filters = time_filter(scheme, start, signals[0].shape[1], nearest, farthest, progress.part(0, 0.2))

    summands = []
    for term, values in zip(terms, signals, strict=True):
        traces, height = _in_single_precision(values)
        gains = _gains(detectors, footprint.positions, grid, universal=term.universal)
        if term.universal:
            if delays is not None:
                # ⟨ν, x − y⟩ stands for τ·∂τ/∂ν, and the map changes both factors. See docs/rays.md.
                gains *= (delays.mean_slowness * delays.local_slowness)[:, None]
            summands.append(_Summand(traces, filters.derivative, gains, samples_per_pixel**2 / math.pi * height))
        else:
            summands.append(_Summand(traces, filters.plain, gains, grid.spacing / math.pi * height))

    images = _sum_up(summands, footprint, filters, delays, grid.spacing, step, progress.part(0.2, 1))
    for image, summand in zip(images, summands, strict=True):
        image *= summand.scale
        np.copyto(image, 0, where=~footprint.inside)
    return images


def _sum_up(
    summands: Sequence[_Summand],
    footprint: Footprint,
    filters: TimeFilter,
    delays: Delays | None,
    pixel_length: float,
    sample_length: float,
    progress: Progress,
) -> list[Array]:
    """Each summand's sum over all detectors, as an image that is not yet scaled or masked."""
    from ._summation_kernels import PHASES, TAPS, sum_over_detectors

    rows, columns = footprint.inside.shape
    # The kernel refines each table to `PHASES` entries a step. Its first entry lies at the middle of the taps.
    entries_per_sample = PHASES / filters.radius_step
    entries_per_pixel = pixel_length / sample_length * entries_per_sample
    first_entry = entries_per_sample * (filters.first_radius + (TAPS // 2 - 1) * filters.radius_step)
    taps_of_both_channels = np.repeat(filters.taps, 2, axis=1).astype(np.float32)

    def run(task: _Task) -> Array:
        tables, gains = _tabulate(task, summands)
        positions = footprint.positions[_leading_detectors(task.pairs)[task.part]]
        shared = (
            tables,
            taps_of_both_channels,
            gains,
            positions,
            footprint.spans,
            rows,
            entries_per_pixel,
            first_entry,
        )
        if delays is None:
            return sum_over_detectors(*shared)
        delays_in_entries = delays.table.values[task.part] * np.float32(entries_per_sample / sample_length)
        return sum_over_detectors(*shared, delays_in_entries, delays.table.stride)

    pairs = paired([summand.gains for summand in summands], footprint.mirror, (rows, columns))
    detectors = len(_leading_detectors(pairs))
    tasks = _tasks(pairs, detectors, rows * columns)
    images = [np.zeros((rows, columns)) for _ in summands]
    # Tasks come back in order, so one running total serves each group of pairs in turn.
    for task, sums in zip(tasks, parallel.each(run, tasks, progress), strict=True):
        if task.part.start == 0:
            total = sums
        else:
            total += sums
        if task.part.stop == detectors:
            _add_to_images(images, total, task.pairs)
    return images


def _leading_detectors(pairs: list[Pair]) -> Array:
    """The detectors whose distances the kernel works out, which are those of any pair's first channel."""
    return pairs[0][0].detectors


def _tasks(pairs: list[Pair], detectors: int, pixels: int) -> list[_Task]:
    """The work in order: the pairs in groups that share their distances, and each group's detectors in parts."""
    pairs_per_group = max(1, _SHARED_PIXELS // pixels)
    longest_part = int(np.clip(_TASK_SIZE / pixels, _FEWEST_DETECTORS, _MOST_DETECTORS))
    parts = _tapering_parts(detectors, longest_part)
    tasks = []
    for group in parallel.chunks(len(pairs), pairs_per_group):
        tasks += [_Task(pairs[group], part) for part in parts]
    return tasks


def _tapering_parts(count: int, longest: int) -> list[slice]:
    """Parts that cover `count` detectors. The last ones are short, so that all cores finish together."""
    parts = []
    start = 0
    while start < count:
        remaining = count - start
        tapered = max(remaining // 3, _SHORTEST_TAPER)
        end = start + min(remaining, longest, tapered)
        parts.append(slice(start, end))
        start = end
    return parts


def _tabulate(task: _Task, summands: Sequence[_Summand]) -> tuple[Array, Array]:
    """The kernel's `tables[pair, channel, detector, radius]` and `gains[detector, pair, channel, 3]`."""
    count = task.part.stop - task.part.start
    tables = np.zeros((len(task.pairs), 2, count, summands[0].matrix.radii), np.float32)
    gains = np.zeros((count, len(task.pairs), 2, 3))
    for pair_index, pair in enumerate(task.pairs):
        for channel_index, channel in enumerate(pair):
            _filter_into(tables[pair_index, channel_index], summands[channel.term], channel.detectors[task.part])
            gains[:, pair_index, channel_index] = channel.gains[task.part]
    return tables, gains


def _filter_into(tables: Array, summand: _Summand, detectors: Array) -> None:
    """Fill `tables[detector, radius]` with the filtered traces of these detectors."""
    first = detectors.min()
    end = detectors.max() + 1
    if end - first == len(detectors):
        # Neighbours are filtered where they lie and put in order afterwards, which spares a copy of the long traces.
        filtered = summand.matrix.apply(summand.traces[first:end])
        np.take(filtered, detectors - first, axis=0, out=tables, mode="clip")  # The default mode would buffer `out`.
    else:
        tables[:] = summand.matrix.apply(summand.traces[detectors])


def _add_to_images(images: list[Array], sums: Array, pairs: list[Pair]) -> None:
    """Add each channel of the kernel's `sums` to the image of its term."""
    from ._summation_kernels import unpack

    for pair_index, pair in enumerate(pairs):
        for channel_index, channel in enumerate(pair):
            flip_rows = ROW_AXIS in channel.flipped_axes
            flip_columns = COLUMN_AXIS in channel.flipped_axes
            unpack(images[channel.term], sums, pair_index, channel_index, flip_rows, flip_columns)


def _in_single_precision(values: Array) -> tuple[Array, float]:
    """The values as float32, scaled so that they fit, and the factor that restores them."""
    if values.dtype == np.float32:
        return values, 1.0
    height = peak(values) or 1.0
    scaled = np.empty(values.shape, np.float32)
    np.divide(values, height, out=scaled, casting="same_kind")
    return scaled, height


def _gains(detectors: Detectors, positions: Array, grid: Grid, *, universal: bool) -> Array:
    """Each detector's weight at a pixel, g₀ + g₁·column + g₂·row, as [detector, (g₀, g₁, g₂)]. Lengths are in pixels.

    UBP's factor ⟨ν, x − y⟩ is linear in the pixel x, so the kernel updates it by one addition a row.
    """
    weights = detectors.weights[:, None] / grid.spacing
    if detectors.boundary.is_flat:  # A flat array sees each direction once, not twice.
        weights = 2 * weights
    if not universal:
        return np.asarray(weights * np.array([1.0, 0, 0]))
    offsets = -(detectors.normals * positions).sum(axis=1)
    return np.asarray(weights * np.column_stack([offsets, detectors.normals]))
