"""Complex images from the sectors of an array. Lengths are in samples."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel


@kernel
def add_sectors(
    images: Array, x: Array, y: Array, signals: Array, positions: Array, shares: Array, start: float
) -> None:
    """images[sector] += shares[detector, sector] × the detector's signal, read linearly at each pixel's distance.

    Both are complex, viewed as pairs of floats. The signals must be zero at their first and their last two samples,
    which stand for all times outside.
    """
    last = np.float32(signals.shape[1] // 2 - 2)
    places, values = np.empty(len(x), np.float32), np.empty(2 * len(x), np.float32)
    for detector in range(len(positions)):
        signal, u, v = signals[detector], np.float32(positions[detector, 0]), np.float32(positions[detector, 1])
        for row in range(len(y)):
            along = (y[row] - v) ** 2
            for column in range(len(x)):
                places[column] = min(
                    max(np.sqrt((x[column] - u) ** 2 + along) - np.float32(start), np.float32(0)), last
                )
            for column in range(len(x)):
                before = np.uint32(places[column])
                past = places[column] - np.float32(before)
                for part in range(2):
                    low, high = signal[2 * before + part], signal[2 * before + part + 2]
                    values[2 * column + part] = low + past * (high - low)
            for sector in range(len(images)):
                share, out = shares[detector, sector], images[sector, row]
                if share > 0:
                    for index in range(len(out)):
                        out[index] += share * values[index]
