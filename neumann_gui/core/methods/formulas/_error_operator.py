"""The operator K, by which the formulas miss on a convex boundary that is no ellipse."""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Boundary, Grid, checked_image, in_pixels

# K smooths, so a finer lattice than this changes K f by far less than a percent.
_LARGEST_LATTICE = 256
_DIRECTIONS_PER_TASK = 8
# The chord lengths in one direction are a sine series of this many terms, found from this many nodes.
_CHORD_TERMS = 48
_CHORD_NODES = 256
# Column n holds the Chebyshev coefficients of T″ₙ₊₁.
_SECOND_DERIVATIVES = chebyshev.chebder(np.eye(_CHORD_TERMS + 1)[:, 1:], 2)
# GMRES stops at this relative residual, or fails after this many steps.
_TOLERANCE = 1e-4
_MOST_STEPS = 30
NO_K = "The error operator K is defined on smooth convex curves alone. Use the mean, or the model-based method."


def error_operator(image: ArrayLike, grid: Grid, boundary: Boundary, *, progress: Progress | None = None) -> Array:
    """K f(x) = −1/(8π) ∫ f(y) (∂ₛ² H Rχ)(n, n·(x+y)/2) / |x−y| dy, and zero outside the boundary.

    With n = (y−x)/|y−x| and Rχ the domain's chord lengths. It is f minus the Neumann formula's result,
    and the universal back-projection minus f.
    """
    return _ErrorOperator(grid, boundary).apply(checked_image(image, grid), progress or Progress())


def solve(image: Array, grid: Grid, boundary: Boundary, sign: int, progress: Progress) -> Array:
    """The f with (I + sign·K) f = image."""
    from scipy.sparse.linalg import LinearOperator, gmres

    operator = _ErrorOperator(grid, boundary)
    steps = 0

    def forward(flat: Array) -> Array:
        nonlocal steps
        steps += 1
        # The number of steps is not known ahead, so each takes 30% of the progress that is left.
        part = progress.part(1 - 0.7 ** (steps - 1), 1 - 0.7**steps)
        error = operator.apply(flat.reshape(image.shape), part)
        return np.asarray(flat + sign * error.ravel())

    system = LinearOperator((image.size, image.size), matvec=forward, dtype=np.float64)
    with parallel.serial_blas():
        solution, failed = gmres(system, image.ravel(), rtol=_TOLERANCE, restart=_MOST_STEPS, maxiter=1)
    if failed:
        raise ValueError(
            f"The correction did not converge in {_MOST_STEPS} steps: the boundary is too far from an ellipse. "
            "Round it off, or use the mean of the two formulas."
        )
    return solution.reshape(image.shape)


class _Lattice(NamedTuple):
    """A square lattice whose rows run along one direction, and K's kernel along those rows. Lengths are in pixels."""

    cos: float
    sin: float
    # The coordinates of its first point along and across the direction.
    origin: Array
    rows: int
    columns: int
    # The kernel at the midpoint of any two columns: entry i + j belongs to the columns i and j.
    kernel: Array


class _ErrorOperator:
    """K on one grid and boundary.

    In polar coordinates about x the 1/|x−y| cancels. So K is a sum over directions, and on a lattice that is rotated
    to one direction, that direction's part is one matrix product.
    """

    def __init__(self, grid: Grid, boundary: Boundary) -> None:
        if not boundary.is_convex:
            raise ValueError(NO_K)
        self._inside = boundary.mask(grid)
        self._outline = in_pixels(boundary.outline[:-1], grid)
        last_row, last_column = np.subtract(grid.shape, 1.0)
        self._grid_corners = np.array([(0, 0), (0, last_row), (last_column, 0), (last_column, last_row)])
        longest_chord = min(boundary.diameter / grid.spacing, max(grid.shape) * math.sqrt(2))
        # The spacing of the lattices, in pixels.
        self._step = max(1.0, longest_chord / _LARGEST_LATTICE)

        direction_count = int(np.clip(0.6 * max(grid.shape), 48, 160))
        angles = (np.arange(direction_count) + 0.5) * math.pi / direction_count
        with parallel.serial_blas():
            self._lattices = [self._lattice(angle) for angle in angles]
        # The kernel is odd in n, so sources behind x count with the other sign.
        columns = np.arange(max(lattice.columns for lattice in self._lattices), dtype=np.float32)
        self._signs = np.sign(columns[:, None] - columns)

    def _lattice(self, angle: float) -> _Lattice:
        """The lattice in this direction, which covers what lies both in the boundary and on the grid."""
        step = self._step
        cos, sin = math.cos(angle), math.sin(angle)
        axes = np.array([[cos, -sin], [sin, cos]])
        outline = self._outline @ axes
        grid_corners = self._grid_corners @ axes
        low = np.maximum(outline.min(0), grid_corners.min(0)) - step
        high = np.minimum(outline.max(0), grid_corners.max(0))
        columns, rows = np.maximum(high - low, 0) // step + 3
        midpoints = low[0] + np.arange(2 * columns - 1) * step / 2
        kernel = _kernel(outline[:, 0], outline[:, 1], midpoints).astype(np.float32)
        return _Lattice(cos, sin, low, int(rows), int(columns), kernel)

    def apply(self, image: Array, progress: Progress) -> Array:
        from scipy import ndimage

        # Scaled to 1, so that single precision holds values of any size.
        scale = float(np.abs(image).max()) or 1.0
        source = (image * self._inside / scale).astype(np.float32)
        if self._step > 1.5:  # A coarse lattice would miss thin lines.
            source = ndimage.uniform_filter(source, 2 * round(self._step / 2) + 1, mode="constant")
        source = np.pad(source, 1)

        def add_up(directions: slice) -> Array:
            total = np.zeros(image.shape, np.float32)
            for lattice in self._lattices[directions]:
                progress.check()
                self._add_direction(total, source, lattice)
            return total

        direction_count = len(self._lattices)
        tasks = parallel.chunks(direction_count, _DIRECTIONS_PER_TASK)
        total = sum(parallel.each(add_up, tasks, progress), np.zeros(image.shape))
        factor = -scale * self._step / (8 * direction_count)
        return np.asarray(total * self._inside * factor)

    def _add_direction(self, total: Array, source: Array, lattice: _Lattice) -> None:
        """Add one direction's part to `total`. `source` is the image with a rim of one pixel."""
        from ._error_operator_kernels import add_rotated

        step = self._step
        cos, sin = lattice.cos, lattice.sin
        along, across = lattice.origin
        origin_x = along * cos - across * sin + 1
        origin_y = along * sin + across * cos + 1
        rotated = np.zeros((lattice.rows, lattice.columns), np.float32)
        add_rotated(rotated, source, origin_x, origin_y, step * cos, step * sin)

        columns = lattice.columns
        matrix = np.lib.stride_tricks.sliding_window_view(lattice.kernel, columns) * self._signs[:columns, :columns]
        add_rotated(total, rotated @ matrix, -along / step, -across / step, cos / step, -sin / step)


def _kernel(along: Array, across: Array, places: Array) -> Array:
    """∂ₛ² H Rχ at `places`, for the outline with these coordinates along and across the direction."""
    from scipy import fft

    low, high = -_smooth_maximum(-along), _smooth_maximum(along)
    middle, half_width = (low + high) / 2, (high - low) / 2
    # With s = middle + half_width · cos φ, the outline's other coordinate is smooth and periodic in φ.
    phase = np.arccos(np.clip((along - middle) / half_width, -1, 1))
    is_lower_side = np.roll(along, -1) > np.roll(along, 1)
    phase[is_lower_side] *= -1
    nodes = (np.arange(_CHORD_NODES) + 0.5) * math.pi / _CHORD_NODES
    upper, lower = np.interp([nodes, -nodes], phase, across, period=math.tau)
    sines = fft.dst(upper - lower)[:_CHORD_TERMS] / _CHORD_NODES
    # The last terms are faded out, since the second derivative magnifies their errors.
    sines *= np.exp(-8 * (np.arange(_CHORD_TERMS) / _CHORD_TERMS) ** 8)
    # H takes sin(nφ) to the Chebyshev polynomial Tₙ.
    phases = np.arccos(np.clip((places - middle) / half_width, -1, 1))
    polynomials = np.cos(np.outer(phases, np.arange(_CHORD_TERMS - 1)))
    second_derivative: Array = polynomials @ (_SECOND_DERIVATIVES @ sines)
    return second_derivative / half_width**2


def _smooth_maximum(values: Array) -> float:
    """The maximum of a smooth periodic function, from the parabola through its three highest samples."""
    before, top, after = np.take(values, np.argmax(values) + np.arange(-1, 2), mode="wrap")
    bend = 2 * top - before - after
    if bend <= 0:
        return float(top)
    return float(top + (after - before) ** 2 / (8 * bend))
