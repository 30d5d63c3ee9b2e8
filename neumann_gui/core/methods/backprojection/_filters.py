"""The time filters A[g](s) and ∂ₛA[g](s)/s as matrices. All lengths are in samples."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.splines import SPLINE_PAD, sample_weights

_CACHE = Cache(40 * 2**20)
# Radii are rounded outward to whole blocks, so that a slightly different geometry finds its filter.
_RADIUS_BLOCK = 16
# The first derivative by central differences of tenth order.
_DIFFERENCE_STENCIL = np.array([-2, 25, -150, 600, -2100, 0, 2100, -600, 150, -25, 2]) / 2520


@dataclass(frozen=True)
class _Matrix:
    """A [sample, radius] matrix whose late rows, being smooth in the radius, may be kept as two factors."""

    early: Array
    late: tuple[Array, Array] | None = None

    def apply(self, values: Array) -> Array:
        split = len(self.early)
        table: Array = values[:, :split] @ self.early
        if self.late is not None:
            table += (values[:, split:] @ self.late[0]) @ self.late[1]
        return table


@dataclass(frozen=True)
class TimeFilter:
    """Tabulates at `first_radius` + j · `radius_step`; `taps[tap, phase]` interpolate between those."""

    plain: _Matrix
    derivative: _Matrix
    first_radius: float
    radius_step: float
    taps: Array


def time_filter(
    scheme: str, start: float, samples: int, nearest: float, farthest: float, progress: Progress
) -> TimeFilter:
    """The filter for samples at `start`, `start` + 1, … that can be read from `nearest` to `farthest`."""
    from ._summation_kernels import TAPS

    block = _RADIUS_BLOCK * max(1, 2 ** math.floor(math.log2(max(farthest, 1) / 256)))
    low = math.floor(nearest / block) * block - TAPS // 2
    high = math.ceil(farthest / block) * block + TAPS // 2 + 2
    # Two radii a sample, and 12 bytes an entry: two float32 matrices, and one more while they are built.
    require_memory(
        2 * (high - low) * min(samples, 2 * high) * 12,
        "Reduce the grid size, the field of view or the samples.",
    )
    build = _paper if scheme == "paper" else _finite_time
    return _CACHE.get((scheme, start, samples, low, high), lambda: build(start, samples, low, high, progress))


def _finite_time(start: float, samples: int, low: int, high: int, progress: Progress) -> TimeFilter:
    """Integrates the kernel against B-splines, then folds in the prefilter that turns samples into their weights."""

    from ._filters_kernels import integrate_splines

    reach = len(_DIFFERENCE_STENCIL) // 2
    # Two radii a sample, placed so that none is zero.
    radii = low + (np.arange(-reach, 2 * (high - low) + reach) + 0.5) / 2
    rows = np.empty((len(radii), samples), np.float32)

    def fill(part: slice) -> None:
        splines = np.zeros((len(radii[part]), samples + 2 * SPLINE_PAD))
        integrate_splines(splines, radii[part], float(start), samples, SPLINE_PAD)
        rows[part] = sample_weights(splines)

    parallel.run(fill, parallel.chunks(len(radii), 96), progress)
    if start == 0:
        rows[:, 0] = 0  # The source lies inside, so the sample at t = 0 holds nothing but noise.
    count = len(radii) - 2 * reach
    derivative = np.zeros((count, samples), np.float32)
    for step in range(1, reach + 1):
        difference = rows[reach + step :][:count] - rows[reach - step :][:count]
        difference *= _DIFFERENCE_STENCIL[reach + step].item()
        derivative += difference
    derivative *= (2 / radii[reach:-reach, None]).astype(np.float32)
    return TimeFilter(_Matrix(rows[reach:-reach].T), _Matrix(derivative.T), radii[reach], 0.5, _smooth_taps())


def _lagrange(points: Array, nodes: Array) -> Array:
    others = np.array([np.delete(nodes, index) for index in range(len(nodes))])[:, :, None]
    weights: Array = np.prod((points - others) / (nodes[:, None, None] - others), axis=1)
    return weights


def _tap_places() -> tuple[Array, Array]:
    from ._summation_kernels import PHASES, TAPS

    return np.arange(PHASES) / PHASES, np.arange(TAPS) - (TAPS // 2 - 1.0)


def _smooth_taps() -> Array:
    """Lagrange interpolation at each phase, sharpened against the blur of the kernel's last, linear step."""
    phases, nodes = _tap_places()
    before, here, after = (_lagrange(phases + shift * phases[1], nodes) for shift in (-1, 0, 1))
    # Reading the result linearly adds, on average, a twelfth of its second difference.
    taps: Array = here - (before - 2 * here + after) / 12
    return taps


def _paper(start: float, samples: int, low: int, high: int, progress: Progress) -> TimeFilter:
    times = start + np.arange(samples)
    radii = start % 1 + np.arange(low - 1, high)
    top = float(np.abs(radii).max())
    # A quarter past the largest radius, the weights are so smooth in its square that 12 nodes reach single precision.
    split = int(np.clip(1.25 * top - start, 2, samples))
    nodes, spread = chebyshev.interpolation(radii**2, 0, top**2, 12)
    late = _product_weights(times, np.sqrt(nodes))
    # One more sample, so that the last difference kept is a central one.
    early = _product_weights(times[: split + 2], radii)
    progress.report(1.0)
    plain, derivative = (
        _Matrix(near[:split], (far[split:], spread.astype(np.float32)) if split < samples else None)
        for near, far in zip(early, late, strict=True)
    )
    phases, taps = _tap_places()
    return TimeFilter(plain, derivative, radii[0], 1.0, np.maximum(0, 1 - abs(phases - taps[:, None])))


def _product_weights(times: Array, radii: Array) -> tuple[Array, Array]:
    """The paper's right-endpoint product rule for g, and for ∂ₜ(g/t) by central differences."""
    roots = np.sqrt(np.maximum(times[:, None] ** 2 - radii**2, 0))
    inverse = np.divide(1, times, out=np.zeros(len(times)), where=times > 0)[:, None]
    plain = np.diff(roots, axis=0, prepend=roots[:1]) * inverse
    halves = plain / 2
    halves[-1] = plain[-1]
    differenced = np.zeros_like(plain)
    differenced[1:] += halves[:-1]
    differenced[:-1] -= halves[1:]
    differenced[-1] += halves[-1]
    return plain.astype(np.float32), (differenced * inverse).astype(np.float32)


def forget_filters() -> None:
    """For measuring what a new geometry costs."""
    _CACHE.clear()
