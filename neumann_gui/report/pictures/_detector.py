"""One detector as it is shown: its sensitivity against the angle, and its response in time and frequency."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.signals import KIND_NAMES, BandPass, DetectorBand, kind_of
from neumann_gui.experiment.settings import Setup, Tile
from neumann_gui.experiment.sources import Geometry, Source, response_of, source_of
from neumann_gui.experiment.tiles import method_of

from ._words import joined

# The curve in time has this many points for each sample, so that a pulse of a few samples looks smooth.
_POINTS_PER_SAMPLE = 8
_FEWEST_FREQUENCIES = 512
# A response longer than this many samples is plotted without extra points between them.
_MOST_SMOOTHED_SAMPLES = 2**13
# The part of a response that is shown is where it exceeds this share of its peak.
_FAINTEST_SHOWN = 0.02
# Fewer samples than this on each side would show no baseline round a single spike.
_LEAST_MARGIN = 4


class Pulse(NamedTuple):
    """What a detector makes of a pulse at time 0 that is one sample long and has the height 1."""

    times: Array
    values: Array


class Gains(NamedTuple):
    """The magnitude of the frequency response, from 0 up to the highest frequency that the samples hold."""

    frequencies: Array
    values: Array


class _Filtered(NamedTuple):
    """The complex gain of the response and the band, with the time of the response's first weight as zero."""

    frequencies: Array
    gains: Array


@dataclass(frozen=True, eq=False)
class DetectorPicture:
    """A flat element that records a·u + b·∂νu, and passes that through its response and its band. All is in SI."""

    title: str
    a: float
    b: float
    width: float
    sound_speed: float
    time_step: float
    # Of this one detector.
    response: core.ImpulseResponse | None
    band: DetectorBand | BandPass | None

    @property
    def top_frequency(self) -> float:
        """The highest frequency that the samples hold."""
        return 0.5 / self.time_step

    def sensitivity(self, frequency: float, angles: Array) -> Array:
        """The gain for plane waves at these angles to the normal, before the response and the band."""
        wavenumber = math.tau * frequency / self.sound_speed
        at_a_point = np.hypot(self.a, self.b * wavenumber * np.cos(angles))
        half_phase = wavenumber * self.width * np.sin(angles) / 2
        return np.asarray(at_a_point * np.abs(np.sinc(half_phase / math.pi)))

    def wavelengths_across(self, frequency: float) -> float:
        return self.width * frequency / self.sound_speed

    @cached_property
    def _weights(self) -> core.ImpulseResponse:
        return self.response or core.ImpulseResponse(np.ones(1), self.time_step)

    @cached_property
    def _filtered(self) -> _Filtered:
        weights = self._weights
        # The padding leaves room for the band's ringing, on both sides.
        least_length = max(2 * len(weights.values), 2 * _FEWEST_FREQUENCIES)
        length = 2 ** math.ceil(math.log2(least_length))
        frequencies = np.fft.rfftfreq(length, weights.time_step)
        gains = np.fft.rfft(weights.values, length)
        if self.band:
            gains = gains * self.band(frequencies)
        return _Filtered(frequencies, gains)

    @cached_property
    def gains(self) -> Gains:
        frequencies, gains = self._filtered
        # The first point past the top is kept, so that the curve reaches the plot's edge.
        count = np.searchsorted(frequencies, self.top_frequency) + 1
        return Gains(frequencies[:count], np.abs(gains[:count]))

    @cached_property
    def pulse(self) -> Pulse:
        weights = self._weights
        length = 2 * (len(self._filtered.gains) - 1)
        # Between the samples, a pulse that fills the whole band would show ripples that no sample holds.
        is_smoothed = self.band is not None and len(weights.values) <= _MOST_SMOOTHED_SAMPLES
        points_per_sample = _POINTS_PER_SAMPLE if is_smoothed else 1
        values = np.fft.irfft(self._filtered.gains, points_per_sample * length)
        values *= points_per_sample * self.time_step / weights.time_step
        lead = points_per_sample * length // 4
        steps = (np.arange(len(values)) - lead) / points_per_sample
        whole = Pulse(weights.start_time + weights.time_step * steps, np.roll(values, lead))
        return _loud_part(whole, _LEAST_MARGIN * points_per_sample)


def _loud_part(pulse: Pulse, least_margin: int) -> Pulse:
    sizes = np.abs(pulse.values)
    loud = np.flatnonzero(sizes >= _FAINTEST_SHOWN * sizes.max())
    margin = max(least_margin, (loud[-1] - loud[0]) // 8)
    shown = slice(max(0, loud[0] - margin), loud[-1] + margin + 1)
    return Pulse(pulse.times[shown], pulse.values[shown])


@lru_cache(maxsize=1)
def _geometry_of(scene_source: Source) -> Geometry:
    return scene_source.geometry()


def _band_of(setup: Setup) -> DetectorBand | BandPass | None:
    recording = setup.recording
    if recording:
        return BandPass(recording.band_low, recording.band_high) if recording.band_pass else None
    if setup.band.on:
        return DetectorBand.from_bandwidth(setup.band.center, setup.band.width)
    return None


def detector_picture(setup: Setup, tile: Tile, detector: int) -> DetectorPicture:
    """The detector of this index among all traces, for the tile's kind of data.

    It is of `setup` even if the tile is pinned, since it stands beside the controls. Raises ValueError if the setup has
    no geometry or its response cannot be sampled.
    """
    source = source_of(setup)
    geometry = _geometry_of(source.for_scene())
    time_step = geometry.acquisition.time_step
    kinds = method_of(tile).needs
    kind = kinds[0] if kinds and len(kinds) == 1 else tile.data
    a, b = source.weights(kind, geometry)
    owner = "recording's" if setup.recording else "selected tile's"
    words = [f"The {owner} {KIND_NAMES[kind_of(a, b)]} data"]

    response: core.ImpulseResponse | None
    measured = setup.elements.measured
    if setup.elements.response == "measured" and measured and measured.is_for_each:
        rows = measured.values.values
        index = min(detector, len(rows) - 1)
        response = core.ImpulseResponse(rows[index], 1 / measured.sampling_rate, measured.start_time)
        words.append(f"detector {index + 1}")
    else:
        response = response_of(setup, time_step)
    width = setup.elements.width
    return DetectorPicture(joined(words), a, b, width, setup.sound_speed, time_step, response, _band_of(setup))
