"""One set of data made ready for time reversal, with the two maps that the rounds alternate between."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.signals import Measurement, without_offsets
from neumann_gui.core.waves import Mix

from ._domain import domain_round, smooth_step
from ._noise import noise_like
from ._players import Player, player_for
from ._spectra import Spectra, samples_that_may_count
from ._surroundings import margin_round

# Images fade out between these wavenumbers, in radians a pixel.
_IMAGE_BAND = (0.9 * math.pi, math.pi)


def first_samples(data: Measurement) -> Measurement:
    """The data without the samples that come too late to count, whatever the view."""
    samples = samples_that_may_count(data.acquisition)
    if samples == data.acquisition.samples:
        return data
    return replace(data, values=data.values[:, :samples], acquisition=replace(data.acquisition, samples=samples))


class Reversal:
    """Images lie on the domain's grid, and are scaled so that single precision holds them. `shown` undoes both."""

    def __init__(self, data: Measurement, view: Grid, progress: Progress) -> None:
        """Some of the view must lie inside the boundary. `progress` cancels all that this object does later, too."""
        self._data = first_samples(data)
        acquisition = self._data.acquisition
        self._cancel_only = progress.silent()
        self.domain = domain_round(view, acquisition, margin_round(view, self._data, self._cancel_only))
        grid = self.domain.grid
        self._band = _round_band(grid)

        size_of_mix = math.hypot(data.a, data.b / grid.spacing)
        self._mix = Mix(data.a / size_of_mix, data.b / size_of_mix)
        mix_in_pixels = Mix(self._mix.a, self._mix.b / grid.spacing)
        farthest = _farthest(acquisition.detectors.positions, self.domain.support, grid)
        self.spectra = Spectra(acquisition, mix_in_pixels, grid.spacing, farthest)

        self._height = peak(self._data.values) or 1.0
        # The data's spectra [detector, cosine].
        self.recorded: Array = self.spectra.of_recorded(self._data.values / self._height, self._cancel_only)
        self._image_scale = self._height * self.spectra.unit / size_of_mix

    def noise_spectra(self, progress: Progress) -> Array:
        """The spectra of noise like that in the data."""
        noise = noise_like(self._data, self.domain.grid.spacing, progress)
        return self.spectra.of_recorded(noise / self._height, progress)

    def judged_part(self, residual: Array) -> Array:
        """The part of a residual's spectra that the image is to blame for."""
        if self._data.offsets_removed:
            return without_offsets(residual, self._unit_offset)
        return residual

    @cached_property
    def _unit_offset(self) -> Array:
        spectra = self.spectra.of_recorded(np.ones_like(self._data.values), self._cancel_only)
        # They differ only by their detectors' weights.
        return np.asarray(spectra.mean(axis=0))

    @cached_property
    def _player(self) -> Player:
        return player_for(self.domain.support, self.domain.grid, self.spectra.acquisition, self._cancel_only)

    def played_backward(self, spectra: Array, progress: Progress) -> Array:
        """The image that one pass makes of these spectra."""
        sources = self.spectra.sources(spectra, progress.part(0, 0.05))
        field = self._player.backward(sources, self.spectra.mixes, progress.part(0.05, 1))
        return self.image_of(field)

    def image_of(self, field: Array) -> Array:
        """The part of a reversed wave's field that counts: inside the boundary, and within the band of the grid."""
        from scipy import fft

        faded = field * self.domain.weights
        # The wave grid leaves ripples in the corners of the spectrum, which the residual does not see.
        in_band = fft.idctn(fft.dctn(faded) * self._band)
        return np.asarray(in_band * self.domain.support)

    def simulated(self, image: Array, progress: Progress) -> Array:
        """The spectra of the image's traces."""
        traces = self._player.forward(image, self._mix, progress.part(0, 0.95))
        return self.spectra.of_simulated(traces, progress.part(0.95, 1))

    def shown(self, image: Array) -> Array:
        """The image on the view, in the unit of f."""
        return np.asarray(self.domain.in_view(image.astype(float)) * self._image_scale * self.domain.inside_view)


def _round_band(grid: Grid) -> Array:
    """The gain of each term of an image's cosine series."""
    rows, columns = grid.shape
    wavenumbers = math.pi * np.hypot(np.arange(rows)[:, None] / rows, np.arange(columns) / columns)
    whole, cut = _IMAGE_BAND
    return smooth_step((cut - wavenumbers) / (cut - whole)).astype(np.float32)


def _farthest(positions: Array, support: Array, grid: Grid) -> float:
    """The longest way from any of these positions to a pixel of the support, in pixels."""
    rows = np.flatnonzero(support.any(axis=1))
    first_columns = support[rows].argmax(axis=1)
    last_columns = support.shape[1] - 1 - support[rows, ::-1].argmax(axis=1)
    x, y = in_pixels(positions, grid).T[:, :, None]
    across = np.maximum(np.abs(x - first_columns), np.abs(x - last_columns))
    return math.sqrt((across**2 + (y - rows) ** 2).max(initial=1))
