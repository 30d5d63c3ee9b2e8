"""Pictures of the wave in flight."""

import math

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid


def wave_field(image: Array, grid: Grid, distances: Array, progress: Progress) -> Array:
    """u as [frame, row, column] once sound has travelled each of the `distances`.

    û(κ, t) = f̂(κ) cos(|κ|t), on a grid padded so far that nothing wraps around into view.
    """
    from scipy import fft

    size = fft.next_fast_len(max(grid.shape) + math.ceil(distances.max() / grid.spacing) + 8, real=True)
    spectrum = fft.rfft2(image.astype(np.float32), (size, size))
    wavenumbers = (math.tau * np.hypot(fft.fftfreq(size)[:, None], fft.rfftfreq(size))).astype(np.float32)
    frames = np.empty((len(distances), *grid.shape), np.float32)

    def fill(frame: int) -> None:
        moved = spectrum * np.cos(wavenumbers * float(distances[frame] / grid.spacing))
        frames[frame] = fft.irfft(fft.ifft(moved, axis=0)[: len(image)], size)[:, : grid.size]

    parallel.run(fill, range(len(distances)), progress)
    return frames
