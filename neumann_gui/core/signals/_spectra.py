"""How strong the sound and the noise in some traces are at each frequency, read off the traces themselves.

Noise goes on all the time, and sound comes and goes. So the noise is what the quietest stretch of each trace holds,
whatever its colour. Traces are [detector, sample], and powers are variances: white noise has its own at each frequency.
"""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array

# About this many detectors are enough for the mean powers.
_DETECTORS_TO_LOOK_AT = 192
# A stretch is this share of the recording, within these numbers of samples.
_STRETCH_SHARE = 1 / 12
_SHORTEST_STRETCH, _LONGEST_STRETCH = 16, 192
# A stretch with a greater share of exact zeros was muted, and says nothing of the noise.
_MUTED_SHARE = 0.25
# A stretch may be the quiet one if it has at most this many times the power of its trace's quietest.
_NEARLY_AS_QUIET = 8
# Power counts as sound from this share above the noise, and this many standard errors of the noise's estimate more.
_NOISE_MARGIN = 0.15
_STANDARD_ERRORS = 3.0
# The peaks of the sound's spectrum may be this many times as high as the short stretches show them.
_PEAK_OVER_STRETCH = 4
# Whole traces fade in and out over this share of their length, and their spectra are smoothed over at least this
# many of their own frequencies, or as many as make this number of independent values.
_FADE_SHARE = 0.08
_LEAST_SMOOTHING = 0.7
_VALUES_TO_AVERAGE = 100
# Rounding and the simulation's own errors count as noise of this share of the strongest power.
_NOISE_FLOOR = 1e-8


@dataclass(frozen=True, eq=False)
class Powers:
    """The mean powers at the frequencies of a real FFT."""

    sound: Array
    noise: Array
    # [sample], the power of the sound over time, with the mean 1.
    envelope: Array
    # The standard deviation of the Gaussian that has smoothed the sound's spectrum, in steps between frequencies.
    smoothing: float


def powers_of(values: Array, period: int) -> Powers:
    """The powers for an FFT of `period` samples, which is no shorter than the traces. These must not be all zero."""
    from scipy import fft, ndimage

    is_live = values.any(axis=1)
    stride = math.ceil(is_live.sum() / _DETECTORS_TO_LOOK_AT)
    traces = values[np.flatnonzero(is_live)[::stride]].astype(float)
    count, samples = traces.shape

    length = min(samples, int(np.clip(_STRETCH_SHARE * samples, _SHORTEST_STRETCH, _LONGEST_STRETCH)))
    stretches = _stretches(traces, length)
    window = np.sin(np.pi * (np.arange(length) + 0.5) / length) ** 2
    quiet = _quiet_stretches(stretches, window)
    noise = _mean_power(quiet, window, period)
    # Few detectors give a rough estimate, and noise that is taken for sound would be amplified.
    threshold = noise * (1 + _NOISE_MARGIN + _STANDARD_ERRORS / math.sqrt(count))

    smoothing = max(_LEAST_SMOOTHING, _VALUES_TO_AVERAGE / count / math.sqrt(4 * math.pi))
    smoothing = min(smoothing, max(_LEAST_SMOOTHING, samples / 100)) * period / samples
    whole_power = (np.abs(fft.rfft(traces * _fade(samples), period)) ** 2).mean(axis=0) / samples
    whole_power = ndimage.gaussian_filter1d(whole_power, smoothing, mode="mirror")
    # A hum stands out of the smooth spectrum of the noise, but is no louder in other stretches than in the quiet ones.
    stretch_power = _mean_power(stretches.reshape(-1, length), window, period)
    sound = np.minimum(whole_power - threshold, _PEAK_OVER_STRETCH * (stretch_power - noise * (1 + _NOISE_MARGIN)))

    over_time = ndimage.gaussian_filter1d((traces**2).mean(axis=0), length / 2)
    envelope = np.maximum(over_time - noise.mean(), 0) + 1e-3 * over_time.mean()
    noise += _NOISE_FLOOR * whole_power.max()
    return Powers(np.maximum(sound, 0), noise, envelope / envelope.mean(), smoothing)


def continued(values: Array, before: int, after: int) -> Array:
    """The traces with more samples that fade to zero, so that a filter meets no step at their ends.

    The end is continued by point reflection, which keeps the slope. The start is mirrored, since a point reflection
    turns one sample's noise into an offset, which an inverse filter would carry through the whole trace.
    """
    padded = np.pad(values, ((0, 0), (0, after)), "reflect", reflect_type="odd")
    padded = np.pad(padded, ((0, 0), (before, 0)), "reflect")
    padded[:, :before] *= _rise(before)
    padded[:, padded.shape[1] - after :] *= _rise(after)[::-1]
    return padded


def _rise(samples: int) -> Array:
    """A smooth step from 0 to 1."""
    return np.asarray(np.sin(np.pi / 2 * (np.arange(samples) + 0.5) / max(samples, 1)) ** 2)


def _fade(samples: int) -> Array:
    """A window that is 1 but for its ends."""
    rise = _rise(int(_FADE_SHARE * samples))
    return np.concatenate([rise, np.ones(samples - 2 * len(rise)), rise[::-1]])


def _stretches(traces: Array, length: int) -> Array:
    """Stretches that overlap by half or more, from the first sample to the last, as [detector, stretch, sample]."""
    last_start = traces.shape[1] - length
    starts = np.linspace(0, last_start, math.ceil(2 * last_start / length) + 1).round().astype(int)
    return np.asarray(traces[:, starts[:, None] + np.arange(length)])


def _quiet_stretches(stretches: Array, window: Array) -> Array:
    """A stretch of each trace that holds as little sound as any, as [detector, sample]."""
    loudness = stretches**2 @ window**2
    is_muted = (stretches == 0).mean(axis=2) > _MUTED_SHARE
    own_loudness = np.where(is_muted, np.inf, loudness)
    is_candidate = own_loudness <= _NEARLY_AS_QUIET * own_loudness.min(axis=1, keepdims=True)
    # The neighbours choose, since a trace's own quietest stretch is the one whose noise happens to be low.
    nearby_loudness = sum(np.roll(loudness, shift, axis=0) for shift in (-2, -1, 1, 2))
    chosen = np.where(is_candidate, nearby_loudness, np.inf).argmin(axis=1)
    return np.asarray(stretches[np.arange(len(stretches)), chosen])


def _mean_power(stretches: Array, window: Array, period: int) -> Array:
    """The mean power of stretches [stretch, sample] at the frequencies of a real FFT of `period` samples."""
    from scipy import fft

    length = len(window)
    coarse_power = (np.abs(fft.rfft(stretches * window, 2 * length)) ** 2).mean(axis=0) / (window @ window)
    # The autocorrelation is short, so it gives the power at all the frequencies between.
    correlation = fft.irfft(coarse_power)[:length]
    return np.asarray(np.maximum(2 * fft.rfft(correlation, period).real - correlation[0], 0))
