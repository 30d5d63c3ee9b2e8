"""How strong the sound and the noise in some traces are at each frequency, read off the traces themselves.

Noise goes on all the time, and sound comes and goes. So the noise is what the quietest stretch of each trace holds,
whatever its colour. Traces are [detector, sample], and powers are variances: white noise has its own at each frequency.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

# The mean powers are taken over at most this many detectors, and over fewer if they have this many values together.
_MOST_DETECTORS, _FEWEST_DETECTORS = 192, 64
_VALUES_TO_LOOK_AT = 150_000
# A stretch is this share of the recording, within these numbers of samples.
_STRETCH_SHARE = 1 / 12
_SHORTEST_STRETCH, _LONGEST_STRETCH = 16, 192
# A brief silence is this many times shorter than a stretch, but has this many samples at least.
_STRETCH_OVER_SILENCE = 4
_SHORTEST_SILENCE = 6
# A stretch with a greater share of exact zeros was muted, and says nothing of the noise.
_MUTED_SHARE = 0.25
# A stretch may be the quiet one if it has at most this many times the power of its trace's quietest.
_NEARLY_AS_QUIET = 8
# Power counts as sound from this share above the noise, and this many standard errors of the noise's estimate more.
_NOISE_MARGIN = 0.15
_STANDARD_ERRORS = 3.0
# Noise that all traces share is not averaged at all, so this many times its power is set aside too.
_COMMON_NOISE_MARGIN = 8
# Noise may be up to this many times as strong as in the quiet stretches. That is judged in this many bands.
_MOST_UNSTEADINESS = 6
_BANDS = 6
# Noise is common only if it is so in this many of the weakest bands. The sound of a round object may be, in one.
_WEAK_BANDS = 3
# What sound there is in the weakest band makes the traces count up to this many times fewer, though none is noisier.
_UNEVENNESS_OF_SOUND = 2
# The sound is taken to have at least this share of the mean power at all times.
_LEAST_ENVELOPE = 1e-3
# The peaks of the sound's spectrum may be this many times as high as the short stretches show them.
_PEAK_OVER_STRETCH = 4
# Whole traces fade in and out over this share of their length, and their spectra are smoothed over at least this
# many of their own frequencies, or as many as make this number of independent values, up to this share of the samples.
_FADE_SHARE = 0.08
_LEAST_SMOOTHING = 0.7
_VALUES_TO_AVERAGE = 100
_WIDEST_SMOOTHING = 0.01
# Rounding and the simulation's own errors count as noise of this share of the strongest power.
_NOISE_FLOOR = 1e-8


class Split(NamedTuple):
    """The traces' mean power at the frequencies of a real FFT, split in two."""

    sound: Array
    noise: Array


class _NoiseAmongTraces(NamedTuple):
    # The share of the noise that all traces have in common, such as interference.
    common_share: float
    # How many equally noisy traces would give as steady a mean. A few loud channels make that fewer than there are.
    effective_count: float


@dataclass(frozen=True, eq=False)
class Powers:
    """What the traces tell of their sound and their noise."""

    # Here all that may be noise counts as noise. It says how far a frequency can safely be raised.
    cautious: Split
    # Here only white noise counts. It says how far a frequency can safely be lowered.
    hopeful: Split
    # The share of the noise that all traces have in common.
    common_share: float
    # [sample], the power of the sound over time, with the mean 1.
    envelope: Array
    # The standard deviation of the Gaussian that has smoothed the sound's spectrum, in steps between frequencies.
    smoothing: float


def powers_of(values: Array, period: int) -> Powers:
    """The powers for an FFT of `period` samples, which is no shorter than the traces. These must not be all zero."""
    from scipy import fft, ndimage

    live = np.flatnonzero(values.any(axis=1))
    wanted = np.clip(_VALUES_TO_LOOK_AT / values.shape[1], _FEWEST_DETECTORS, _MOST_DETECTORS)
    traces = values[live[:: math.ceil(len(live) / wanted)]].astype(float)
    count, samples = traces.shape

    smoothing = max(_LEAST_SMOOTHING, _VALUES_TO_AVERAGE / count / math.sqrt(4 * math.pi))
    smoothing = min(smoothing, max(_LEAST_SMOOTHING, _WIDEST_SMOOTHING * samples)) * period / samples
    whole_power = (np.abs(fft.rfft(traces * _fade(samples), period)) ** 2).mean(axis=0) / samples
    whole_power = ndimage.gaussian_filter1d(whole_power, smoothing, mode="mirror")
    floor = _NOISE_FLOOR * whole_power.max()

    length = min(samples, int(np.clip(_STRETCH_SHARE * samples, _SHORTEST_STRETCH, _LONGEST_STRETCH)))
    stretches = _stretches(traces, length)
    quiet = _quiet_stretches(stretches)
    # An object that comes near the detectors leaves only a brief silence. Its spectrum is smooth, and flattens peaks.
    brief_length = min(length, max(_SHORTEST_SILENCE, length // _STRETCH_OVER_SILENCE))
    brief_power = _mean_power(_quiet_stretches(_stretches(traces, brief_length)), period)
    quiet_power = np.minimum(_mean_power(quiet, period), brief_power * length / brief_length)
    quiet_bands = _band_powers(quiet)
    usual_bands = np.median(_band_powers(stretches), axis=0)
    noise = quiet_power * _unsteadiness(usual_bands, quiet_bands)

    # Noise that is taken for sound would be amplified. Its estimate is rough where few traces have noise of their own.
    common_share, effective_count = _noise_among(traces)
    margin = 1 + _NOISE_MARGIN + _STANDARD_ERRORS / math.sqrt(effective_count)
    common_noise = common_share * np.maximum(noise, usual_bands.min())
    threshold = margin * noise + _COMMON_NOISE_MARGIN * common_noise
    # A hum stands out of the smooth spectrum of the noise, but is no louder in other stretches than in the quiet ones.
    sound_in_stretches = _mean_power(stretches.reshape(-1, length), period) - noise * (1 + _NOISE_MARGIN)
    sound = np.minimum(whole_power - threshold, _PEAK_OVER_STRETCH * sound_in_stretches)
    cautious = Split(np.maximum(sound, 0), noise + floor)

    white_noise = min(quiet_bands.min(), noise.max())
    hopeful = Split(np.maximum(whole_power - white_noise, 0), np.full_like(noise, white_noise + floor))

    over_time = ndimage.gaussian_filter1d((traces**2).mean(axis=0), length / 2)
    envelope = np.maximum(over_time - quiet_power.mean(), 0) + _LEAST_ENVELOPE * over_time.mean()
    return Powers(cautious, hopeful, common_share, envelope / envelope.mean(), smoothing)


def _unsteadiness(usual_power: Array, quiet_power: Array) -> float:
    """How many times as strong the noise usually is as in the quiet stretches, as under a gain that grows with time.

    Both powers are [band], and the answer is in the band which has the least sound.
    """
    is_above_floor = quiet_power > _NOISE_FLOOR * usual_power.max()
    if not is_above_floor.any():
        return 1.0
    ratios = usual_power[is_above_floor] / quiet_power[is_above_floor]
    return float(np.clip(ratios.min(), 1, _MOST_UNSTEADINESS))


def _band_powers(stretches: Array) -> Array:
    """The power of stretches [detector, ..., sample] in a few wide bands, as [..., band]."""
    from scipy import fft

    window = _hann(stretches.shape[-1])
    power = (np.abs(fft.rfft(stretches * window)) ** 2).mean(axis=0) / (window @ window)
    bands = np.array_split(power, min(_BANDS, power.shape[-1]), axis=-1)
    return np.stack([band.mean(axis=-1) for band in bands], axis=-1)


def _noise_among(traces: Array) -> _NoiseAmongTraces:
    """Judged in the bands that have the least power, and so the least sound."""
    # [detector, band]
    powers = _band_powers(traces[np.newaxis]) + math.ulp(0)
    mean_powers = powers.mean(axis=0)
    weak_bands = np.argsort(mean_powers)[:_WEAK_BANDS]
    common_shares = _band_powers(traces.mean(axis=0, keepdims=True)) / mean_powers
    noise = powers[:, weak_bands[0]]
    effective_count = 1 / ((noise / noise.sum()) ** 2).sum()
    effective_count = min(_UNEVENNESS_OF_SOUND * effective_count, len(traces))
    return _NoiseAmongTraces(float(common_shares[weak_bands].min()), float(effective_count))


def continued(values: Array, before: int, after: int) -> Array:
    """The traces with more samples that fade to zero, so that a filter meets no step at their ends.

    The end is continued by point reflection, which keeps the slope. The start only holds its value, since an inverse
    filter would carry reflected sound through the whole trace.
    """
    padded = np.pad(values, ((0, 0), (0, after)), "reflect", reflect_type="odd")
    padded = np.pad(padded, ((0, 0), (before, 0)), "edge")
    padded[:, :before] *= _rise(before)
    padded[:, padded.shape[1] - after :] *= _rise(after)[::-1]
    return padded


def _rise(samples: int) -> Array:
    """A smooth step from 0 to 1."""
    return np.asarray(np.sin(np.pi / 2 * (np.arange(samples) + 0.5) / max(samples, 1)) ** 2)


def _hann(samples: int) -> Array:
    return np.asarray(np.sin(np.pi * (np.arange(samples) + 0.5) / samples) ** 2)


def _fade(samples: int) -> Array:
    """A window that is 1 but for its ends."""
    rise = _rise(int(_FADE_SHARE * samples))
    return np.concatenate([rise, np.ones(samples - 2 * len(rise)), rise[::-1]])


def _stretches(traces: Array, length: int) -> Array:
    """Stretches that overlap by half or more, from the first sample to the last, as [detector, stretch, sample]."""
    last_start = traces.shape[1] - length
    starts = np.linspace(0, last_start, math.ceil(2 * last_start / length) + 1).round().astype(int)
    return np.asarray(traces[:, starts[:, None] + np.arange(length)])


def _quiet_stretches(stretches: Array) -> Array:
    """A stretch of each trace that holds as little sound as any, as [detector, sample]."""
    weights = _hann(stretches.shape[2]) ** 2
    # The slope counts as much as the value, or a drift would make the place where it crosses zero the quietest.
    loudness = np.sqrt((stretches**2 @ weights) * (np.gradient(stretches, axis=2) ** 2 @ weights))
    is_muted = (stretches == 0).mean(axis=2) > _MUTED_SHARE
    own_loudness = np.where(is_muted, np.inf, loudness)
    is_candidate = own_loudness <= _NEARLY_AS_QUIET * own_loudness.min(axis=1, keepdims=True)
    # The neighbours choose, since a trace's own quietest stretch is the one whose noise happens to be low.
    nearby_loudness = sum(np.roll(loudness, shift, axis=0) for shift in (-2, -1, 1, 2))
    chosen = np.where(is_candidate, nearby_loudness, np.inf).argmin(axis=1)
    return np.asarray(stretches[np.arange(len(stretches)), chosen])


def _mean_power(stretches: Array, period: int) -> Array:
    """The mean power of stretches [stretch, sample] at the frequencies of a real FFT of `period` samples."""
    from scipy import fft

    length = stretches.shape[1]
    window = _hann(length)
    coarse_power = (np.abs(fft.rfft(stretches * window, 2 * length)) ** 2).mean(axis=0) / (window @ window)
    # The autocorrelation is short, so it gives the power at all the frequencies between.
    correlation = fft.irfft(coarse_power)[:length]
    return np.asarray(np.maximum(2 * fft.rfft(correlation, period).real - correlation[0], 0))
