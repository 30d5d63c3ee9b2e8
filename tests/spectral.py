"""Waves in a smooth medium by Fourier derivatives and Bessel functions, in double precision on a periodic grid.

It shares no numerics with the product. `tests/core/waves/medium/test_simulation.py` checks it against the closed form.
"""

import math

import numpy as np
from closed_form import Gaussian, image_of
from scipy import fft, special

from neumann_gui import core
from neumann_gui._shared.parallel import serial_blas


def smooth_map(grid, sound_speed=1.0, contrast=0.1):
    """A fast bump and a slow lens, which together span about `contrast` and fade out inside the grid."""
    size, (x, y) = grid.half_width, grid.center
    bumps = [
        Gaussian(x - 0.1 * size, y + 0.05 * size, 0.2 * size, 0.6 * contrast),
        Gaussian(x + 0.3 * size, y - 0.2 * size, 0.11 * size, -0.5 * contrast),
    ]
    return core.SpeedMap(sound_speed * (1 + image_of(bumps, grid)), grid)


@serial_blas()  # Threads cost many times what they save on these small products.
def spectral_traces(image, grid, acquisition):
    """The traces at point detectors. The acquisition's speed map, if it has one, must lie on `grid`."""
    speeds = np.ones(grid.shape)
    if acquisition.speed_map:
        assert acquisition.speed_map.grid == grid
        speeds = acquisition.speed_map.values / acquisition.sound_speed
    times = acquisition.times * acquisition.sound_speed / grid.spacing
    x, y = ((acquisition.detectors.positions - (grid.x[0], grid.y[0])) / grid.spacing).T
    normal_x, normal_y = acquisition.detectors.normals.T

    # The period is so long that no copy of the image is heard. It is odd, so that there is no Nyquist term.
    extent = max(x.max(), y.max(), max(grid.shape) - min(x.min(), y.min(), 0), max(grid.shape))
    size = fft.next_fast_len(math.ceil(extent + times[-1] + (speeds.max() - 1) * max(grid.shape)))
    while size % 2 == 0:
        size = fft.next_fast_len(size + 1)
    padding = [(0, size - length) for length in grid.shape]
    squared_speeds = np.pad(speeds**2, padding, constant_values=1)
    along_x, along_y = math.tau * fft.rfftfreq(size), math.tau * fft.fftfreq(size)
    squared_wavenumbers = along_x**2 + along_y[:, None] ** 2
    waves_x = np.exp(1j * np.outer(x, along_x)) * np.where(along_x == 0, 1, 2) / size**2
    waves_y = np.exp(1j * np.outer(y, along_y))

    top = math.sqrt(squared_speeds.max() * squared_wavenumbers.max())
    orders = np.arange(math.ceil(top * times[-1] / 2 + 6 * (top * times[-1]) ** (1 / 3)) + 8)
    values, slopes = np.empty((2, len(x), len(orders)))
    before, now = None, np.pad(np.asarray(image, float), padding)
    for order in orders:
        spectrum = fft.rfft2(now)
        rows = waves_x @ spectrum.T
        slope_x = ((1j * along_x * waves_x) @ spectrum.T * waves_y).sum(1).real
        slope_y = (rows * 1j * along_y * waves_y).sum(1).real
        values[:, order] = (rows * waves_y).sum(1).real
        slopes[:, order] = (normal_x * slope_x + normal_y * slope_y) / grid.spacing
        stepped = now - 2 / top**2 * squared_speeds * fft.irfft2(squared_wavenumbers * spectrum, now.shape)
        before, now = now, (stepped if before is None else 2 * stepped - before)

    weights = 2 * special.jv(2 * orders[:, None], top * times) * (times >= 0)
    weights[0] /= 2
    return core.Traces(values @ weights, slopes @ weights, acquisition)
