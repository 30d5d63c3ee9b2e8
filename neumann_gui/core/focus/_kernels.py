"""Complex images from the sectors of an array. Lengths are in entries of the signals."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_sectors(
    images: Array, x: Array, y: Array, signals: Array, positions: Array, shares: Array, start: float
) -> None:
    """Add shares[detector, sector] × each detector's signal, read linearly at each pixel's distance, to images[sector].

    Images and signals are complex, viewed as pairs of floats. The signals begin at the distance `start`. They must be
    zero at their first and their last two entries, which stand for all times outside.
    """
    last = np.float32(signals.shape[1] // 2 - 2)
    places = np.empty(len(x), np.float32)
    values = np.empty(2 * len(x), np.float32)
    for detector in range(len(positions)):
        if not shares[detector].any():
            continue
        signal = signals[detector]
        detector_x = np.float32(positions[detector, 0])
        detector_y = np.float32(positions[detector, 1])
        for row in range(len(y)):
            # Three loops over the row, so that the first and the last can use vector instructions.
            height_squared = (y[row] - detector_y) ** 2
            for column in range(len(x)):
                distance = np.sqrt((x[column] - detector_x) ** 2 + height_squared)
                places[column] = min(max(distance - np.float32(start), np.float32(0)), last)
            for column in range(len(x)):
                before = np.uint32(places[column])
                fraction = places[column] - np.float32(before)
                for part in range(2):
                    low = signal[2 * before + part]
                    high = signal[2 * before + part + 2]
                    values[2 * column + part] = low + fraction * (high - low)
            for sector in range(len(images)):
                share = shares[detector, sector]
                image_row = images[sector, row]
                if share != 0:
                    for index in range(len(image_row)):
                        image_row[index] += share * values[index]
