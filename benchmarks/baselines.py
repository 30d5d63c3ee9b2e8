"""What we are compared with: the paper's methods in plain NumPy, PATATO and j-Wave."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import in_pixels

PAPER_PADDED_SIZE = 2700
# The nodes of j-Wave's absorbing layer, as by default.
_JWAVE_LAYER = 20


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


class JWave(NamedTuple):
    """`run` gives the pressure [detector, step] at the nodes `positions`, after each step of `time_step`."""

    run: Callable[[], Array]
    positions: Array
    time_step: float


def jwave_simulation(image: Array, grid: core.Grid, acquisition: core.Acquisition) -> JWave | None:
    """j-Wave at its usual step, with each detector on its nearest node. None if it is not installed.

    The acquisition's speed map must lie on the square `grid`, and its detectors inside that.
    """
    try:
        import jax
        from jwave import FourierSeries
        from jwave.acoustics.time_varying import TimeWavePropagationSettings, simulate_wave_propagation
        from jwave.geometry import Domain, Medium, Sensors, TimeAxis
    except ImportError:
        return None
    assert acquisition.speed_map is not None
    size = fft.next_fast_len(grid.size + 2 * _JWAVE_LAYER, real=True)
    before = (size - grid.size) // 2
    padding = (before, size - grid.size - before)
    domain = Domain((size, size), (grid.spacing, grid.spacing))

    def field(values: Array, outside: float) -> Any:
        padded = np.pad(values.astype(np.float32), padding, constant_values=outside)
        return FourierSeries(jax.numpy.asarray(padded[..., None]), domain)

    speeds = field(acquisition.speed_map.values, acquisition.sound_speed)
    medium = Medium(domain=domain, sound_speed=speeds, pml_size=_JWAVE_LAYER)
    times = TimeAxis.from_medium(medium, cfl=0.3, t_end=acquisition.times[-1])
    columns, rows = np.round(in_pixels(acquisition.detectors.positions, grid)).astype(int).T
    sensors = Sensors(positions=(rows + before, columns + before))
    settings = TimeWavePropagationSettings(smooth_initial=False, checkpoint=False)
    simulate = jax.jit(
        lambda medium, start: simulate_wave_propagation(medium, times, p0=start, sensors=sensors, settings=settings)
    )
    start = field(image, 0.0)
    positions = np.column_stack([grid.x[columns], grid.y[rows]])
    return JWave(lambda: np.asarray(simulate(medium, start))[..., 0].T, positions, float(times.dt))
