"""Moving images onto a rotated lattice and back, bilinearly."""

from numpy import float32, uintp

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_rotated(target: Array, source: Array, x: float, y: float, along_x: float, along_y: float) -> None:
    """target[i, j] += source at column x + j·along_x − i·along_y and row y + j·along_y + i·along_x.

    Places beyond the source's outer pixel centres add nothing.
    """
    rows, columns = source.shape
    for i in range(target.shape[0]):
        for j in range(target.shape[1]):
            u = x + j * along_x - i * along_y
            v = y + j * along_y + i * along_x
            if 0 <= u < columns - 1 and 0 <= v < rows - 1:
                # Unsigned indices spare numba its test for negative ones.
                column, row = uintp(u), uintp(v)
                right, up = column + uintp(1), row + uintp(1)
                share_right, share_up = float32(u - column), float32(v - row)
                low = source[row, column] + share_right * (source[row, right] - source[row, column])
                high = source[up, column] + share_right * (source[up, right] - source[up, column])
                target[i, j] += low + share_up * (high - low)
