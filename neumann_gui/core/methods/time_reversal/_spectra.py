"""Traces as weighted cosine series, in which residuals are measured and from which the sources are made.

Lengths are in pixels of the working grid, and times in the way that sound makes in water.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.signals import SliceConversion, thinned
from neumann_gui.core.waves import Mix

from ._domain import smooth_step, speed_range

# The band fades out between these wavenumbers, in the slowest part of the medium.
_BAND = (0.9 * math.pi, math.pi)
# Sources that are played at this step have no alias on the grid, not even in the corners of its spectrum.
_PLAYED_STEP = 0.82
# Thinning to this step leaves the band whole.
_THINNED_STEP = 0.7
# Times down to this count as 0, since rounding may have made them negative.
_EARLIEST_TIME = -1e-6
_FEWEST_SAMPLES = 32
# The traces fade out after the last sound, for this share of its time, but for no less than `_SHORTEST_FADE`.
_FADE_SHARE = 0.03
_SHORTEST_FADE = 8.0
# No image within the distance d has a wavenumber below about this over d.
_LOWEST_WAVENUMBER_TIMES_DISTANCE = 5.0
# Below this frequency the weights stop making up for a derivative, or slow noise would drown all else.
_LOWEST_WHITENED = 0.2
_LEAST_SLICE_GAIN = 0.1
_DETECTORS_PER_TASK = 64


class _Sampling(NamedTuple):
    """Samples from `start` on, with their `weights` in an integral over time. `intervals` steps make half a period."""

    start: float
    weights: Array
    intervals: int


class Spectra:
    """The maps from recorded or simulated traces to spectra [detector, cosine], and from those to sources.

    A spectrum is that of a trace in the plane, faded at its ends and cut to the band of the grid. It is weighted by the
    detector's share of the boundary, and so that all frequencies of the image count about alike.
    """

    def __init__(self, recorded: Acquisition, mix: Mix, spacing: float, farthest: float) -> None:
        """`mix` is for lengths in pixels, and no source is more than `farthest` pixels from a detector."""
        from scipy import fft

        speeds = speed_range(recorded)
        pixels_per_time = recorded.sound_speed / spacing
        last_sound = farthest / speeds.slowest
        times = recorded.times * pixels_per_time
        self._kept = _samples_that_count(times, last_sound)
        times = times[self._kept]

        step = recorded.time_step * pixels_per_time
        self._stride = 1
        self._to_plane = None
        # The length that the spectra of recorded traces lack. Those of a slice are for each unit of its thickness.
        self.unit = 1.0
        if recorded.spreading == "spherical":
            # The conversion's matrix grows with the square of the samples.
            self._stride = max(1, min(int(_THINNED_STEP / step), len(times) // _FEWEST_SAMPLES))
            times = times[:: self._stride]
            step *= self._stride
            self._to_plane = SliceConversion(max(times[0], 0) / step, step, len(times))
            self.unit = spacing
        start, end = times[0], times[-1]
        # A recording that starts within a step of the pulse lacks nothing.
        fade = _Fade(start if start > step else None, last_sound, end)
        intervals = fft.next_fast_len(math.ceil(end / step) + 1, real=True)
        self._recorded = _Sampling(start, fade.weights(times, step), intervals)

        # The waves have samples of their own, from the time 0 on, in the same period.
        half_period = intervals * step
        intervals = fft.next_fast_len(math.ceil(half_period * speeds.fastest / _PLAYED_STEP) + 1, real=True)
        self._played_step = half_period / intervals
        played_times = self._played_step * np.arange(min(math.ceil(end / self._played_step) + 1, intervals))
        self._played = _Sampling(0.0, fade.weights(played_times, self._played_step), intervals)
        # The acquisition of the waves that are simulated and played backward.
        self.acquisition = replace(
            recorded,
            time_step=self._played_step / pixels_per_time,
            samples=len(played_times),
            start_time=0.0,
            spreading="cylindrical",
            attenuation=None,
            response=None,
        )

        whole, cut = _BAND
        highest = min(cut * speeds.slowest, math.pi / step)
        # The shortest wave in water that counts, in the acquisition's unit.
        self.shortest_wavelength = spacing * math.tau / highest
        self._frequencies = math.pi / half_period * np.arange(math.ceil(highest * half_period / math.pi - 1e-6))
        band = smooth_step((cut - self._frequencies / speeds.slowest) / (cut - whole))
        squared_frequencies = self._frequencies**2 + (_LOWEST_WAVENUMBER_TIMES_DISTANCE / farthest) ** 2
        squared_responses = mix.a**2 + mix.b**2 * squared_frequencies
        whitening = _whitening(self._frequencies, mix, is_slice=self._to_plane is not None)
        self._gains = band * whitening / half_period
        self._root_weights = np.sqrt(recorded.detectors.weights / spacing).astype(np.float32)[:, None]

        # Each frequency is shared between monopoles and dipoles as the combined formula shares it between its two.
        self.mixes: list[Mix] = []
        self._source_gains: list[Array] = []
        # Each half of Green's identity gives half of the image, and a line sees half of that.
        factor = 4 if recorded.detectors.boundary.is_flat else 2
        if mix.b != 0:
            self.mixes.append(Mix(1.0, 0.0))
            self._source_gains.append(factor * mix.b * squared_frequencies / squared_responses / whitening)
        if mix.a != 0:
            self.mixes.append(Mix(0.0, spacing))
            self._source_gains.append(-factor * mix.a / squared_responses / whitening)

    def of_recorded(self, values: Array, progress: Progress) -> Array:
        """The spectra of traces [detector, sample] of the recorded acquisition."""
        traces = values[:, self._kept]
        if self._to_plane is not None:
            traces = self._to_plane.undo(thinned(traces, self._stride), progress.silent())
        return self._spectra(traces, self._recorded, progress)

    def of_simulated(self, values: Array, progress: Progress) -> Array:
        """The spectra of traces [detector, sample] of `acquisition`."""
        return self._spectra(values, self._played, progress)

    def sources(self, spectra: Array, progress: Progress) -> Array:
        """The traces [kind, detector, sample] that the transpose of the wave operator for `mixes` makes the image of.

        That transpose plays the time derivative of the Green's function, so they are integrals from t to the end.
        """
        from scipy import fft

        samples = self.acquisition.samples
        intervals = self._played.intervals
        time_left = (self._played_step * (intervals - np.arange(samples))).astype(np.float32)
        sources = np.empty((len(self.mixes), len(spectra), samples), np.float32)

        def fill(detectors: slice) -> None:
            for kind, gains in enumerate(self._source_gains):
                cosines = spectra[detectors] * self._root_weights[detectors]
                cosines *= (gains * self._played_step).astype(np.float32)
                sines = np.zeros((len(cosines), intervals - 1), np.float32)
                sines[:, : len(gains) - 1] = cosines[:, 1:] / self._frequencies[1:]
                integrals = sources[kind, detectors]
                np.multiply(cosines[:, :1], time_left, out=integrals)
                integrals[:, 1:] -= fft.dst(sines, type=1)[:, : samples - 1]
                # The filters reach past the last sample, and sources that start abruptly would ring.
                integrals -= integrals[:, -1:]

        parallel.run(fill, parallel.chunks(len(spectra), _DETECTORS_PER_TASK), progress)
        sources[..., 0] /= 2  # The trapezoidal rule. Without it, each detector would ring through the image.
        return sources

    def _spectra(self, traces: Array, sampling: _Sampling, progress: Progress) -> Array:
        from scipy import fft

        spectra = np.empty((len(traces), len(self._gains)), np.float32)
        gains = (self._gains * np.exp(-1j * self._frequencies * sampling.start)).astype(np.complex64)

        def fill(detectors: slice) -> None:
            weighted = np.multiply(traces[detectors], sampling.weights, dtype=np.float32)
            transforms = fft.rfft(weighted, 2 * sampling.intervals)[:, : len(gains)]
            spectra[detectors] = (transforms * gains).real * self._root_weights[detectors]

        parallel.run(fill, parallel.chunks(len(spectra), _DETECTORS_PER_TASK), progress)
        return spectra


def _whitening(frequencies: Array, mix: Mix, *, is_slice: bool) -> Array:
    """The gain that makes up for the derivative in the data."""
    squared_frequencies = frequencies**2 + _LOWEST_WHITENED**2
    gains = 1 / np.sqrt(mix.a**2 + mix.b**2 * squared_frequencies)
    if is_slice:  # The conversion is half an integral, which has blown up the slowest noise.
        gains *= np.sqrt(frequencies / np.sqrt(squared_frequencies) + _LEAST_SLICE_GAIN**2)
    return np.asarray(gains)


def samples_that_may_count(acquisition: Acquisition) -> int:
    """How many first samples hold one crossing of a closed boundary at the slowest speed, and the fade after it."""
    speed = acquisition.sound_speed * speed_range(acquisition).slowest / (1 + _FADE_SHARE)
    return samples_needed(replace(acquisition, sound_speed=speed, speed_map=None), "finite-time")


def _samples_that_count(times: Array, last_sound: float) -> slice:
    """Those from the pulse to the end of the fade."""
    end_of_fade = last_sound + max(_FADE_SHARE * last_sound, _SHORTEST_FADE)
    first, last = np.searchsorted(times, [_EARLIEST_TIME, end_of_fade]).tolist()
    end = min(last + 1, len(times))
    if end - first < 2:
        raise ValueError(
            "No sound from the field of view arrives during the recording. Check the units and the start time."
        )
    return slice(first, end)


class _Fade(NamedTuple):
    """Traces fade out between the `last_sound` and their `end`. If they have a `late_start`, they fade in from that."""

    late_start: float | None
    last_sound: float
    end: float

    def weights(self, times: Array, step: float) -> Array:
        """The weights of evenly spaced samples in the integral of a faded trace from the time 0."""
        start = self.late_start or 0.0
        shortest = min(_SHORTEST_FADE, (self.end - start) / 4)
        fade_out = max(self.end - max(self.last_sound, start), shortest)
        weights = step * smooth_step((self.end - times) / fade_out)
        if self.late_start is None:
            weights[0] *= 0.5 + times[0] / step
        else:
            weights *= smooth_step((times - start) / shortest)
        return weights.astype(np.float32)
