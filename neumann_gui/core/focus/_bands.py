"""A recording's traces, split into overlapping bands of frequency from coarse to fine."""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, half_side
from neumann_gui.core.signals import Measurement, undistorted

_MOST_DETECTORS = 512
_BANDS_PER_OCTAVE = 2
_FINEST_PERIOD_IN_SAMPLES = 4.0
# The coarsest wave fits this often across the array, and the finest at most this often across the field.
_WAVES_ACROSS_ARRAY = 4.5
_WAVES_ACROSS_FIELD = 400
# With this many entries for each period, a signal can be read linearly.
_ENTRIES_PER_PERIOD = 10
# Below this share of the strongest band's energy, a band holds little but errors of rounding.
_ROUNDING_ENERGY = 1e-8
# A band is faint below this share of the strongest, or if its energy lies this many octaves off its middle.
_FAINT_ENERGY = 1e-4
_FAINT_OFFSET = 0.4
# A lobe of a trace reaches this share of its peak. A wave of sound spans at least this many samples.
_LOBE_HEIGHT = 0.25
_SHORTEST_WAVE = 5


@dataclass(frozen=True, eq=False)
class Band:
    """The frequencies within an octave either side of one, weighted by a squared cosine."""

    # At the data's own sound speed.
    wavelength: float
    # The weight of each frequency, from 0 up to the band's upper end.
    gains: Array
    period_in_samples: float
    # Whether the detectors or a filter have left next to nothing at this wavelength.
    is_faint: bool


@dataclass(frozen=True, eq=False)
class Signals:
    """The analytic signals [detector, entry] of one band, and the time from one entry to the next."""

    values: Array
    time_step: float


class Spectra:
    """The spectra of a recording's traces, without offsets and pick-up, and with a stated loss and response undone.

    `rows` are the detectors that are used. `bands` run from coarse to fine.
    """

    def __init__(self, data: Measurement, grid: Grid, progress: Progress) -> None:
        from scipy import fft

        self.acquisition = data.acquisition
        self.rows = _used_rows(len(data.values))
        # Undoing would turn an offset into a swing at each end of the trace.
        traces = data.values - data.values.mean(axis=1, keepdims=True, dtype=float)
        traces = undistorted(replace(data, values=traces), grid, progress.part(0, 0)).values[self.rows]
        traces = (traces / (peak(traces) or 1.0)).astype(np.float32)
        progress.check()

        # On a ring, a pulse that all channels pick up at once would come into focus as a point at the centre.
        common = traces.mean(axis=0)
        self.is_mostly_pick_up = False
        if not _is_wave_from_centre(common[self._samples_from(grid)]):
            traces -= common
            self.is_mostly_pick_up = peak(common) > peak(traces)

        periods = self._periods(grid)
        samples = self.acquisition.samples
        self._length = fft.next_fast_len(samples + math.ceil(3 * periods[0]), real=True)
        # The padding leads from each trace's end back to its start, so that there is no step to pass the filters.
        padding = np.linspace(traces[:, -1], traces[:, 0], self._length - samples, axis=1, dtype=np.float32)
        self._spectra = fft.rfft(np.hstack([traces, padding]))
        progress.check()
        self.bands = self._bands(periods)

    def signals(self, band: Band) -> Signals:
        from scipy import fft

        count = fft.next_fast_len(math.ceil(_ENTRIES_PER_PERIOD * self._length / band.period_in_samples))
        recorded = max(4, self.acquisition.samples * count // self._length)
        spectra = self._spectra[:, : len(band.gains)] * band.gains
        values = np.ascontiguousarray(fft.ifft(spectra, count, norm="forward")[:, :recorded], np.complex64)
        time_step = self.acquisition.time_step * self._length / count
        # Sound that is played backward spreads too. Without that, coarse bands agree best at a speed 1% too low.
        times = self.acquisition.start_time + time_step * np.arange(recorded)
        period = band.period_in_samples * self.acquisition.time_step
        values *= np.sqrt(period / np.maximum(times, period)).astype(np.float32)
        values[:, [0, -2, -1]] = 0
        return Signals(values, time_step)

    @property
    def _sample_length(self) -> float:
        return self.acquisition.sound_speed * self.acquisition.time_step

    def _samples_from(self, grid: Grid) -> Array:
        """Which samples can hold sound from the field, for a detector at the usual distance."""
        distance = np.median(np.hypot(*(self.acquisition.detectors.positions - grid.center).T))
        travelled = self.acquisition.times * self.acquisition.sound_speed
        return np.asarray(np.abs(travelled - distance) < 0.7 * distance)

    def _periods(self, grid: Grid) -> list[float]:
        """The bands' periods in samples. They are tied to the sampling rate, so no guess of the speed moves them."""
        diameter = self.acquisition.detectors.boundary.diameter
        longest = min(diameter / _WAVES_ACROSS_ARRAY / self._sample_length, self.acquisition.samples / 3)
        field = min(2 * half_side(grid), diameter)
        shortest = field / _WAVES_ACROSS_FIELD / self._sample_length
        ratio = 2 ** (1 / _BANDS_PER_OCTAVE)
        periods = [_FINEST_PERIOD_IN_SAMPLES]
        while periods[-1] * ratio <= longest:
            periods.append(periods[-1] * ratio)
        wanted = [period for period in reversed(periods) if period >= shortest]
        return wanted or [periods[-1]]

    def _bands(self, periods: list[float]) -> list[Band]:
        power = (np.abs(self._spectra) ** 2).sum(axis=0, dtype=float)
        frequencies = np.maximum(np.arange(len(power)), 0.01) / self._length
        octaves = np.log2(np.outer(periods, frequencies))
        gains = np.where(np.abs(octaves) < 1, np.cos(octaves * math.pi / 2) ** 2, 0)
        energies = gains**2 @ power
        bands = []
        for index, period in enumerate(periods):
            if energies[index] <= _ROUNDING_ENERGY * energies.max():
                continue
            offset = (gains[index] ** 2 * octaves[index]) @ power / energies[index]
            is_faint = energies[index] < _FAINT_ENERGY * energies.max() or abs(offset) > _FAINT_OFFSET
            used_gains = np.trim_zeros(gains[index], "b").astype(np.float32)
            bands.append(Band(period * self._sample_length, used_gains, period, bool(is_faint)))
        return bands


def _used_rows(count: int) -> Array:
    return np.arange(0, count, math.ceil(count / _MOST_DETECTORS))


def _is_wave_from_centre(trace: Array) -> bool:
    """Whether a trace swings once each way, as that of a round object does. A spike swings once, and ringing often."""
    if len(trace) < _SHORTEST_WAVE:
        return False
    trace = trace - np.median(trace)
    loud = np.flatnonzero(np.abs(trace) > _LOBE_HEIGHT * peak(trace))
    changes_of_sign = np.count_nonzero(np.diff(np.sign(trace[loud])))
    return bool(changes_of_sign == 1 and loud[-1] - loud[0] + 1 >= _SHORTEST_WAVE)
