"""A detector's impulse response as a map in time, and its inverse."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import MAX_SAMPLES, require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import ImpulseResponse

from ._spectra import Powers, Split, continued, powers_of
from ._time_maps import TimeMap

_CACHE = Cache(24 * 2**20)
_TRACES_PER_TASK = 64
# A weight between two samples is spread over this many on each side, by a sinc under this Kaiser window.
# Its gain is then right to 1e-4 up to 0.92 of the Nyquist frequency.
_SINC_REACH = 32
_KAISER_BETA = 8.0
# A weight that is nearer to a sample than this share of a step lies on it.
_ON_A_SAMPLE = 1e-6
# A response has settled when all but this share of its energy has passed.
_UNSETTLED_SHARE = 1e-2
# For undoing, traces get this many samples before and after them, and are damped by this many nepers in all.
_LEAD_IN = 8
_CONTINUATION = 32
_DAMPING = 1.5
# No frequency is raised more than this many times as much as the one that the detector hears best.
_HIGHEST_GAIN = 300
# A detector hears a frequency well if its gain there is at least this share of its highest.
_HEARD_WELL = 0.4
# An image is trusted to average the noise of at most this many traces.
_MOST_REDUNDANCY = 16


@dataclass(frozen=True, eq=False)
class Convolution(TimeMap):
    """Sample j becomes Σ taps[k] · sample (j − `first_lag` − k), where samples outside the traces are 0.

    `taps` is [1, tap] for all detectors, or [detector, tap]. `starts_silent` says that nothing was there to record
    before the traces begin. Below the `streak_frequency`, in cycles a sample, the image that undone traces are meant
    for averages their noise. At 0, they are meant for none.
    """

    taps: Array
    first_lag: int
    starts_silent: bool
    streak_frequency: float = 0.0

    @property
    def last_lag(self) -> int:
        return self.first_lag + len(self.taps[0]) - 1

    @property
    def is_shared(self) -> bool:
        return len(self.taps) == 1

    def apply(self, values: Array, progress: Progress) -> Array:
        return self._convolved(values, progress, is_transposed=False)

    def transposed(self, values: Array, progress: Progress) -> Array:
        return self._convolved(values, progress, is_transposed=True)

    def undo(self, values: Array, progress: Progress) -> Array:
        """A Wiener filter, for the powers of the sound and of the noise that the traces show."""
        from scipy import fft

        samples = values.shape[1]
        self._require_overlap(samples)
        height = peak(values)
        if height == 0:
            return values
        scaled = (values / height).astype(np.float32)
        before = 0 if self.starts_silent else _LEAD_IN
        padded = continued(scaled, before, _CONTINUATION)
        reach = min(max(self.last_lag, -self.first_lag), samples)
        period = fft.next_fast_len(2 * padded.shape[1] + reach, real=True)

        # Damping moves the spectrum off the zeros that most detectors have at frequency 0. The inverse then sums up
        # from the start, and does not depend on how the traces go on after their end.
        rate = _DAMPING / padded.shape[1]
        gains = self._gains(period, samples, rate)
        gain_peak = float(np.abs(gains).max())
        powers = powers_of(scaled, period)
        inverse = _wiener_inverse(gains / gain_peak, powers, self._noise_left(period, powers.common_share))
        damping = np.exp(-rate * np.arange(padded.shape[1])).astype(np.float32)
        kept = slice(before, before + samples)
        undone = _filtered(padded * damping, inverse, period, progress)[:, kept] / damping[kept]
        return np.asarray(np.multiply(undone, height / gain_peak, dtype=values.dtype))

    def _noise_left(self, period: int, common_share: float) -> Array:
        """The share of the noise's power at each frequency that the image's sum over detectors leaves."""
        from scipy import fft

        # An image has as many independent views at a frequency as there are half wavelengths round its edge.
        redundancy = self.streak_frequency / (2 * np.maximum(fft.rfftfreq(period), 1 / period))
        return np.asarray(common_share + (1 - common_share) / redundancy.clip(1, _MOST_REDUNDANCY))

    def _convolved(self, values: Array, progress: Progress, *, is_transposed: bool) -> Array:
        from scipy import fft

        samples = values.shape[1]
        reach = min(max(self.last_lag, -self.first_lag), samples)
        period = fft.next_fast_len(samples + reach, real=True)
        gains = self._gains(period, samples)
        return _filtered(values, gains.conj() if is_transposed else gains, period, progress)

    def _gains(self, period: int, samples: int, damping_rate: float = 0.0) -> Array:
        """The real FFT, as [1 or detector, frequency], of the taps that can act within traces of this many samples."""
        from scipy import fft

        require_memory(32 * len(self.taps) * period, "Reduce the samples, or give one response for all detectors.")
        lags = np.arange(self.first_lag, self.last_lag + 1)
        acts = np.abs(lags) < samples
        taps = self.taps[:, acts] * np.exp(-damping_rate * lags[acts])
        lags = lags[acts]
        kernel = np.zeros((len(taps), period))
        kernel[:, lags % period] = taps
        return np.asarray(fft.rfft(kernel))

    def _require_overlap(self, samples: int) -> None:
        energies = (self.taps**2).sum(axis=0)
        lags = np.arange(self.first_lag, self.last_lag + 1)
        if energies[np.abs(lags) < samples].sum() < energies.sum() / 2:
            raise ValueError(
                f"The impulse response shifts the sound by {lags[energies.argmax()]} samples, and the recording has "
                f"only {samples}. Check the response's time step and start time."
            )


def convolution_of(response: ImpulseResponse, time_step: float, start_time: float) -> Convolution:
    """The convolution with the response's frequency response, for traces that are sampled like this."""

    def build() -> Convolution:
        weights = np.atleast_2d(response.values)
        is_used = weights.any(axis=0)
        lags = response.times[is_used] / time_step
        longest_lag = np.abs(lags).max()
        if longest_lag > 2 * MAX_SAMPLES:
            raise ValueError(
                f"The impulse response reaches {longest_lag:.3g} samples of the recording from its time 0. "
                "Check the units of its time step and start time."
            )
        taps, first_lag = _taps_at_samples(weights[:, is_used], lags)
        return Convolution(taps, first_lag, starts_silent=start_time <= 0)

    return _CACHE.get((response, time_step, start_time <= 0), build)


def settling_time(response: ImpulseResponse) -> float:
    """The delay by which nearly all of the response has passed."""
    energy = np.cumsum((np.atleast_2d(response.values / peak(response.values)) ** 2).sum(axis=0))
    return float(response.times[np.searchsorted(energy, (1 - _UNSETTLED_SHARE) * energy[-1])])


def _taps_at_samples(weights: Array, lags: Array) -> tuple[Array, int]:
    """Taps [detector, tap] at whole lags that act as the `weights` at their rising `lags` do, and their first lag."""
    from scipy import sparse, special

    nearest = np.round(lags).astype(int)
    if np.abs(lags - nearest).max() < _ON_A_SAMPLE:
        places = nearest[:, None]
        shares = np.ones(places.shape)
    else:
        places = nearest[:, None] + np.arange(-_SINC_REACH, _SINC_REACH + 1)
        offsets = places - lags[:, None]
        window = special.i0(_KAISER_BETA * np.sqrt(1 - (offsets / (_SINC_REACH + 1)) ** 2)) / special.i0(_KAISER_BETA)
        shares = np.sinc(offsets) * window
    first_lag = int(places.min())
    require_memory(16 * len(weights) * (int(places.max()) - first_lag), "Check the impulse response's time step.")
    sources = np.repeat(np.arange(len(lags)), places.shape[1])
    spreading = sparse.csr_array((shares.ravel(), (places.ravel() - first_lag, sources)))
    return np.asarray(spreading @ weights.T).T, first_lag


def _wiener_inverse(gains: Array, powers: Powers, noise_left: Array) -> Array:
    """The filter that undoes `gains` [1 or detector, frequency], whose peak is 1, if `noise_left` of the noise counts.

    The best one lies between the Wiener filters for the cautious and for the hopeful estimate of the noise. Within
    that range, it inverts what the detector hears well, and drops the rest.
    """
    from scipy import ndimage

    squared_gains = np.abs(gains) ** 2
    # The recorded power is a mean over detectors and nearby frequencies, so it is compared with the same mean.
    mean_squared_gain = ndimage.gaussian_filter1d(squared_gains.mean(axis=0), powers.smoothing, mode="mirror")
    damped_squares = squared_gains + (2 * _HIGHEST_GAIN) ** -2

    def wiener_weights(split: Split) -> Array:
        noise = split.noise * noise_left * mean_squared_gain
        return np.asarray(split.sound / (split.sound * damped_squares + noise + math.ulp(0)))

    plain_weights = 1 / np.maximum(squared_gains, _HEARD_WELL**2)
    weights = np.maximum(wiener_weights(powers.cautious), np.minimum(plain_weights, wiener_weights(powers.hopeful)))
    return np.asarray(gains.conj() * weights)


def _filtered(values: Array, gains: Array, period: int, progress: Progress) -> Array:
    """The traces with their spectrum over `period` samples multiplied by `gains` [1 or detector, frequency]."""
    from scipy import fft

    result = np.empty(values.shape, np.result_type(values, np.float32))
    gains = gains.astype(np.result_type(result, np.complex64))
    gains = np.broadcast_to(gains, (len(values), gains.shape[1]))

    def fill(rows: slice) -> None:
        spectra = fft.rfft(values[rows], period) * gains[rows]
        result[rows] = fft.irfft(spectra, period)[:, : values.shape[1]]

    parallel.run(fill, parallel.chunks(len(values), _TRACES_PER_TASK), progress)
    return result
