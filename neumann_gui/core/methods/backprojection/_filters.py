"""The matrices that turn a trace g into a table over the radius s. All lengths are in samples.

The back-projection B reads A[g](s), and U reads ∂ₛA[g](s)/s. docs/formulas.md defines A, B and U.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.splines import SPLINE_PAD, sample_weights

from ._samples import power_of_two_below

_CACHE = Cache(40 * 2**20)
# Radii are rounded outward to whole blocks, so that a slightly different geometry finds its filter.
# A block is this long, and doubles whenever the farthest radius holds twice this many of them.
_RADIUS_BLOCK = 16
_BLOCKS_TO_FARTHEST = 16
# The first derivative by central differences of tenth order: the factor of f(x + n) − f(x − n), for n from 1.
_DIFFERENCE_FACTORS = (2100 / 2520, -600 / 2520, 150 / 2520, -25 / 2520, 2 / 2520)
_RADII_PER_TASK = 96
# From this many times the largest radius on, the paper's weights are so smooth in the radius's square that a few
# nodes reach single precision.
_SMOOTH_FROM = 1.25
_LATE_NODES = 12


class _LateRows(NamedTuple):
    """Rows of a matrix as the product of [sample, node] and [node, radius]."""

    to_nodes: Array
    from_nodes: Array


@dataclass(frozen=True)
class FilterMatrix:
    """A [sample, radius] matrix whose late rows, being smooth in the radius, may be kept as two factors."""

    early: Array
    late: _LateRows | None = None

    @property
    def radii(self) -> int:
        return int(self.early.shape[1])

    def apply(self, values: Array) -> Array:
        """The tables [detector, radius] of traces [detector, sample]."""
        early_samples = len(self.early)
        tables: Array = values[:, :early_samples] @ self.early
        if self.late is not None:
            tables += (values[:, early_samples:] @ self.late.to_nodes) @ self.late.from_nodes
        return tables


@dataclass(frozen=True)
class TimeFilter:
    """The matrices for B (`plain`) and for U (`derivative`).

    Entry j of their tables is at `first_radius` + j · `radius_step`. `taps[tap, phase]` interpolate between entries.
    """

    plain: FilterMatrix
    derivative: FilterMatrix
    first_radius: float
    radius_step: float
    taps: Array


def time_filter(
    scheme: str, start: float, samples: int, nearest: float, farthest: float, progress: Progress
) -> TimeFilter:
    """The filter for samples at `start`, `start` + 1, … whose tables can be read from `nearest` to `farthest`."""
    from ._summation_kernels import TAPS

    block = _RADIUS_BLOCK * power_of_two_below(farthest / (_RADIUS_BLOCK * _BLOCKS_TO_FARTHEST))
    # The taps reach half their number to each side, and the linear look-up a little further.
    low = math.floor(nearest / block) * block - TAPS // 2
    high = math.ceil(farthest / block) * block + TAPS // 2 + 2
    # Two radii a sample, and 12 bytes an entry: two float32 matrices, and one more while they are built.
    require_memory(
        2 * (high - low) * min(samples, 2 * high) * 12,
        "Reduce the grid size, the field of view or the samples.",
    )
    build = _paper_filter if scheme == "paper" else _finite_time_filter
    return _CACHE.get((scheme, start, samples, low, high), lambda: build(start, samples, low, high, progress))


def forget_filters() -> None:
    """Empty the cache of filters, so that a benchmark can measure what a new geometry costs."""
    _CACHE.clear()


def _finite_time_filter(start: float, samples: int, low: int, high: int, progress: Progress) -> TimeFilter:
    """The exact integral of the finite-time kernel against the spline through the samples, from `low` to `high`."""
    from ._filters_kernels import integrate_splines

    # Two radii a sample, placed so that none is zero, and as many more at each end as the derivative needs.
    radius_step = 0.5
    reach = len(_DIFFERENCE_FACTORS)
    count = 2 * (high - low)
    radii = low + (np.arange(-reach, count + reach) + 0.5) * radius_step
    weights = np.empty((len(radii), samples), np.float32)

    def fill(part: slice) -> None:
        integrals = np.zeros((len(radii[part]), samples + 2 * SPLINE_PAD))
        integrate_splines(integrals, radii[part], float(start), samples, SPLINE_PAD)
        weights[part] = sample_weights(integrals)

    parallel.run(fill, parallel.chunks(len(radii), _RADII_PER_TASK), progress)
    if start == 0:
        weights[:, 0] = 0  # The source lies inside, so the sample at t = 0 holds nothing but noise.

    def shifted(steps: int) -> Array:
        """The weights [radius, sample] at this many steps from each of the table's radii."""
        return weights[reach + steps : reach + steps + count]

    derivative = np.zeros((count, samples), np.float32)
    for steps, factor in enumerate(_DIFFERENCE_FACTORS, start=1):
        difference = shifted(steps) - shifted(-steps)
        difference *= factor
        derivative += difference
    table_radii = radii[reach:-reach]
    derivative *= (1 / (radius_step * table_radii[:, None])).astype(np.float32)
    plain = shifted(0)
    return TimeFilter(FilterMatrix(plain.T), FilterMatrix(derivative.T), table_radii[0], radius_step, _smooth_taps())


def _paper_filter(start: float, samples: int, low: int, high: int, progress: Progress) -> TimeFilter:
    """The paper's product rule, with one radius at each sample's time from `low` to `high`."""
    times = start + np.arange(samples)
    radii = start % 1 + np.arange(low - 1, high)
    largest_radius = float(np.abs(radii).max())
    early_samples = int(np.clip(_SMOOTH_FROM * largest_radius - start, 2, samples))

    # Further samples, so that the last difference that is kept is a central one.
    early = _product_weights(times[: early_samples + 2], radii)
    squared_nodes, from_nodes = chebyshev.interpolation(radii**2, 0, largest_radius**2, _LATE_NODES)
    at_nodes = _product_weights(times, np.sqrt(squared_nodes))
    progress.report(1.0)

    def joined(early_weights: Array, node_weights: Array) -> FilterMatrix:
        late = None
        if early_samples < samples:
            late = _LateRows(node_weights[early_samples:], from_nodes.astype(np.float32))
        return FilterMatrix(early_weights[:early_samples], late)

    plain = joined(early.plain, at_nodes.plain)
    derivative = joined(early.derivative, at_nodes.derivative)
    return TimeFilter(plain, derivative, radii[0], 1.0, _linear_taps())


class _ProductWeights(NamedTuple):
    """The weights [time, radius] of the samples of g: in the rule for g, and in the rule for ∂ₜ(g/t)."""

    plain: Array
    derivative: Array


def _product_weights(times: Array, radii: Array) -> _ProductWeights:
    """The paper's right-endpoint product rule for g, and for ∂ₜ(g/t) by central differences."""
    roots = np.sqrt(np.maximum(times[:, None] ** 2 - radii**2, 0))
    inverse_times = np.divide(1, times, out=np.zeros(len(times)), where=times > 0)[:, None]
    plain = np.diff(roots, axis=0, prepend=roots[:1]) * inverse_times

    # A difference passes half its weight to the sample after it, and minus half to the sample before it.
    # The last difference is one-sided, and so passes on its whole weight.
    passed_on = plain / 2
    passed_on[-1] = plain[-1]
    derivative = np.zeros_like(plain)
    derivative[1:] += passed_on[:-1]
    derivative[:-1] -= passed_on[1:]
    derivative[-1] += passed_on[-1]
    return _ProductWeights(plain.astype(np.float32), (derivative * inverse_times).astype(np.float32))


def _phases_and_nodes() -> tuple[Array, Array]:
    """Where the kernel refines a step of a table, from 0 to 1, and where the entries under its taps lie."""
    from ._summation_kernels import PHASES, TAPS

    return np.arange(PHASES) / PHASES, np.arange(TAPS) - (TAPS // 2 - 1.0)


def _linear_taps() -> Array:
    """Linear interpolation as [tap, phase], which is what the paper uses."""
    phases, nodes = _phases_and_nodes()
    return np.asarray(np.maximum(0, 1 - abs(phases - nodes[:, None])))


def _smooth_taps() -> Array:
    """Lagrange interpolation as [tap, phase], sharpened against the blur of the kernel's last, linear step."""
    phases, nodes = _phases_and_nodes()
    phase_step = phases[1]
    before = _lagrange_weights(phases - phase_step, nodes)
    middle = _lagrange_weights(phases, nodes)
    after = _lagrange_weights(phases + phase_step, nodes)
    # Reading the result linearly adds, on average, a twelfth of its second difference.
    return np.asarray(middle - (before - 2 * middle + after) / 12)


def _lagrange_weights(points: Array, nodes: Array) -> Array:
    """Each node's Lagrange polynomial at each point, as [node, point]."""
    weights = np.empty((len(nodes), len(points)))
    for index, node in enumerate(nodes):
        others = np.delete(nodes, index)[:, None]
        weights[index] = np.prod((points - others) / (node - others), axis=0)
    return weights
