"""The operator K, by which the formulas miss on a convex boundary that is no ellipse."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Boundary, Grid, checked_image, in_pixels

# K smooths, so a finer lattice than this changes K f by far less than a percent.
_LARGEST_LATTICE = 256
_CHORD_TERMS = 48
_CHORD_NODES = 256
# Column n holds the Chebyshev coefficients of T″ₙ₊₁.
_SECOND_DERIVATIVES = chebyshev.chebder(np.eye(_CHORD_TERMS + 1)[:, 1:], 2)
_TOLERANCE = 1e-4
_MOST_STEPS = 30
NO_K = "The error operator K is defined on smooth convex curves alone. Use the mean, or the model-based method."


def error_operator(image: ArrayLike, grid: Grid, boundary: Boundary, *, progress: Progress | None = None) -> Array:
    """K f(x) = −1/(8π) ∫ f(y) (∂ₛ² H Rχ)(n, n·(x+y)/2) / |x−y| dy, and zero outside the boundary.

    With n = (y−x)/|y−x| and Rχ the domain's chord lengths. It is f minus the Neumann formula's result,
    and the universal back-projection minus f.
    """
    return _operator(grid, boundary)(checked_image(image, grid), progress or Progress())


def solve(image: Array, grid: Grid, boundary: Boundary, sign: int, progress: Progress) -> Array:
    """The f with (I + sign·K) f = image."""
    from scipy.sparse.linalg import LinearOperator, gmres

    apply = _operator(grid, boundary)
    steps = 0

    def forward(flat: Array) -> Array:
        nonlocal steps
        steps += 1
        part = progress.part(1 - 0.7 ** (steps - 1), 1 - 0.7**steps)
        result: Array = flat + sign * apply(flat.reshape(image.shape), part).ravel()
        return result

    system = LinearOperator((image.size, image.size), matvec=forward, dtype=np.float64)
    with parallel.serial_blas():
        solution, failed = gmres(system, image.ravel(), rtol=_TOLERANCE, restart=_MOST_STEPS, maxiter=1)
    if failed:
        raise ValueError(
            f"The correction did not converge in {_MOST_STEPS} steps: the boundary is too far from an ellipse. "
            "Round it off, or use the mean of the two formulas."
        )
    return solution.reshape(image.shape)


def _operator(grid: Grid, boundary: Boundary) -> Callable[[Array, Progress], Array]:
    """In polar coordinates about x the 1/|x−y| cancels, and each direction is one matrix product."""
    from scipy import ndimage

    from ._error_operator_kernels import add_rotated

    if not boundary.is_convex:
        raise ValueError(NO_K)

    inside = boundary.mask(grid)
    outline = in_pixels(boundary.outline[:-1], grid)
    step = max(1.0, min(boundary.diameter / grid.spacing, max(grid.shape) * math.sqrt(2)) / _LARGEST_LATTICE)
    corners = np.array([[0, 0], [0, 1], [1, 0], [1, 1]]) * (np.array(grid.shape[::-1]) - 1.0)
    count = int(np.clip(0.6 * max(grid.shape), 48, 160))
    angles = (np.arange(count) + 0.5) * math.pi / count

    def direction(angle: float) -> tuple[float, float, Array, int, Array]:
        cos, sin = math.cos(angle), math.sin(angle)
        axes = np.array([[cos, -sin], [sin, cos]])
        turned, field = outline @ axes, corners @ axes
        low = np.maximum(turned.min(0), field.min(0)) - step
        columns, rows = np.maximum(np.minimum(turned.max(0), field.max(0)) - low, 0) // step + 3
        midpoints = low[0] + np.arange(2 * columns - 1) * step / 2
        return cos, sin, low, int(rows), _kernel(turned[:, 0], turned[:, 1], midpoints).astype(np.float32)

    with parallel.serial_blas():
        directions = [direction(angle) for angle in angles]

    def apply(image: Array, progress: Progress) -> Array:
        scale = float(np.abs(image).max()) or 1.0
        source = (image * inside / scale).astype(np.float32)
        if step > 1.5:
            source = ndimage.uniform_filter(source, 2 * round(step / 2) + 1, mode="constant")
        source = np.pad(source, 1)

        def add_up(part: slice) -> Array:
            total = np.zeros(image.shape, np.float32)
            for cos, sin, (s, t), rows, kernel in directions[part]:
                progress.check()
                columns = (len(kernel) + 1) // 2
                lattice = np.zeros((rows, columns), np.float32)
                add_rotated(lattice, source, s * cos - t * sin + 1, s * sin + t * cos + 1, step * cos, step * sin)
                # The kernel is odd in n, so sources behind x count with the other sign.
                matrix = np.lib.stride_tricks.sliding_window_view(kernel, columns) * signs[:columns, :columns]
                add_rotated(total, lattice @ matrix, -s / step, -t / step, cos / step, -sin / step)
            return total

        total = sum(parallel.each(add_up, parallel.chunks(count, 8), progress), np.zeros(image.shape))
        result: Array = total * inside * (-scale * step / (8 * count))
        return result

    places = np.arange(max(len(kernel) for *_, kernel in directions) // 2 + 1, dtype=np.float32)
    signs = np.sign(places[:, None] - places)
    return apply


def _kernel(along: Array, across: Array, places: Array) -> Array:
    """∂ₛ² H Rχ at `places`, for the outline with these coordinates along and across the direction."""
    from scipy import fft

    low, high = -_summit(-along), _summit(along)
    middle, half_width = (low + high) / 2, (high - low) / 2
    # With s = middle + half_width · cos φ, the outline's other coordinate is smooth and periodic in φ.
    phase = np.arccos(np.clip((along - middle) / half_width, -1, 1))
    phase[np.roll(along, -1) > np.roll(along, 1)] *= -1
    nodes = (np.arange(_CHORD_NODES) + 0.5) * math.pi / _CHORD_NODES
    upper, lower = np.interp([nodes, -nodes], phase, across, period=math.tau)
    sines = fft.dst(upper - lower)[:_CHORD_TERMS] / _CHORD_NODES
    sines *= np.exp(-8 * (np.arange(_CHORD_TERMS) / _CHORD_TERMS) ** 8)
    # H takes sin(nφ) to the Chebyshev polynomial Tₙ.
    phases = np.arccos(np.clip((places - middle) / half_width, -1, 1))
    curvature: Array = np.cos(np.outer(phases, np.arange(_CHORD_TERMS - 1))) @ (_SECOND_DERIVATIVES @ sines)
    return curvature / half_width**2


def _summit(values: Array) -> float:
    """The maximum of a smooth periodic function between its samples."""
    before, top, after = np.take(values, np.argmax(values) + np.arange(-1, 2), mode="wrap")
    bend = 2 * top - before - after
    return float(top + (after - before) ** 2 / (8 * bend) if bend > 0 else top)
