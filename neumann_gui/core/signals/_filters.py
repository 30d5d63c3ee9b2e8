"""The filters that a measurement can have passed through, and filtering with no phase shift."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition

from ._time_maps import TimeMap

_TRACES_PER_TASK = 64


class Filter(ABC):
    """Something that has acted on a measurement in time, stated in physical units and so for any sampling."""

    # Noise arises in the detectors' electronics, so only the filters that come after those act on it.
    acts_on_noise: ClassVar[bool]

    @abstractmethod
    def time_map(self, acquisition: Acquisition) -> TimeMap:
        """What the filter does to traces that are sampled as in this acquisition."""


@dataclass(frozen=True)
class DetectorBand(Filter):
    """A Gaussian frequency response that is 1 at `center` and has the full `width` at half maximum."""

    center: float
    width: float

    acts_on_noise = False

    @classmethod
    def from_bandwidth(cls, center_frequency: float, bandwidth: float) -> Self:
        """The band whose width is `bandwidth` times its centre frequency. Both must be positive."""
        center = checks.positive("The centre frequency", center_frequency)
        return cls(center, checks.positive("The bandwidth", bandwidth) * center)

    def __call__(self, frequency: Array) -> Array:
        """The gain at each frequency."""
        half_widths_off = 2 * (frequency - self.center) / self.width
        return np.asarray(0.5 ** (half_widths_off**2))

    def time_map(self, acquisition: Acquisition) -> TimeMap:
        return ZeroPhaseFilter(self, acquisition.time_step)


@dataclass(frozen=True)
class BandPass(Filter):
    """A Butterworth filter, run both ways, that halves the amplitude at `low` and at `high`. `low` may be 0."""

    low: float
    high: float

    acts_on_noise = True

    def __call__(self, frequency: Array) -> Array:
        """The gain at each frequency."""
        high_pass = 1 - 1 / (1 + (frequency / self.low) ** 4) if self.low else 1.0
        return np.asarray(high_pass / (1 + (frequency / self.high) ** 8))

    def time_map(self, acquisition: Acquisition) -> TimeMap:
        return ZeroPhaseFilter(self, acquisition.time_step)


@dataclass(frozen=True)
class ZeroPhaseFilter(TimeMap):
    """Multiplies the spectrum by the real `gain(frequency)`. Frequencies are in cycles per unit of `time_step`.

    It works by a cosine transform, which mirrors each trace at its ends, so nothing wraps around.
    """

    gain: Callable[[Array], Array]
    time_step: float

    def apply(self, values: Array, progress: Progress) -> Array:
        samples = values.shape[1]
        gains = self._gains(samples)
        result = np.empty_like(values)

        def fill(rows: slice) -> None:
            padded = np.pad(values[rows], ((0, 0), (0, len(gains) - samples)), "reflect")
            result[rows] = _scale_cosines(padded, gains)[:, :samples]

        parallel.run(fill, parallel.chunks(len(values), _TRACES_PER_TASK), progress)
        return result

    def transposed(self, values: Array, progress: Progress) -> Array:
        samples = values.shape[1]
        gains = self._gains(samples)
        padding = len(gains) - samples
        # The sample that `apply` copies to each place of the padding.
        mirrored = np.pad(np.arange(samples), (0, padding), "reflect")[samples:]
        # The transform counts its two end samples half. Apart from those weights, it is symmetric.
        weights = np.ones(len(gains), values.dtype)
        weights[[0, -1]] = 0.5
        result = np.empty_like(values)

        def fill(rows: slice) -> None:
            padded = np.pad(values[rows], ((0, 0), (0, padding)))
            padded = _scale_cosines(padded / weights, gains) * weights
            result[rows] = padded[:, :samples]
            for place, sample in enumerate(mirrored, start=samples):
                result[rows, sample] += padded[:, place]

        parallel.run(fill, parallel.chunks(len(values), _TRACES_PER_TASK), progress)
        return result

    def _gains(self, samples: int) -> Array:
        """The gain of each cosine, for traces that are padded to the next length at which the transform is fast."""
        from scipy import fft

        intervals = fft.next_fast_len(samples, real=True)
        frequencies = np.arange(intervals + 1) / (2 * intervals * self.time_step)
        return self.gain(frequencies)


def _scale_cosines(values: Array, gains: Array) -> Array:
    """The traces with each term of their cosine series multiplied by its gain."""
    from scipy import fft

    spectrum = fft.dct(values, type=1)
    spectrum *= gains.astype(spectrum.dtype)
    return np.asarray(fft.idct(spectrum, type=1))
