"""Seeded Gaussian noise."""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress

from ._measurement import Measurement

# Each block of detectors has a stream of its own, so that all cores can draw at once.
_DETECTORS_PER_STREAM = 64


def add_noise(data: Measurement, level: float = 0.0, seed: int = 0, *, snr_db: float | None = None) -> Measurement:
    """The data plus white Gaussian noise. A seed gives the same noise on every machine.

    Its standard deviation is `level` × the largest magnitude in the data or, with `snr_db`, that many
    decibels below their root mean square.
    """
    noise = WhiteNoise(level, seed, snr_db)
    if not level and snr_db is None:
        return data
    draws = noise.draws(data.values.shape, Progress())
    return noise.added_to(data, noise.yardstick(data), draws)


@dataclass(frozen=True)
class WhiteNoise:
    """The noise of `add_noise`, made in three steps.

    `yardstick` and `draws` do not depend on the amount of noise, so they can be cached while a slider changes it.
    """

    level: float
    seed: int
    snr_db: float | None = None

    def __post_init__(self) -> None:
        checks.non_negative("The noise level", self.level)
        if self.snr_db is not None:
            checks.finite("The signal-to-noise ratio", self.snr_db)
            if self.level:
                raise ValueError("Give the noise either as a level or as snr_db, not as both.")

    def yardstick(self, clean: Measurement) -> float:
        """The size that the amount refers to: the data's peak for a level, and their root mean square for `snr_db`."""
        if self.snr_db is None:
            return peak(clean.values)
        sum_of_squares = np.einsum("ij,ij->", clean.values, clean.values, dtype=float)
        return math.sqrt(sum_of_squares / clean.values.size)

    def draws(self, shape: tuple[int, ...], progress: Progress) -> Array:
        """Standard normal values [detector, sample]. Those of a longer recording begin with those of a shorter one."""
        seed = checks.whole("The seed", self.seed, 0, 2**64)
        detectors, samples = shape
        noise = np.empty(shape, np.float32)

        def draw(part: slice) -> None:
            # NumPy promises an unchanging stream for RandomState, but not for Generator.
            stream = np.random.RandomState(np.random.PCG64([seed, part.start]))
            noise[part] = stream.standard_normal((samples, part.stop - part.start)).T

        parallel.run(draw, parallel.chunks(detectors, _DETECTORS_PER_STREAM), progress)
        return noise

    def added_to(self, data: Measurement, yardstick: float, draws: Array) -> Measurement:
        """The data plus the `draws`, scaled to this amount of the `yardstick`."""
        share = self.level if self.snr_db is None else math.pow(10, -self.snr_db / 20)
        values = np.multiply(draws, share * yardstick, dtype=data.values.dtype)
        values += data.values
        return replace(data, values=values)
