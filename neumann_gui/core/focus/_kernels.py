"""Complex images from the sectors of an array. Lengths are in entries of the signals."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_sectors(
    images: Array,
    x: Array,
    y: Array,
    signals: Array,
    positions: Array,
    weights: Array,
    start: float,
    delays: Array,
    stride: int,
) -> None:
    """Add each weighted signal, read linearly at each pixel's distance, to images[sector, part, row, column].

    The parts are the real and the imaginary one, and the signals are complex, viewed as pairs of floats. They begin at
    the distance `start`, and must be zero at their first and their last two entries, which stand for all times outside.

    One sector takes all. Four take the squared cosine of the way to the detector, along +x, +y, −x and −y.
    Unless they are empty, `delays[detector, row, column]` hold at every `stride`-th pixel and add to the distance.
    """
    zero = np.float32(0)
    last = np.float32(signals.shape[1] // 2 - 2)
    places = np.empty(len(x), np.float32)
    # The squared cosine of the way along x, with the cosine's sign.
    rightward = np.empty(len(x), np.float32)
    values = np.empty((2, len(x)), np.float32)
    # [node row, column]
    row_delays = np.zeros(((len(y) - 1) // stride + 2, len(x)), np.float32)
    for detector in range(len(positions)):
        weight = weights[detector]
        if weight == 0:
            continue
        signal = signals[detector]
        detector_x = np.float32(positions[detector, 0])
        detector_y = np.float32(positions[detector, 1])
        if len(delays) > 0:
            _spread_columns(row_delays, delays[detector], stride)
        for row in range(len(y)):
            # Several loops over the row, so that all but the look-up can use vector instructions.
            dy = detector_y - y[row]
            below, above = row_delays[row // stride], row_delays[row // stride + 1]
            upward = np.float32(row % stride / stride)
            for column in range(len(x)):
                dx = detector_x - x[column]
                squared_distance = dx * dx + dy * dy + np.float32(1e-6)
                delay = below[column] + upward * (above[column] - below[column])
                places[column] = min(max(np.sqrt(squared_distance) + delay - np.float32(start), zero), last)
                rightward[column] = dx * abs(dx) / squared_distance
            for column in range(len(x)):
                before = np.uint32(places[column])
                fraction = places[column] - np.float32(before)
                for part in range(2):
                    low = signal[2 * before + part]
                    high = signal[2 * before + part + 2]
                    values[part, column] = low + fraction * (high - low)
            upright_sector = 1 if dy > 0 else 3
            for part in range(2):
                if len(images) == 1:
                    for column in range(len(x)):
                        images[0, part, row, column] += weight * values[part, column]
                    continue
                for column in range(len(x)):
                    share = np.float32(1) - abs(rightward[column])
                    images[upright_sector, part, row, column] += weight * share * values[part, column]
                for column in range(len(x)):
                    images[0, part, row, column] += weight * max(rightward[column], zero) * values[part, column]
                for column in range(len(x)):
                    images[2, part, row, column] -= weight * min(rightward[column], zero) * values[part, column]


@kernel
def _spread_columns(row_delays: Array, nodes: Array, stride: int) -> None:
    """Read each row of the nodes linearly, at every column."""
    columns = row_delays.shape[1]
    for row in range(len(nodes)):
        for node in range(nodes.shape[1] - 1):
            slope = (nodes[row, node + 1] - nodes[row, node]) / np.float32(stride)
            for offset in range(min(stride, columns - node * stride)):
                row_delays[row, np.uint32(node * stride + offset)] = nodes[row, node] + slope * np.float32(offset)
