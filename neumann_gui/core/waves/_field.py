"""Pictures of the wave in flight."""

import math

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid

# Room for the ringing of sharp edges, in pixels.
_MARGIN = 8


def wave_field(image: Array, grid: Grid, distances: Array, progress: Progress) -> Array:
    """The pressure u as [frame, row, column] once sound has travelled each of the `distances`.

    û(κ, t) = f̂(κ) cos(|κ|t), on a grid padded so far that nothing wraps around into view.
    """
    from scipy import fft

    rows, columns = grid.shape
    longest_way = math.ceil(distances.max() / grid.spacing)
    size = fft.next_fast_len(max(rows, columns) + longest_way + _MARGIN, real=True)
    # The spectrum with its wavenumbers, and two more spectra on each core.
    padded_bytes = (12 + 10 * parallel.CORES) * size**2
    require_memory(padded_bytes + 4 * len(distances) * image.size, "Reduce the grid size, or the time shown.")
    spectrum = fft.rfft2(image.astype(np.float32), (size, size))
    wavenumbers = (math.tau * np.hypot(fft.fftfreq(size)[:, None], fft.rfftfreq(size))).astype(np.float32)
    frames = np.empty((len(distances), *grid.shape), np.float32)

    def fill(frame: int) -> None:
        moved = spectrum * np.cos(wavenumbers * float(distances[frame] / grid.spacing))
        # One axis at a time, so that the second transform can skip the rows of the padding.
        row_spectra = fft.ifft(moved, axis=0)[:rows]
        frames[frame] = fft.irfft(row_spectra, size)[:, :columns]

    parallel.run(fill, range(len(distances)), progress)
    return frames
