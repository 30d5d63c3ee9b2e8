"""Anti-aliased shapes, in pixels. Done with many small NumPy calls, they would keep the GIL from the window."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel

# A polygon is sampled along this many scan lines in each row of pixels. Along a line, its cover is exact.
_LINES_PER_ROW = 6


@kernel
def _within(value: float, count: int) -> int:
    """`value` as an index from 0 to `count`."""
    return int(min(max(value, 0.0), count))


@kernel
def _snapped(share: float) -> float:
    """Exactly 0 or 1 where the share differs from those by rounding alone."""
    if share < 1e-9:
        return 0.0
    if share > 1 - 1e-9:
        return 1.0
    return share


@kernel
def cover_polygon(cover: Array, corners: Array) -> None:
    """Turn zeros into the share of each pixel that lies inside. `cover` has two spare columns on the right."""
    rows, columns = cover.shape[0], cover.shape[1] - 2
    for corner in range(len(corners)):
        # The ends of an edge: x in pixels from the left rim of the image, and y in scan lines.
        x = corners[corner - 1, 0] + 0.5
        y = (corners[corner - 1, 1] + 0.5) * _LINES_PER_ROW - 0.5
        next_x = corners[corner, 0] + 0.5
        next_y = (corners[corner, 1] + 0.5) * _LINES_PER_ROW - 0.5
        step = (1.0 if next_y > y else -1.0) / _LINES_PER_ROW
        first, last = np.ceil(min(y, next_y)), np.ceil(max(y, next_y))
        # Each crossing of an edge switches the coverage of all pixels to its right.
        for line in range(_within(first, rows * _LINES_PER_ROW), _within(last, rows * _LINES_PER_ROW)):
            crossing = min(max(x + (line - y) / (next_y - y) * (next_x - x), 0.0), columns)
            column = int(crossing)
            cover[line // _LINES_PER_ROW, column] += step * (column + 1 - crossing)
            cover[line // _LINES_PER_ROW, column + 1] += step * (crossing - column)
    for row in range(rows):
        total = 0.0
        for column in range(columns):
            total += cover[row, column]
            cover[row, column] = _snapped(abs(total))


@kernel
def cover_path(cover: Array, points: Array, radii: Array) -> None:
    """Turn zeros into the share of each pixel that a line with round ends covers. A single point gives a dot."""
    rows, columns = cover.shape
    for index in range(max(1, len(points) - 1)):
        following = min(index + 1, len(points) - 1)
        radius = radii[index]
        x, y = points[index, 0], points[index, 1]
        dx, dy = points[following, 0] - x, points[following, 1] - y
        inverse_squared_length = 1 / max(dx * dx + dy * dy, 1e-12)
        # A line that is thinner than a pixel covers none fully.
        fullest = min(1.0, 2 * radius)
        margin = radius + 2
        bottom, top = _within(y + min(dy, 0.0) - margin, rows), _within(y + max(dy, 0.0) + margin, rows)
        left, right = _within(x + min(dx, 0.0) - margin, columns), _within(x + max(dx, 0.0) + margin, columns)
        for row in range(bottom, top):
            for column in range(left, right):
                # The nearest place on this piece lies at the share `along` of its length, and (u, v) away.
                along = ((column - x) * dx + (row - y) * dy) * inverse_squared_length
                along = min(max(along, 0.0), 1.0)
                u, v = column - x - along * dx, row - y - along * dy
                covered = min(radius + 0.5 - math.sqrt(u * u + v * v), fullest)
                cover[row, column] = max(cover[row, column], covered)
