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
    name, title = "combined", "Combined formula"
    equation = r"\hat f=\frac{(b\kappa)^2\,\hat f_{\mathrm{mixed}}+a^2\,\hat f_{\mathrm{UBP}}}{a^2+(b\kappa)^2}"
    summary = "Takes each spatial frequency κ from the formula with less noise there. Exact for mixed data on circles."
    inverts = MappingProxyType(
        {"dirichlet": Roundness.ELLIPSE, "neumann": Roundness.ELLIPSE, "mixed": Roundness.CIRCLE}
    )

    def terms(self, request: Request) -> Sequence[Term]:
        (data,) = request.data
        return [
            term_of(request, universal=universal) for universal, weight in ((False, data.b), (True, data.a)) if weight
        ]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        images = [sums[term] / (data.a if term.universal else data.b) for term in self.terms(request)]
        yield Estimate(_blend(images[0], images[1], data, request.grid) if data.a and data.b else images[0])

    def cost(self, case: Case) -> float:
        return 2


def _blend(mixed: Array, universal: Array, data: Measurement, grid: Grid) -> Array:
    """`mixed` weighted by (bκ)²/(a² + (bκ)²), and `universal` by the rest."""
    from scipy import fft

    length = abs(data.b / data.a) / grid.spacing
    side = max(grid.shape)
    size = fft.next_fast_len(side + min(side, math.ceil(8 * length)), real=True)
    squares = (math.tau * length) ** 2 * (fft.fftfreq(size)[:, None] ** 2 + fft.rfftfreq(size) ** 2)
    inside = data.acquisition.detectors.boundary.mask(grid)
    layers = np.array([universal - mixed, inside])
    low, cover = fft.irfft2(fft.rfft2(layers, (size, size)) / (1 + squares), (size, size))[:, : len(mixed), : grid.size]
    # Dividing by the cover keeps the cut at the boundary from showing as a rim.
    correction = np.divide(low, cover, out=np.zeros_like(low), where=inside)
    # No image in the boundary has a frequency below about 5/diameter. Where UBP is the noisier even there, it fades.
    lowest = 5 * abs(data.b / data.a) / data.acquisition.detectors.boundary.diameter
    blended: Array = mixed + correction / (1 + min(lowest, 1e9) ** 4)
    return blended
