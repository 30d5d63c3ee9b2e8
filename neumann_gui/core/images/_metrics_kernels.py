"""The structural similarity index. scikit-image's, which the tests compare with, is too slow for a slider."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

WINDOW = 7


@kernel
def summed_similarity(first: Array, second: Array, mask: Array) -> float:
    """The sum over the mask of Wang et al.'s index, for images of dynamic range 1, padded by half a window."""
    count = WINDOW * WINDOW
    width = first.shape[1]
    # Down each column of the present window: the sums of x, y, x² + y² and xy.
    xs, ys, squares, products = np.zeros(width), np.zeros(width), np.zeros(width), np.zeros(width)
    total = 0.0
    for row in range(first.shape[0]):
        for old in range(1 + (row >= WINDOW)):
            sign, x_row, y_row = 1.0 - 2 * old, first[row - old * WINDOW], second[row - old * WINDOW]
            for column in range(width):
                x, y = x_row[column], y_row[column]
                xs[column] += sign * x
                ys[column] += sign * y
                squares[column] += sign * (x * x + y * y)
                products[column] += sign * x * y
        if row < WINDOW - 1:
            continue
        wanted = mask[row - WINDOW + 1]
        for column in range(len(wanted)):
            x = y = square = product = 0.0
            for step in range(WINDOW):
                x += xs[column + step]
                y += ys[column + step]
                square += squares[column + step]
                product += products[column + step]
            x, y = x / count, y / count
            variances = (square - count * (x * x + y * y)) / (count - 1)
            covariance = (product - count * x * y) / (count - 1)
            index = (2 * x * y + 1e-4) * (2 * covariance + 9e-4) / ((x * x + y * y + 1e-4) * (variances + 9e-4))
            total += index * wanted[column]
    return total
