"""The formula that takes each spatial frequency from the quieter of the two exact ones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, Request
from neumann_gui.core.signals import Measurement

from ._direct import DirectFormula, Roundness, term_of


class CombinedFormula(DirectFormula):
    name = "combined"
    title = "Combined formula"
    equation = r"\hat f=\frac{(b\kappa)^2\,\hat f_{\mathrm{mixed}}+a^2\,\hat f_{\mathrm{UBP}}}{a^2+(b\kappa)^2}"
    summary = "Takes each spatial frequency κ from the formula with less noise there. Exact for mixed data on circles."
    inverts = MappingProxyType(
        {"dirichlet": Roundness.ELLIPSE, "neumann": Roundness.ELLIPSE, "mixed": Roundness.CIRCLE}
    )

    def terms(self, request: Request) -> Sequence[Term]:
        (data,) = request.data
        terms = []
        if data.b != 0:
            terms.append(term_of(request, universal=False))
        if data.a != 0:
            terms.append(term_of(request, universal=True))
        return terms

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        images = [sums[term] / (data.a if term.universal else data.b) for term in self.terms(request)]
        if len(images) == 1:
            yield Estimate(images[0])
        else:
            mixed, universal = images
            yield Estimate(_blend(mixed, universal, data, request.grid))

    def cost(self, case: Case) -> float:
        return 2


def _blend(mixed: Array, universal: Array, data: Measurement, grid: Grid) -> Array:
    """The image that has `mixed` weighted by (bκ)²/(a² + (bκ)²) at each wavenumber κ, and `universal` by the rest."""
    boundary = data.acquisition.detectors.boundary
    inside = boundary.mask(grid)
    length = abs(data.b / data.a)
    difference, cover = _low_pass(np.array([universal - mixed, inside]), length / grid.spacing)
    # Dividing by the filtered mask keeps the cut at the boundary from showing as a rim.
    correction = np.divide(difference, cover, out=np.zeros_like(difference), where=inside)
    # No image in the boundary has a wavenumber below about 5/diameter. Where UBP is the noisier even there, it fades.
    noise_ratio = min(5 * length / boundary.diameter, 1e9)  # Capped, so that its power does not overflow.
    return np.asarray(mixed + correction / (1 + noise_ratio**4))


def _low_pass(images: Array, length: float) -> Array:
    """Images [image, row, column], filtered by 1 / (1 + (κ·length)²), with `length` in pixels."""
    from scipy import fft

    _, rows, columns = images.shape
    side = max(rows, columns)
    padding = min(side, math.ceil(8 * length))
    size = fft.next_fast_len(side + padding, real=True)
    squared_frequencies = fft.fftfreq(size)[:, None] ** 2 + fft.rfftfreq(size) ** 2
    spectra = fft.rfft2(images, (size, size)) / (1 + (math.tau * length) ** 2 * squared_frequencies)
    return np.asarray(fft.irfft2(spectra, (size, size))[:, :rows, :columns])
