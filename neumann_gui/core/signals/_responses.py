"""Zero-phase frequency responses, and applying them to traces."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress


@dataclass(frozen=True)
class DetectorBand:
    """A Gaussian that is 1 at `center` and has the full `width` at half maximum."""

    center: float
    width: float

    def __call__(self, frequency: Array) -> Array:
        return np.asarray(0.5 ** ((2 * (frequency - self.center) / self.width) ** 2))


@dataclass(frozen=True)
class BandPass:
    """A Butterworth filter, run both ways, that halves the amplitude at `low` and at `high`."""

    low: float
    high: float

    def __call__(self, frequency: Array) -> Array:
        high_pass = 1 - 1 / (1 + (frequency / self.low) ** 4) if self.low else 1.0
        return np.asarray(high_pass / (1 + (frequency / self.high) ** 8))


def filtered(values: Array, time_step: float, response: Callable[[Array], Array], progress: Progress) -> Array:
    """A cosine transform mirrors each trace at its ends, so nothing wraps around."""
    from scipy import fft

    samples = values.shape[1]
    length = fft.next_fast_len(samples, real=True) + 1
    gains = response(np.arange(length) / (2 * (length - 1) * time_step))
    result = np.empty_like(values)

    def fill(part: slice) -> None:
        spectrum = fft.dct(np.pad(values[part], ((0, 0), (0, length - samples)), "reflect"), 1)
        spectrum *= gains.astype(spectrum.dtype)
        result[part] = fft.idct(spectrum, 1)[:, :samples]

    parallel.run(fill, parallel.chunks(len(values), 64), progress)
    return result


def thinned(values: Array, stride: int) -> Array:
    """Every `stride`-th sample, after a low-pass. Twelve lobes under this Kaiser window keep its ripple below 1e-5."""
    reach = 12 * stride
    low_pass = np.sinc(np.arange(-reach, reach + 1) / stride) * np.kaiser(2 * reach + 1, 11.0)
    padded = np.pad(values, ((0, 0), (reach, reach)), "reflect", reflect_type="odd")
    windows = np.lib.stride_tricks.sliding_window_view(padded, len(low_pass), axis=1)[:, ::stride]
    return np.asarray(np.einsum("dsk,k->ds", windows, (low_pass / low_pass.sum()).astype(values.dtype)))
