"""Seeded Gaussian noise."""

import math
from dataclasses import dataclass, replace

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
    noise = WhiteNoise(level, seed, snr_db)
    if not level and snr_db is None:
        return data
    return noise.added_to(data, noise.yardstick(data), noise.draws(data.values.shape, Progress()))


@dataclass(frozen=True)
class WhiteNoise:
    """`add_noise` in three steps, so that a slider can keep the two that do not depend on the amount."""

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
        """The size of the data that the amount refers to."""
        if self.snr_db is None:
            return peak(clean.values)
        return math.sqrt(np.einsum("ij,ij->", clean.values, clean.values, dtype=float) / clean.values.size)

    def draws(self, shape: tuple[int, ...], progress: Progress) -> Array:
        """Standard normal values. Those of a longer recording begin with those of a shorter one."""
        seed = checks.whole("The seed", self.seed, 0, 2**64)
        noise = np.empty(shape, np.float32)

        def draw(part: slice) -> None:
            # NumPy promises an unchanging stream for RandomState, but not for Generator.
            stream = np.random.RandomState(np.random.PCG64([seed, part.start]))
            noise[part] = stream.standard_normal((shape[1], part.stop - part.start)).T

        parallel.run(draw, parallel.chunks(shape[0], _BLOCK), progress)
        return noise

    def added_to(self, data: Measurement, yardstick: float, draws: Array) -> Measurement:
        share = self.level if self.snr_db is None else math.pow(10, -self.snr_db / 20)
        values = np.multiply(draws, share * yardstick, dtype=data.values.dtype)
        values += data.values
        return replace(data, values=values)
