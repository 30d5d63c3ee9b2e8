"""The rounds of time reversal: each plays backward what the image so far leaves unexplained.

Unless the noise is negligible, a stand-in for it goes through the same rounds as the data, with the same coefficients.
So arrays here have a first axis, with the data at 0 and any noise at 1.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Fit

from ._reversal import Reversal

# Each round is combined with as many earlier ones as fit into so many bytes, and with no fewer than two.
_REMEMBERED_BYTES = 120 * 2**20
_FEWEST_REMEMBERED = 2
# Noise below this share of the data is not followed, which halves the time.
_NEGLIGIBLE_NOISE = 1e-3
# The noise's residual is good to this share, and to so many deviations of its scatter.
_NOISE_BIAS = 0.25
_DEVIATIONS = 3
# A round must take this share off the energy that is neither explained nor noise,
_LEAST_GAIN = 0.1
# and this share off the energy of the error, as far as that is known.
_LEAST_IMPROVEMENT = 0.02
# Changes below this share of the image are within the wave solver's own error.
_SETTLED = 2e-4


@dataclass(frozen=True, eq=False)
class Round:
    number: int
    image: Array
    # What the same rounds make of the noise alone.
    noise_image: Array
    # The shares of the data that the image leaves unexplained, and that it would leave of the noise alone.
    residual: float
    noise_residual: float
    # The relative standard deviation of `noise_residual` from one draw of the noise to another.
    scatter: float
    # What the next round would have taken off the residual, if that round was declined.
    forgone: float = 0.0

    @property
    def noise_correction(self) -> float:
        """The factor by which the noise must be weaker than it was read. Ringing edges make it seem stronger."""
        if self.noise_residual <= self.residual:
            return 1.0
        return self.residual / self.noise_residual

    def fit(self, shortest_wavelength: float) -> Fit:
        noise_residual = self.noise_correction * self.noise_residual
        margin = noise_residual * (_NOISE_BIAS + _DEVIATIONS * self.scatter) + self.forgone
        return Fit(self.residual, noise_residual, margin, shortest_wavelength)

    def improves_on(self, earlier: "Round") -> bool:
        """Whether it explains clearly more of the data, and adds more of the object to the image than of the noise."""
        gain = earlier.residual**2 - self.residual**2
        beyond_noise = max(earlier.residual**2 - earlier.noise_residual**2, 0)
        if gain <= _LEAST_GAIN * beyond_noise:
            return False
        noise_before = self.noise_correction * earlier.noise_image
        noise_after = self.noise_correction * self.noise_image
        # A step that does not overshoot takes at least its own energy off that of the error.
        restored = _energy(self.image - earlier.image) - _energy(noise_after - noise_before)
        added_noise = _energy(noise_after) - _energy(noise_before)
        least = _LEAST_IMPROVEMENT * _energy(noise_before) + _SETTLED**2 * _energy(earlier.image)
        return restored - added_noise > least


class _Direction(NamedTuple):
    """Images, and their spectra. Those for the data have the norm 1."""

    images: Array
    spectra: Array


def rounds_from(first_pass: Array, reversal: Reversal, parts: Iterator[Progress]) -> Iterator[Round]:
    """The first pass with its fit, and then each further round. `parts` gives a progress for each way of the waves.

    Adding the passes up as they come diverges on poor layouts. So each image is the combination of all passes that fits
    the data best, which is the method of generalised conjugate residuals. Its residual cannot grow.
    """
    for_noise, for_traces = next(parts).split([1, 2])
    noise = reversal.noise_spectra(for_noise.silent())
    unexplained = reversal.recorded[None]
    passes = first_pass[None]
    if _energy(noise) > _NEGLIGIBLE_NOISE**2 * _energy(reversal.recorded):
        unexplained = np.stack([reversal.recorded, noise])
        passes = np.stack([first_pass, reversal.played_backward(noise, for_noise)])
    spectra = _simulated(passes, reversal, for_traces)
    yield _round_of(1, passes, unexplained - spectra, reversal)

    remembered = max(_FEWEST_REMEMBERED, _REMEMBERED_BYTES // (passes.nbytes + spectra.nbytes))
    directions: list[_Direction] = []
    images = np.zeros_like(passes)
    for number in itertools.count(1):
        for earlier in directions:
            overlap = _dot(spectra[0], earlier.spectra[0])
            spectra = spectra - overlap * earlier.spectra
            passes = passes - overlap * earlier.images
        size = math.sqrt(_energy(spectra[0]))
        if size == 0:
            return
        direction = _Direction(passes / size, spectra / size)
        length = _dot(unexplained[0], direction.spectra[0])
        images = images + length * direction.images
        unexplained = unexplained - length * direction.spectra
        if number > 1:
            yield _round_of(number, images, unexplained, reversal)
        directions = [*directions, direction][-remembered:]

        passes = _played_backward(unexplained, reversal, next(parts))
        spectra = _simulated(passes, reversal, next(parts))


def while_they_help(rounds: Iterator[Round]) -> Iterator[Round]:
    """The rounds up to the last that improves on the one before. That comes once more, with what it has `forgone`."""
    earlier = next(rounds)
    yield earlier
    for latest in rounds:
        if not latest.improves_on(earlier):
            yield replace(earlier, forgone=max(earlier.residual - latest.residual, 0))
            return
        yield latest
        earlier = latest


def _played_backward(spectra: Array, reversal: Reversal, progress: Progress) -> Array:
    parts = progress.split([1] * len(spectra))
    return np.stack([reversal.played_backward(values, next(parts)) for values in spectra])


def _simulated(images: Array, reversal: Reversal, progress: Progress) -> Array:
    parts = progress.split([1] * len(images))
    return np.stack([reversal.simulated(image, next(parts)) for image in images])


def _round_of(number: int, images: Array, unexplained: Array, reversal: Reversal) -> Round:
    data_energy = _energy(reversal.recorded)
    residual = math.sqrt(_energy(reversal.judged_part(unexplained[0])) / data_energy)
    if len(images) == 1:
        return Round(number, images[0], np.zeros_like(images[0]), residual, noise_residual=0.0, scatter=0.0)
    noise = reversal.judged_part(unexplained[1])
    noise_residual = math.sqrt(_energy(noise) / data_energy)
    return Round(number, images[0], images[1], residual, noise_residual, _scatter(noise))


def _scatter(noise: Array) -> float:
    """The standard deviation of the ratio between the norms of two draws of such noise [detector, cosine]."""
    energies = np.square(noise, dtype=float).sum(axis=1)
    if not energies.any():
        return 0.0
    return float(energies.std() / energies.mean() / math.sqrt(2 * len(energies)))


def _energy(values: Array) -> float:
    return _dot(values, values)


def _dot(first: Array, second: Array) -> float:
    return float(np.einsum("ij,ij->", first, second, dtype=float))
