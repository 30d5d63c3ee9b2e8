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
# The inner integral of each formula in TeX, with %s for its numerator.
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
    def _factor(self, data: Measurement) -> float:
        """What the back-projection of these data is multiplied by."""

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=self.is_universal)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (term,) = self.terms(request)
        image = self._factor(term.data) * sums[term]
        if _needs_correction(request.options, term.data.acquisition.detectors.boundary):
            image = self._corrected(image, term, request.grid, progress)
        yield Estimate(image)

    def _corrected(self, image: Array, term: Term, grid: Grid, progress: Progress) -> Array:
        """The formula's `image` without its error ±K f."""
        boundary = term.data.acquisition.detectors.boundary
        if _holds(grid, boundary):
            return solve(image, grid, boundary, self.error_sign, progress)
        # The error comes from all of the object, also from what lies off the grid. So solve on one that holds it all.
        size = int(np.clip(boundary.diameter / grid.spacing, *_WHOLE_GRID_SIZES))
        whole_grid = grid_round(boundary.outline, size)
        whole_image = self._factor(term.data) * backproject([term], whole_grid, progress.part(0, 0.1))[term]
        solution = solve(whole_image, whole_grid, boundary, self.error_sign, progress.part(0.1, 0.9))
        error = self.error_sign * error_operator(solution, whole_grid, boundary, progress=progress.part(0.9, 1))
        error = _continued(error, boundary.mask(whole_grid))
        return np.asarray(image - resample(error, whole_grid, grid) * boundary.mask(grid))

    def refusal(self, case: Case) -> str:
        if case.options.get("correct") and not case.boundary.is_convex:
            return NO_K
        return ""

    def cost(self, case: Case) -> float:
        if _needs_correction(case.options, case.boundary):
            return 1 + _CORRECTION_COST
        return 1

    def heading(self, options: OptionValues) -> str:
        return f"{self.title}, corrected" if options.get("correct") else self.title


def _needs_correction(options: OptionValues, boundary: Boundary) -> bool:
    return bool(options.get("correct")) and CORRECT.matters_on(boundary)


def _holds(grid: Grid, boundary: Boundary) -> bool:
    """Whether all of the boundary lies on the grid."""
    left, right, bottom, top = grid.extent
    return bool((boundary.outline >= (left, bottom)).all() and (boundary.outline <= (right, top)).all())


def _continued(image: Array, inside: Array) -> Array:
    """Each pixel outside takes the nearest value inside, so that interpolation does not fade toward the rim."""
    from scipy import ndimage

    nearest = ndimage.distance_transform_edt(~inside, return_distances=False, return_indices=True)
    return np.asarray(image[tuple(nearest)])


class NeumannFormula(_SingleFormula):
    name = "neumann"
    title = "Neumann formula"
    equation = r"f(x)=\frac{1}{\pi}\oint" + _ABEL % r"\partial_\nu u(y,t)"
    summary = "Exact for Neumann data on circles and ellipses. Other shapes leave an error, called K f."
    options = (SCHEME, CORRECT)
    made_for = "neumann"
    inverts = MappingProxyType({"neumann": Roundness.ELLIPSE})
    error_sign = -1

    def _factor(self, data: Measurement) -> float:
        return 1 / data.b if data.a == 0 else 1.0

    def gives_length(self, case: Case) -> bool:
        return case.a != 0


class MixedFormula(_SingleFormula):
    name = "mixed"
    title = "Mixed formula"
    equation = r"f(x)=\frac{1}{b\pi}\oint" + _ABEL % r"(a\,u+b\,\partial_\nu u)(y,t)"
    summary = "Exact for mixed data on circles, and for Neumann data on ellipses too."
    inverts = MappingProxyType({"neumann": Roundness.ELLIPSE, "mixed": Roundness.CIRCLE})
    needs_pressure_to_cancel = True

    def _factor(self, data: Measurement) -> float:
        return 1 / data.b

    def refusal(self, case: Case) -> str:
        if case.b == 0:
            return "The mixed formula divides by b, so it needs data with b ≠ 0. These have b = 0."
        return ""


class UniversalBackProjection(_SingleFormula):
    name = "ubp"
    title = "UBP"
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
        return 1 / data.a if data.a != 0 else 1.0


class MeanFormula(DirectFormula):
    name = "mean"
    title = "Mean formula"
    equation = r"f=\frac{1}{2}\left(f_{\mathrm{Neumann}}[\partial_\nu u]+f_{\mathrm{UBP}}[u]\right)"
    summary = "The mean of the Neumann formula and UBP. Exact on every closed boundary, but it needs both traces."
    needs = ("dirichlet", "neumann")
    inverts = MappingProxyType({"dirichlet": Roundness.ANY})

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=True), term_of(request, universal=False, data=1)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        dirichlet, neumann = request.data
        ubp_term, neumann_term = self.terms(request)
        yield Estimate((sums[ubp_term] / dirichlet.a + sums[neumann_term] / neumann.b) / 2)

    def cost(self, case: Case) -> float:
        return 2
