"""The rounds of time reversal: each plays backward what the image so far leaves unexplained."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._reversal import Reversal

# Each round is combined with this many earlier ones. Each of those holds an image and its spectra.
_REMEMBERED_ROUNDS = 12


class Round(NamedTuple):
    image: Array
    # The size of what the image leaves unexplained, as a share of the data's.
    residual: float


class _Direction(NamedTuple):
    """An image and its spectra, which have the norm 1."""

    image: Array
    spectra: Array


def rounds_from(first_pass: Array, reversal: Reversal, parts: Iterator[Progress]) -> Iterator[Round]:
    """The first pass with its residual, and then each further round. `parts` gives a progress for each wave.

    Adding the passes up as they come diverges on poor layouts. So each image is the combination of all passes that fits
    the data best, which is the method of generalised conjugate residuals. Its residual cannot grow.
    """
    size_of_data = norm(reversal.recorded)
    spectra = reversal.simulated(first_pass, next(parts))
    yield Round(first_pass, norm(reversal.recorded - spectra) / size_of_data)

    directions: list[_Direction] = []
    image = np.zeros_like(first_pass)
    unexplained = reversal.recorded
    latest_pass = first_pass
    while True:
        for earlier in directions:
            overlap = _dot(spectra, earlier.spectra)
            spectra = spectra - overlap * earlier.spectra
            latest_pass = latest_pass - overlap * earlier.image
        size = norm(spectra)
        if size == 0:
            return
        direction = _Direction(latest_pass / size, spectra / size)
        length = _dot(unexplained, direction.spectra)
        image = image + length * direction.image
        unexplained = unexplained - length * direction.spectra
        if directions:
            yield Round(image, norm(unexplained) / size_of_data)
        directions = [*directions, direction][-_REMEMBERED_ROUNDS:]

        latest_pass = reversal.played_backward(unexplained, next(parts))
        spectra = reversal.simulated(latest_pass, next(parts))


def norm(values: Array) -> float:
    return math.sqrt(_dot(values, values))


def _dot(first: Array, second: Array) -> float:
    return float(np.einsum("ij,ij->", first, second, dtype=float))
