"""The structural similarity index. scikit-image's, which the tests compare with, is too slow for a slider."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

WINDOW = 7
# Wang et al.'s constants (0.01 L)² and (0.03 L)² for the dynamic range L = 1.
_C1 = 1e-4
_C2 = 9e-4


@kernel
def _add_row(xs: Array, ys: Array, squares: Array, products: Array, x_row: Array, y_row: Array, sign: float) -> None:
    """Add a row of both images to the sums down each column, or take it away with the sign −1."""
    for column in range(len(xs)):
        x, y = x_row[column], y_row[column]
        xs[column] += sign * x
        ys[column] += sign * y
        squares[column] += sign * (x * x + y * y)
        products[column] += sign * x * y


@kernel
def summed_similarity(first: Array, second: Array, mask: Array) -> float:
    """The sum over the mask of Wang et al.'s index, for images of dynamic range 1, padded by half a window."""
    count = WINDOW * WINDOW
    width = first.shape[1]
    # Down each column of the present window: the sums of x, y, x² + y² and xy.
    xs, ys, squares, products = np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(width)
    total = 0.0
    for row in range(first.shape[0]):
        _add_row(xs, ys, squares, products, first[row], second[row], 1.0)
        if row >= WINDOW:
            _add_row(xs, ys, squares, products, first[row - WINDOW], second[row - WINDOW], -1.0)
        if row < WINDOW - 1:
            continue
        mask_row = mask[row - WINDOW + 1]
        for column in range(len(mask_row)):
            x = y = square = product = 0.0
            for step in range(WINDOW):
                x += xs[column + step]
                y += ys[column + step]
                square += squares[column + step]
                product += products[column + step]
            x, y = x / count, y / count
            variances = (square - count * (x * x + y * y)) / (count - 1)
            covariance = (product - count * x * y) / (count - 1)
            index = (2 * x * y + _C1) * (2 * covariance + _C2) / ((x * x + y * y + _C1) * (variances + _C2))
            total += index * mask_row[column]  # A product, so that the loop has no branch.
    return total
