"""Seeded Gaussian noise."""

import math
from dataclasses import replace

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress

from ._measurement import Measurement

# Each block of detectors has a stream of its own, so that all cores can draw at once.
_BLOCK = 64


def add_noise(data: Measurement, level: float = 0.0, seed: int = 0, *, snr_db: float | None = None) -> Measurement:
    """`data` plus white Gaussian noise. A seed gives the same noise on every machine.

    Its standard deviation is `level` × the largest magnitude in the data or, with `snr_db`, that many
    decibels below their root mean square.
    """
    deviation = noise_deviation(data, level, snr_db)
    return with_noise(data, deviation, unit_noise(data.values.shape, seed, Progress())) if deviation else data


def noise_deviation(data: Measurement, level: float, snr_db: float | None) -> float:
    if snr_db is None:
        return checks.non_negative("The noise level", level) * peak(data.values)
    if level:
        raise ValueError("Give the noise either as a level or as snr_db, not as both.")
    power = np.einsum("ij,ij->", data.values, data.values, dtype=float) / data.values.size
    return math.sqrt(power) * math.pow(10, -checks.finite("The signal-to-noise ratio", snr_db) / 20)


def unit_noise(shape: tuple[int, ...], seed: int, progress: Progress) -> Array:
    """Standard normal values. Those of a longer recording begin with those of a shorter one."""
    seed = checks.whole("The seed", seed, 0, 2**64)
    noise = np.empty(shape, np.float32)

    def draw(part: slice) -> None:
        # NumPy promises an unchanging stream for RandomState, but not for Generator.
        stream = np.random.RandomState(np.random.PCG64([seed, part.start]))
        noise[part] = stream.standard_normal((shape[1], part.stop - part.start)).T

    parallel.run(draw, parallel.chunks(shape[0], _BLOCK), progress)
    return noise


def with_noise(data: Measurement, deviation: float, noise: Array) -> Measurement:
    values = np.multiply(noise, deviation, dtype=data.values.dtype)
    values += data.values
    return replace(data, values=values)
