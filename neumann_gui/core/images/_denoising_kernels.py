"""Steps of total-variation denoising, by fast gradient projection on the dual (Beck and Teboulle).

Compiled here, not taken from scikit-image, so that it follows a slider and stops on Cancel.
"""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def primal(image: Array, noisy: Array, field: Array, floor: float) -> None:
    """image = max(noisy + div field, floor). `field[axis]` has one more row and column, of zeros, in front."""
    lowest = np.float32(floor)
    for i in range(image.shape[0]):
        out, given = image[i], noisy[i]
        up, down, right, left = field[0, i + 1, 1:], field[0, i, 1:], field[1, i + 1, 1:], field[1, i + 1]
        for j in range(len(out)):
            out[j] = max(given[j] + up[j] - down[j] + right[j] - left[j], lowest)


@kernel
def ascend(image: Array, field: Array, ahead: Array, momentum: float) -> None:
    """One projected step from `ahead`, which then moves past the new `field` by `momentum`."""
    rows, columns = image.shape
    push, step, one = np.float32(momentum), np.float32(0.125), np.float32(1)
    beside = np.empty(columns, np.float32)
    for i in range(rows):
        here, above = image[i], image[min(i + 1, rows - 1)]
        for j in range(columns - 1):
            beside[j] = here[j + 1]
        beside[-1] = here[-1]
        old_y, old_x, new_y, new_x = (
            field[0, i + 1, 1:],
            field[1, i + 1, 1:],
            ahead[0, i + 1, 1:],
            ahead[1, i + 1, 1:],
        )
        for j in range(columns):
            y, x = new_y[j] + step * (above[j] - here[j]), new_x[j] + step * (beside[j] - here[j])
            shrink = one / max(one, np.float32(math.sqrt(x * x + y * y)))
            y, x = y * shrink, x * shrink
            new_y[j], new_x[j] = y + push * (y - old_y[j]), x + push * (x - old_x[j])
            old_y[j], old_x[j] = y, x
