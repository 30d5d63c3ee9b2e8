"""Attenuation as a map in time, and its inverse.

Sound that has travelled for the time τ has the spectrum exp(iωτ) without a loss, and ω/w · exp(iwτ) with it, where
w = c·κ(ω). That holds in the plane and in space, and for the normal derivative too. So the loss is a matrix whose
row for τ is the inverse transform of that spectrum. Times are in samples here, and frequencies in radians a sample.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.progress import Progress
from neumann_gui.core.medium import Attenuation

from ._spectra import Powers, continued, powers_of
from ._strips import Strip, add_product, batches_of_rows
from ._time_maps import TimeMap

_CACHE = Cache(24 * 2**20)
# Samples cannot hold a phase at the Nyquist frequency. So the dispersion fades out round this frequency, over this
# width, and then rings for this many samples.
_FADE_FREQUENCY = 0.93 * math.pi
_FADE_WIDTH = 0.025 * math.pi
_RINGING = 56
# What arrives ahead of its time is neglected once it is this many nepers down.
_NEGLIGIBLE_NEPERS = 10
# Spectra are taken above the real axis, which damps the tail that wraps round an FFT's period by this many nepers.
_DAMPING = 5.0
_DAMPING_FOR_UNDOING = 1.5
# Exponents are kept above this, since products with denormal numbers are very slow.
_LOWEST_EXPONENT = -20.0
# Exponentials are products of two tables, of which one has this many rows.
_TABLE_ROWS = 16
# For undoing, traces are continued by this many samples, and no frequency is raised more than this many times.
_CONTINUATION = 32
_HIGHEST_GAIN = 100
# The inverse filter is cut off this share of the recording past its middle, but no sooner than this many samples.
_REACH_SHARE = 1 / 8
_LEAST_REACH = 128
# The streaks of sources near the edge of the field enter it from this share of the streak frequency on.
_STREAK_ONSET = 0.75
# At a generous guess, an image averages the noise of this many traces at the streak frequency, and at most of the
# second number. Too low a guess would smooth away sound that no single trace shows.
_REDUNDANCY_AT_STREAKS = 8
_MOST_REDUNDANCY = 256


class _Spectrum(NamedTuple):
    """The complex frequencies ω of a damped real FFT of `period` samples, and w at each."""

    period: int
    lossless: Array
    lossy: Array

    @property
    def damping_rate(self) -> float:
        return float(self.lossless[0].imag)


class _Restoration(NamedTuple):
    """The exact inverse is factor · exp(−iwτ). Before the loss, sound over noise is signal_to_noise · envelope(τ)."""

    spectrum: _Spectrum
    # [frequency]
    factor: Array
    signal_to_noise: Array
    # The share of the sound's power that the image gets in its place, and not as streaks.
    share_in_place: Array
    # The share of the image's power that may be sound, and not noise.
    sound_share: Array
    # [sample]
    envelope: Array
    # A restored sample depends on this many later ones.
    reach: int


@dataclass(frozen=True)
class Loss(TimeMap):
    """The `attenuation` of traces whose sample j is taken at `start_time` + j · `time_step`.

    Sound outside the traces counts as 0. Samples before the pulse are left as they are.
    Above the `streak_frequency`, the detectors are too few for the image that the undone traces are meant for.
    """

    attenuation: Attenuation
    sound_speed: float
    time_step: float
    start_time: float
    streak_frequency: float = math.inf

    def apply(self, values: Array, progress: Progress) -> Array:
        return self._multiplied(values, progress, is_transposed=False)

    def transposed(self, values: Array, progress: Progress) -> Array:
        return self._multiplied(values, progress, is_transposed=True)

    def undo(self, values: Array, progress: Progress) -> Array:
        """Takes back the dispersion, and raises each frequency at each time as a Wiener filter would.

        An image averages the noise of many traces, so its best gain is higher than that for one trace. A frequency is
        therefore lowered only as far as noise must rule the image too, and by at most half the decibels of its loss.
        That outweighs the noise which the dispersion's inverse stirs up, and vanishes with the loss.
        """
        recorded = values[:, self._first_sample :]
        height = peak(recorded)
        if height == 0 or recorded.shape[1] < 2:
            return values
        scaled = (recorded / height).astype(np.float32)
        samples = scaled.shape[1]
        before = min(_CONTINUATION, int(self._first_time))
        padded = continued(scaled, before, _CONTINUATION)
        length = padded.shape[1]
        restoration = self._restoration(scaled, length)

        undone = np.zeros_like(scaled)
        build = partial(self._inverse_strip, restoration, before, length)
        batches = batches_of_rows(samples, restoration.spectrum.period)
        for batch, part in zip(batches, progress.split([1] * len(batches)), strict=True):
            strips = parallel.run(build, batch, part.part(0, 0.5))
            add_product(undone, padded, strips, part.part(0.5, 1), is_transposed=True)
        result = values.copy()
        np.multiply(undone, height, out=result[:, self._first_sample :], dtype=result.dtype)
        return result

    def lead(self, samples: int) -> int:
        """How many samples ahead of its time the sound at the end of traces of this length can be heard.

        High frequencies are faster than `sound_speed`. The bound is Chernoff's, from w on the imaginary axis.
        """
        last_time = max(self.start_time / self.time_step + samples, 0)
        rates = np.geomspace(1e-5, math.pi, 200)
        growth = (rates - self._lossy_frequencies(1j * rates).imag) * last_time
        return _RINGING + max(0, math.ceil(((growth + _NEGLIGIBLE_NEPERS) / rates).min()))

    @property
    def _first_sample(self) -> int:
        """The first sample that is not before the pulse."""
        return max(0, math.ceil(round(-self.start_time / self.time_step, 6)))

    @property
    def _first_time(self) -> float:
        return max(0.0, self.start_time / self.time_step + self._first_sample)

    def _lossy_frequencies(self, frequencies: Array) -> Array:
        wavenumbers = self.attenuation.wavenumbers(frequencies / self.time_step, self.sound_speed)
        return wavenumbers * (self.sound_speed * self.time_step)

    def _faded_frequencies(self, frequencies: Array) -> Array:
        """w, which near the Nyquist frequency goes over into a loss without dispersion."""
        from scipy import special

        kept = special.erfc((frequencies - _FADE_FREQUENCY) / _FADE_WIDTH) / 2
        top_loss = self._lossy_frequencies(np.array([_FADE_FREQUENCY + _FADE_WIDTH])).imag
        return np.asarray(kept * self._lossy_frequencies(frequencies) + (1 - kept) * (frequencies + 1j * top_loss))

    def _spectrum(self, least_period: int, damping: float) -> _Spectrum:
        from scipy import fft

        period = fft.next_fast_len(least_period, real=True)
        lossless = math.tau * fft.rfftfreq(period) + 1j * damping / period
        lossy = self._faded_frequencies(lossless)
        if not lossy[0].imag > lossless[0].imag / 2:
            raise ValueError(
                "The attenuation is so strong that no wave within this recording would travel a wavelength. "
                "Check the units of its decibels and its frequency."
            )
        return _Spectrum(period, lossless, lossy)

    def _multiplied(self, values: Array, progress: Progress, *, is_transposed: bool) -> Array:
        first = self._first_sample
        result = np.zeros(values.shape, np.result_type(values, np.float32))
        result[:, :first] = values[:, :first]
        samples = values.shape[1] - first
        if samples <= 0:
            return result
        lead = min(self.lead(values.shape[1]), 4 * (samples + _RINGING))
        spectrum = self._spectrum(samples + 2 * lead, _DAMPING)
        build = partial(self._strip, spectrum, samples, lead)
        batches = batches_of_rows(samples, spectrum.period)
        for batch, part in zip(batches, progress.split([1] * len(batches)), strict=True):
            strips = _CACHE.get((self, samples, batch[0].start), partial(parallel.run, build, batch, part.part(0, 0.3)))
            add_product(result[:, first:], values[:, first:], strips, part.part(0.3, 1), is_transposed=is_transposed)
        return result

    def _strip(self, spectrum: _Spectrum, samples: int, lead: int, rows: slice) -> Strip:
        """Rows of the matrix [sample before, sample after], counted from the first sample after the pulse."""
        from scipy import fft

        period, lossless, lossy = spectrum
        # The inverse transform begins at the first column that these rows reach.
        columns = slice(max(0, rows.start - lead), samples)
        first_exponent = 1j * lossy * (self._first_time + rows.start) - 1j * lossless * (
            self._first_time + columns.start
        )
        spectra = _exponentials(first_exponent + np.log(lossless / lossy), 1j * lossy, rows.stop - rows.start)
        width = columns.stop - columns.start
        # NumPy's transform has the other sign of ω.
        damped = fft.irfft(np.conj(spectra, out=spectra), period)[:, :width]
        return Strip(rows, columns, damped * np.exp(spectrum.damping_rate * np.arange(width)).astype(np.float32))

    def _restoration(self, values: Array, length: int) -> _Restoration:
        """What to undo in these traces, which begin after the pulse and will be continued to `length` samples."""
        samples = values.shape[1]
        lead = min(self.lead(self._first_sample + samples), length)
        spectrum = self._spectrum(length + length // 4 + 2 * lead, _DAMPING_FOR_UNDOING)
        nudge = spectrum.damping_rate / 100
        rise = self._faded_frequencies(spectrum.lossless + nudge) - self._faded_frequencies(spectrum.lossless - nudge)
        factor = spectrum.lossy / spectrum.lossless * rise / (2 * nudge)

        powers = powers_of(values, spectrum.period)
        # The share of each frequency's power that the loss has left, over the times at which there is sound.
        some = slice(None, None, math.ceil(samples / 128))
        times = self._first_time + np.arange(samples)[some]
        nepers = np.outer(times, np.maximum((spectrum.lossy - spectrum.lossless).imag, 0))
        weights = powers.envelope[some] / powers.envelope[some].sum()
        share_left = weights @ np.exp(np.maximum(-2 * nepers, _LOWEST_EXPONENT))
        signal_to_noise = powers.cautious.sound / powers.cautious.noise / share_left

        # Each multiple of the streak frequency adds two aliases, each as strong as the image.
        frequencies = spectrum.lossless.real / (math.tau * self.time_step)
        aliases = 2 * np.maximum(frequencies / self.streak_frequency - _STREAK_ONSET, 0)
        reach = lead + max(_LEAST_REACH, math.ceil(_REACH_SHARE * length))
        sound_share = _sound_share(powers, frequencies / self.streak_frequency)
        return _Restoration(spectrum, factor, signal_to_noise, 1 / (1 + aliases), sound_share, powers.envelope, reach)

    def _inverse_strip(self, restoration: _Restoration, before: int, length: int, rows: slice) -> Strip:
        """Rows of the matrix [restored sample, recorded sample], for traces that are continued by `before` samples."""
        from scipy import fft

        period, lossless, lossy = restoration.spectrum
        rate = restoration.spectrum.damping_rate
        indices = np.arange(rows.start, rows.stop)
        times = self._first_time + indices

        exponents = np.outer(times.astype(np.float32), (rate - lossy.imag).astype(np.float32))
        exponents -= np.log(np.abs(restoration.factor)).astype(np.float32)
        left = np.exp(exponents.clip(_LOWEST_EXPONENT, -_LOWEST_EXPONENT))
        signal = np.outer(restoration.envelope[rows].astype(np.float32), restoration.signal_to_noise.astype(np.float32))
        gains = left * signal / (signal * (left**2 + (2 * _HIGHEST_GAIN) ** -2) + 1)
        gains *= restoration.share_in_place.astype(np.float32)
        least_gains = np.maximum(restoration.sound_share.astype(np.float32), np.sqrt(left))
        gains = np.maximum(gains, np.minimum(least_gains, 1 / left))

        first_phase = lossy.real * times[0] - lossless.real * (self._first_time - before) - np.angle(restoration.factor)
        spectra = _exponentials(-1j * first_phase, -1j * lossy.real, len(times))
        spectra *= gains
        width = min(length, before + rows.stop + restoration.reach)
        entries = fft.irfft(spectra, period)[:, :width]
        entries = entries * np.exp(-rate * np.arange(width)).astype(np.float32)
        entries *= np.exp(rate * (indices + before)).astype(np.float32)[:, None]
        return Strip(rows, slice(0, width), entries)


def _sound_share(powers: Powers, streak_multiples: Array) -> Array:
    """The most of an image's power that can be sound, at frequencies that are these multiples of that of streaks."""
    redundancy = np.clip(_REDUNDANCY_AT_STREAKS / np.maximum(streak_multiples, 1e-9), 1, _MOST_REDUNDANCY)
    noise = powers.cautious.noise
    noise_in_image = noise * (powers.common_share + (1 - powers.common_share) / redundancy)
    # Sound as strong as the noise may hide in it.
    sound = powers.hopeful.sound + noise
    return np.asarray(sound / (sound + noise_in_image))


def _exponentials(first: Array, step: Array, count: int) -> Array:
    """exp(first + j · step) as complex64 [j, frequency], from two small tables, since complex exponentials are slow."""

    def table(exponents: Array) -> Array:
        magnitudes = np.exp(np.maximum(exponents.real, _LOWEST_EXPONENT).astype(np.float32))
        turns = exponents.imag / math.tau
        angles = (math.tau * (turns - np.rint(turns))).astype(np.float32)
        return np.asarray(magnitudes * (np.cos(angles) + 1j * np.sin(angles)))

    coarse = table(first + np.arange(0, count, _TABLE_ROWS)[:, None] * step)
    fine = table(np.arange(_TABLE_ROWS)[:, None] * step)
    return np.asarray((coarse[:, None] * fine).reshape(-1, len(first))[:count])
