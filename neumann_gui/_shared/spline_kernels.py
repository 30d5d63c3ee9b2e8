"""Quadrature against quintic B-splines."""

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_splines(row: Array, column: int, x: float, weight: float) -> None:
    """Add `weight` × the values at `column` + `x` of the six B-splines that are non-zero there, for 0 ≤ x ≤ 1.

    `row[n]` belongs to the spline that is centred on n.
    """
    y = 1 - x
    weight /= 120
    row[column - 2] += weight * y**5
    row[column - 1] += weight * ((1 + y) ** 5 - 6 * y**5)
    row[column] += weight * ((2 + y) ** 5 - 6 * (1 + y) ** 5 + 15 * y**5)
    row[column + 1] += weight * ((2 + x) ** 5 - 6 * (1 + x) ** 5 + 15 * x**5)
    row[column + 2] += weight * ((1 + x) ** 5 - 6 * x**5)
    row[column + 3] += weight * x**5
