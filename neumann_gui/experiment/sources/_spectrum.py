"""How an image is spread over coarse and fine detail, which decides what a shortcoming of the data costs it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array

_BINS = 128
# Of what lies past this share of the grid's band limit, the built-in phantoms lose up to the second share.
_WELL_SAMPLED = 0.75
_MOST_LOST = 0.6
_COARSE = 0.25


@dataclass(frozen=True, eq=False)
class Spectrum:
    # In radians for each metre, from 0 to the corners of the grid's band.
    wavenumbers: Array
    # The share of the image's energy round each wavenumber.
    shares: Array
    band_limit: float

    @classmethod
    def of(cls, image: Array, spacing: float) -> "Spectrum":
        from scipy import fft

        # Padded to a quick length. Each wave has a mirror image of the same energy, which is left out.
        shape = [fft.next_fast_len(side, real=True) for side in image.shape]
        energy = np.abs(fft.rfft2(image.astype(np.float32), shape)) ** 2
        energy[:, 0] /= 2
        cycles = np.hypot(fft.fftfreq(shape[0])[:, None], fft.rfftfreq(shape[1]))
        bin_width = math.sqrt(0.5) / _BINS
        energies = np.bincount(np.rint(cycles / bin_width).astype(int).ravel(), energy.ravel())
        wavenumbers = math.tau * bin_width * np.arange(len(energies)) / spacing
        return cls(wavenumbers, energies / (energies.sum() or 1), math.pi / spacing)

    def share_lost(self, loss: Callable[[Array], Array | float]) -> float:
        """The relative L2 error if each wave loses the share `loss(wavenumber)` of its amplitude."""
        return math.sqrt(np.sum(self.shares * np.square(loss(self.wavenumbers))))

    @property
    def coarse_share(self) -> float:
        """The share of the norm in detail that is too coarse to suffer from the grid's sampling."""
        return self.share_lost(lambda wavenumbers: wavenumbers < _COARSE * self.band_limit)

    @property
    def sampling_error(self) -> float:
        """About the largest error that an exact formula leaves, from the finest detail."""
        return self.share_lost(lambda wavenumbers: _MOST_LOST * (wavenumbers > _WELL_SAMPLED * self.band_limit))
