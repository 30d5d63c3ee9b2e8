"""What we are compared with: the paper's methods in plain NumPy, and PATATO."""

from collections.abc import Callable
from typing import Any

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

PAPER_PADDED_SIZE = 2700


def paper_reconstruction(acquisition: core.Acquisition, grid: core.Grid) -> Callable[[Array], Array]:
    """Section 4.2 as written, with its matrix made beforehand."""
    times, detectors = acquisition.times * acquisition.sound_speed, acquisition.detectors
    matrix = np.zeros((len(times), len(times)))
    matrix[1:] = np.diff(np.sqrt(np.maximum(times[:, None] ** 2 - times**2, 0)), axis=0) / times[1:, None]
    x, y = np.meshgrid(grid.x, grid.y)

    def reconstruct(values: Array) -> Array:
        image = np.zeros(x.shape)
        for table, (u, v), weight in zip(values @ matrix, detectors.positions, detectors.weights, strict=True):
            image += weight / np.pi * np.interp(np.sqrt((x - u) ** 2 + (y - v) ** 2), times, table)
        return image

    return reconstruct


def paper_time_step(image: Array) -> Callable[[], Array]:
    """One sample of the paper's grid method, with the real transform, and without reading out the detectors."""
    shape = (PAPER_PADDED_SIZE, PAPER_PADDED_SIZE)
    spectrum = np.fft.rfft2(image, shape)
    wavenumbers = 2 * np.pi * np.hypot(np.fft.fftfreq(shape[0])[:, None], np.fft.rfftfreq(shape[1]))
    return lambda: np.fft.irfft2(spectrum * np.cos(wavenumbers * 100), shape)


def patato_reconstruction(acquisition: core.Acquisition, grid: core.Grid) -> Callable[[Array], Array] | None:
    """None if PATATO is not installed."""
    try:
        from patato.recon import ReferenceBackprojection
    except ImportError:
        return None
    pixels, field = (grid.size, grid.size, 1), (2 * grid.half_width, 2 * grid.half_width, 0)
    method: Any = ReferenceBackprojection(pixels, field)
    positions = np.pad(acquisition.detectors.positions, ((0, 0), (0, 1)))
    rate, speed = 1 / acquisition.time_step, acquisition.sound_speed
    return lambda values: np.asarray(method.reconstruct(values, rate, positions, pixels, field, speed))[0]
