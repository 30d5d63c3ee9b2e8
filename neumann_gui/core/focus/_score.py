"""How well an image is in focus.

Sharpness misleads on round objects, since a wrong speed shrinks a disc to a bright dot. But only at the right setting
do opposite views of an edge fall on the same place. So the analytic traces are summed over four overlapping sectors
into complex images I₀…I₃, and the score is |Σ I₀·I₂ + I₁·I₃| / Σ|I|². Opposite views have opposite carriers, so the
products need no conjugate, and the magnitude is blind to the detectors' phase.

An array with no opposite views has sharpness alone to go by.
"""

import math

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex, peak
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import Measurement

# Entries of a signal for each pixel of travel. Its waves are over two pixels long, so it can be read linearly.
_ENTRIES_PER_PIXEL = 3
# The band, in radians a pixel: it rises to this wavenumber and then falls. Low frequencies are in focus anywhere.
_BAND_PEAK = 1.3
# Below this share of the directions seen from both sides, opposite views are too few.
_OPPOSED_SHARE = 0.2
_MOST_DETECTORS = 512


class Scorer:
    """Scores the same traces under different speeds, positions and start times."""

    def __init__(self, data: Measurement, window: Grid, inside: Array) -> None:
        self._window, self._inside = window, inside
        acquisition, detectors = data.acquisition, data.acquisition.detectors
        self._rows = slice(None, None, math.ceil(len(detectors) / _MOST_DETECTORS))
        pixel = window.spacing / (acquisition.sound_speed * acquisition.time_step)
        self._signals, stride = _analytic(data.values[self._rows], pixel)
        self._time_step = stride * acquisition.time_step
        offsets = as_complex(detectors.positions - window.center)
        self.has_opposite_views = _opposed_share(offsets, detectors.weights) > _OPPOSED_SHARE
        sectors = np.maximum(np.cos(np.angle(offsets)[:, None] - np.arange(4) * math.pi / 2), 0) ** 2
        shares = (sectors if self.has_opposite_views else 1) * detectors.weights[:, None] / detectors.weights.max()
        self._shares = shares[self._rows].astype(np.float32)
        self.first_images = self.images(detectors.positions, acquisition.sound_speed, acquisition.start_time)
        self._first_energy = float((np.abs(self.first_images.astype(complex)) ** 2).sum())

    def images(self, positions: Array, sound_speed: float, start_time: float) -> Array:
        from ._kernels import add_sectors

        window, step = self._window, sound_speed * self._time_step
        x, y = (
            ((axis - middle) / step).astype(np.float32)
            for axis, middle in zip((window.x, window.y), window.center, strict=True)
        )
        images = np.zeros((self._shares.shape[1], *window.shape), np.complex64)
        places = (positions[self._rows] - window.center) / step
        add_sectors(
            images.view(np.float32),
            x,
            y,
            self._signals.view(np.float32),
            places,
            self._shares,
            start_time / self._time_step,
        )
        return np.asarray(images * self._inside)

    def score(self, positions: Array, sound_speed: float, start_time: float) -> float:
        """From 0 to about 1 with opposite views; else the kurtosis of the envelope."""
        images = self.images(positions, sound_speed, start_time).astype(complex)
        energy = images.real**2 + images.imag**2
        if not (total := energy.sum()):
            return 0.0
        if self.has_opposite_views:
            # On wide blobs, the image's own energy as the norm finds speeds 0.5% low, and a fixed one as much too high.
            return float(2 * abs((images[:2] * images[2:]).sum()) / math.sqrt(total * (self._first_energy or total)))
        return float(((energy / total) ** 2).sum() * np.count_nonzero(self._inside))


def _analytic(values: Array, pixel: float) -> tuple[Array, float]:
    """The band-passed analytic signals, and their step in samples. A pixel is `pixel` samples long."""
    from scipy import fft

    samples = values.shape[1]
    length = fft.next_fast_len(samples + math.ceil(16 * pixel), real=True)
    # The padding leads from each trace's end back to its start, so that there is no step to pass the filter.
    padded = np.hstack([values, np.linspace(values[:, -1], values[:, 0], length - samples, axis=1)])
    count = fft.next_fast_len(max(8, math.ceil(length / pixel * _ENTRIES_PER_PIXEL)))
    spectrum = fft.rfft(padded / (peak(values) or 1.0))[:, : count // 2]
    relative = np.arange(spectrum.shape[1]) * (math.tau * pixel / length / _BAND_PEAK)
    spectrum *= relative**2 * np.exp(-(relative**4) / 2)
    signals = np.ascontiguousarray(fft.ifft(spectrum, count)[:, : max(4, samples * count // length)], np.complex64)
    signals[:, [0, -2, -1]] = 0
    return signals, length / count


def _opposed_share(offsets: Array, weights: Array) -> float:
    """Of the half turn of directions through the window's middle, the share with detectors at both ends."""
    directions = np.exp(1j * np.radians(np.arange(0, 360, 2)))
    half_angles = 0.6 * weights / np.maximum(np.abs(offsets), weights)
    covered = np.asarray((np.abs(np.angle(offsets / directions[:, None])) <= half_angles).any(1))
    return float((covered[:90] & covered[90:]).mean())
