"""Each pixel's samples, summed. Lengths are in samples."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def delay_and_sum(
    x: Array,
    y: Array,
    values: Array,
    positions: Array,
    normals: Array,
    weights: Array,
    start: float,
    least_cosine: float,
    delays: Array | None = None,
    stride: int = 1,
    first_row: int = 0,
) -> Array:
    """Σ w, Σ w·g and Σ w·g² as [sum, row, column], over the detectors that accept the pixel.

    w is a detector's weight, and g its trace, whose first sample is at the distance `start`.
    g is read linearly at the pixel's distance, and is zero outside the recording.
    `delays[detector, row, column]` are added to that distance. They hold at every `stride`-th pixel of an image
    in which `y` begins at `first_row`.
    """
    sums = np.zeros((3, len(y), len(x)))
    last = values.shape[1] - 1
    places, accepted_weights = np.empty(len(x)), np.empty(len(x))
    for detector in range(len(positions)):
        trace, weight = values[detector], weights[detector]
        detector_x, detector_y = positions[detector, 0], positions[detector, 1]
        normal_x, normal_y = normals[detector, 0], normals[detector, 1]
        for row in range(len(y)):
            dy = detector_y - y[row]
            # Apart from the look-up, so that this loop runs in vector instructions.
            for column in range(len(x)):
                dx = detector_x - x[column]
                distance = math.sqrt(dx * dx + dy * dy)
                places[column] = distance - start
                is_accepted = dx * normal_x + dy * normal_y >= least_cosine * distance
                accepted_weights[column] = weight if is_accepted else 0.0
            if delays is not None:
                _add_delays(places, delays[detector], stride, first_row + row)
            weight_sums, totals, squares = sums[0, row], sums[1, row], sums[2, row]
            for column in range(len(x)):
                place, accepted_weight = places[column], accepted_weights[column]
                weight_sums[column] += accepted_weight
                if 0 <= place <= last:
                    before = min(int(place), last - 1)
                    value = trace[before] + (place - before) * (trace[before + 1] - trace[before])
                    totals[column] += accepted_weight * value
                    squares[column] += accepted_weight * value * value
    return sums


@kernel
def _add_delays(places: Array, delays: Array, stride: int, row: int) -> None:
    """Add one row of the delays, read bilinearly between their nodes."""
    below, above = delays[row // stride], delays[row // stride + 1]
    upward = row % stride / stride
    for node in range(len(below) - 1):
        left = below[node] + upward * (above[node] - below[node])
        right = below[node + 1] + upward * (above[node + 1] - below[node + 1])
        slope = (right - left) / stride
        for offset in range(min(stride, len(places) - node * stride)):
            places[np.uint32(node * stride + offset)] += left + slope * offset
