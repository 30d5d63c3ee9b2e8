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
        # With a view of each row, the inner loop has one index and runs in vector instructions.
        out, given = image[i], noisy[i]
        up, down = field[0, i + 1, 1:], field[0, i, 1:]
        right, left = field[1, i + 1, 1:], field[1, i + 1]
        for j in range(len(out)):
            out[j] = max(given[j] + up[j] - down[j] + right[j] - left[j], lowest)


@kernel
def ascend(image: Array, field: Array, ahead: Array, momentum: float) -> None:
    """Set `field` to `ahead` + ∇image / 8, with each vector shortened to length 1 at most.

    `ahead` then lies past the new field, by `momentum` times the field's change.
    """
    rows, columns = image.shape
    # All in single precision, and with a view of each row, so that the inner loop runs in vector instructions.
    overshoot = np.float32(momentum)
    step = np.float32(0.125)
    one = np.float32(1)
    right = np.empty(columns, np.float32)
    for i in range(rows):
        here, above = image[i], image[min(i + 1, rows - 1)]
        for j in range(columns - 1):
            right[j] = here[j + 1]
        right[-1] = here[-1]
        field_y, field_x = field[0, i + 1, 1:], field[1, i + 1, 1:]
        ahead_y, ahead_x = ahead[0, i + 1, 1:], ahead[1, i + 1, 1:]
        for j in range(columns):
            y = ahead_y[j] + step * (above[j] - here[j])
            x = ahead_x[j] + step * (right[j] - here[j])
            shrink = one / max(one, np.float32(math.sqrt(x * x + y * y)))
            y, x = y * shrink, x * shrink
            ahead_y[j], ahead_x[j] = y + overshoot * (y - field_y[j]), x + overshoot * (x - field_x[j])
            field_y[j], field_x[j] = y, x
