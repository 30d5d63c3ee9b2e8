"""The three formulas that are one back-projection each, and the mean of two of them."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option
from neumann_gui.core.geometry import Boundary, Grid, grid_round, resample
from neumann_gui.core.methods.backprojection import Term, backproject
from neumann_gui.core.methods.description import Case, Estimate, MethodOption, OptionValues, Request
from neumann_gui.core.signals import Measurement

from ._direct import SCHEME, DirectFormula, Roundness, roundness_of, term_of
from ._error_operator import NO_K, error_operator, solve

# GMRES applies K some ten times, each of which costs about five back-projections.
_CORRECTION_COST = 50
# K f is smooth, so a grid within these sizes holds it.
_WHOLE_GRID_SIZES = (300, 384)
_ABEL = r"\quad\int_{|x-y|}^{\infty}\frac{%s}{\sqrt{t^2-|x-y|^2}}\,dt\,d\sigma(y)"

CORRECT = MethodOption(
    "correct",
    False,
    Option("Correct with K", "Solve with the error operator, which makes it exact on any convex boundary."),
    # K vanishes on circles and ellipses.
    matters_on=lambda boundary: boundary.is_convex and roundness_of(boundary) == Roundness.ANY,
)


class _SingleFormula(DirectFormula):
    """One back-projection, times a factor."""

    is_universal = False

    @abstractmethod
    def _factor(self, data: Measurement) -> float: ...

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=self.is_universal)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,), (term,), grid = request.data, self.terms(request), request.grid
        image, boundary = self._factor(data) * sums[term], data.acquisition.detectors.boundary
        if not _solves(request.options, boundary):
            yield Estimate(image)
        elif (whole := _grid_over_all(grid, boundary)) is grid:
            yield Estimate(solve(image, grid, boundary, self.error_sign, progress))
        else:  # The error here comes from all of the object, also from what lies off the grid.
            plain = self._factor(data) * backproject([term], whole, progress.part(0, 0.1))[term]
            solution = solve(plain, whole, boundary, self.error_sign, progress.part(0.1, 0.9))
            error = self.error_sign * error_operator(solution, whole, boundary, progress=progress.part(0.9, 1))
            yield Estimate(image - resample(_continued(error, boundary.mask(whole)), whole, grid) * boundary.mask(grid))

    def refusal(self, case: Case) -> str:
        return NO_K if case.options.get("correct") and not case.boundary.is_convex else ""

    def cost(self, case: Case) -> float:
        return 1 + _CORRECTION_COST * _solves(case.options, case.boundary)

    def heading(self, options: OptionValues) -> str:
        return f"{self.title}, corrected" if options.get("correct") else self.title


def _solves(options: OptionValues, boundary: Boundary) -> bool:
    return bool(options.get("correct")) and CORRECT.matters_on(boundary)


def _grid_over_all(grid: Grid, boundary: Boundary) -> Grid:
    """`grid` itself if it holds the boundary."""
    left, right, bottom, top = grid.extent
    if (boundary.outline >= (left, bottom)).all() and (boundary.outline <= (right, top)).all():
        return grid
    return grid_round(boundary.outline, int(np.clip(boundary.diameter / grid.spacing, *_WHOLE_GRID_SIZES)))


def _continued(image: Array, inside: Array) -> Array:
    """Each pixel outside takes the nearest value inside, so that interpolation does not fade toward the rim."""
    from scipy import ndimage

    nearest = ndimage.distance_transform_edt(~inside, return_distances=False, return_indices=True)
    return np.asarray(image[tuple(nearest)])


class NeumannFormula(_SingleFormula):
    name, title = "neumann", "Neumann formula"
    equation = r"f(x)=\frac{1}{\pi}\oint" + _ABEL % r"\partial_\nu u(y,t)"
    summary = "Exact for Neumann data on circles and ellipses. Other shapes leave an error, called K f."
    options = (SCHEME, CORRECT)
    made_for = "neumann"
    inverts = MappingProxyType({"neumann": Roundness.ELLIPSE})
    error_sign = -1

    def _factor(self, data: Measurement) -> float:
        return 1.0 if data.a else 1 / data.b

    def gives_length(self, case: Case) -> bool:
        return case.a != 0


class MixedFormula(_SingleFormula):
    name, title = "mixed", "Mixed formula"
    equation = r"f(x)=\frac{1}{b\pi}\oint" + _ABEL % r"(a\,u+b\,\partial_\nu u)(y,t)"
    summary = "Exact for mixed data on circles, and for Neumann data on ellipses too."
    inverts = MappingProxyType({"neumann": Roundness.ELLIPSE, "mixed": Roundness.CIRCLE})

    def _factor(self, data: Measurement) -> float:
        return 1 / data.b

    def refusal(self, case: Case) -> str:
        return "" if case.b else "The mixed formula divides by b, so it needs data with b ≠ 0. These have b = 0."


class UniversalBackProjection(_SingleFormula):
    name, title = "ubp", "UBP"
    equation = r"f(x)=\frac{1}{a\pi}\oint\;\langle\nu,x-y\rangle" + _ABEL % r"\partial_t\,(g(y,t)/t)"
    summary = (
        "Universal back-projection. Exact for Dirichlet data on circles and ellipses, and for mixed data on "
        "circles. Other shapes leave the error −K f."
    )
    options = (SCHEME, CORRECT)
    made_for = "dirichlet"
    inverts = MappingProxyType({"dirichlet": Roundness.ELLIPSE, "mixed": Roundness.CIRCLE})
    error_sign = 1
    is_universal = True

    def _factor(self, data: Measurement) -> float:
        return 1 / data.a if data.a else 1.0


class MeanFormula(DirectFormula):
    name, title = "mean", "Mean formula"
    equation = r"f=\frac{1}{2}\left(f_{\mathrm{Neumann}}[\partial_\nu u]+f_{\mathrm{UBP}}[u]\right)"
    summary = "The mean of the Neumann formula and UBP. Exact on every closed boundary, but it needs both traces."
    needs = ("dirichlet", "neumann")
    inverts = MappingProxyType({"dirichlet": Roundness.ANY})

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=True), term_of(request, universal=False, data=1)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (dirichlet, neumann), (universal, plain) = request.data, self.terms(request)
        yield Estimate((sums[universal] / dirichlet.a + sums[plain] / neumann.b) / 2)

    def cost(self, case: Case) -> float:
        return 2
