"""Integrals of an image along straight rays. Lengths are in that image's pixels.

Following each ray on its own would read the image some tens of times for each end point. Instead, a fan of rays from
each detector is summed once, and every end point reads the two rays next to it.

A ray's direction is counted along a square that stands on its corner, since that needs no arctangent: the fan's axis
has the bearing 0, a right angle ±1, and the way back ±2.
"""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def integrate_fans(
    integrals: Array, image: Array, disc: Array, positions: Array, fans: Array, x: Array, y: Array, step: float
) -> None:
    """Fill `integrals[detector, row, column]` with the integral from each detector to each point (x[column], y[row]).

    The image is read bilinearly. It must be zero within two pixels of its rim, and outside the `disc` (x, y, radius).
    `fans[detector]` holds the axis as a unit vector, the widest bearing, and the first and the last radius. Points at
    wider bearings get zero. Neighbouring samples lie about a `step` apart.
    """
    ray_places = np.empty(len(x), np.float32)
    radius_places = np.empty(len(x), np.float32)
    for detector in range(len(positions)):
        start_x, start_y = positions[detector, 0], positions[detector, 1]
        axis_x, axis_y, widest, first_radius, last_radius = fans[detector]
        gaps = max(2, math.ceil(2 * widest * last_radius / step))
        steps = max(1, math.ceil((last_radius - first_radius) / step))
        # One more of each, so that the last can be read linearly too.
        sums = np.zeros((gaps + 2, steps + 2), np.float32)
        for ray in range(gaps + 1):
            along, across = _direction(widest * (2 * ray / gaps - 1))
            direction_x = along * axis_x - across * axis_y
            direction_y = along * axis_y + across * axis_x
            first_x = start_x + first_radius * direction_x
            first_y = start_y + first_radius * direction_y
            _sum_along(sums[ray], image, disc, first_x, first_y, direction_x, direction_y, step)

        for row in range(len(y)):
            dy = y[row] - start_y
            # Apart from the look-up, so that this loop runs in vector instructions.
            for column in range(len(x)):
                dx = x[column] - start_x
                bearing = _bearing(dx * axis_x + dy * axis_y, dy * axis_x - dx * axis_y)
                ray_places[column] = min(max((bearing / widest + 1) * gaps / 2, 0), gaps)
                radius_places[column] = min(max((math.sqrt(dx * dx + dy * dy) - first_radius) / step, 0), steps)
            for column in range(len(x)):
                integrals[detector, row, column] = _bilinear(sums, ray_places[column], radius_places[column])


@kernel
def _direction(bearing: float) -> tuple[float, float]:
    """The unit vector of a bearing, along the axis and across it."""
    along = 1 - abs(bearing)
    across = math.copysign(1 - abs(along), bearing)
    length = math.sqrt(along * along + across * across)
    return along / length, across / length


@kernel
def _bearing(along: float, across: float) -> float:
    return math.copysign(1 - along / (abs(along) + abs(across) + 1e-12), across)


@kernel
def _sum_along(
    sums: Array, image: Array, disc: Array, x: float, y: float, direction_x: float, direction_y: float, step: float
) -> None:
    """sums[n] is the integral over n steps from (x, y), by the midpoint rule. Only the disc is visited."""
    to_middle = (disc[0] - x) * direction_x + (disc[1] - y) * direction_y
    miss = (disc[1] - y) * direction_x - (disc[0] - x) * direction_y
    if abs(miss) >= disc[2]:
        return
    half_chord = math.sqrt(disc[2] ** 2 - miss**2)
    first = max(0, int((to_middle - half_chord) / step))
    end = min(len(sums) - 1, math.ceil((to_middle + half_chord) / step))
    if end <= first:
        return
    last_row, last_column = image.shape[0] - 2, image.shape[1] - 2
    total = np.float32(0)
    for index in range(first, end):
        distance = (index + 0.5) * step
        row = np.float32(min(max(y + distance * direction_y, 0), last_row))
        column = np.float32(min(max(x + distance * direction_x, 0), last_column))
        total += np.float32(step) * _bilinear(image, row, column)
        sums[index + 1] = total
    sums[end + 1 :] = total


@kernel
def _bilinear(values: Array, row: np.float32, column: np.float32) -> np.float32:
    # Unsigned, which spares the test for an index from the end.
    low, left = np.uint32(row), np.uint32(column)
    high, right = low + np.uint32(1), left + np.uint32(1)
    rightward = column - np.float32(left)
    below = values[low, left] + rightward * (values[low, right] - values[low, left])
    above = values[high, left] + rightward * (values[high, right] - values[high, left])
    return np.float32(below + (row - np.float32(low)) * (above - below))
