"""The three formulas that are one back-projection each, and the mean of two of them."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Option
from neumann_gui.core.geometry import Boundary, ConvexCurve
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, MethodOption, OptionValues, Request
from neumann_gui.core.signals import Measurement

from ._direct import SCHEME, DirectFormula, Roundness, term_of
from ._error_operator import solve

# GMRES applies K some ten times, each of which costs about five back-projections.
_CORRECTION_COST = 50
_ABEL = r"\quad\int_{|x-y|}^{\infty}\frac{%s}{\sqrt{t^2-|x-y|^2}}\,dt\,d\sigma(y)"

CORRECT = MethodOption(
    "correct",
    False,
    Option("Correct with K", "Solve with the error operator, which makes it exact on any convex boundary."),
    # K vanishes on circles and ellipses.
    matters_on=lambda boundary: isinstance(boundary, ConvexCurve),
)


class _SingleFormula(DirectFormula):
    """One back-projection, times a factor."""

    is_universal = False

    @abstractmethod
    def _factor(self, data: Measurement) -> float: ...

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=self.is_universal)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,), (term,) = request.data, self.terms(request)
        image, boundary = self._factor(data) * sums[term], data.acquisition.detectors.boundary
        if _solves(request.options, boundary):
            image = solve(image, request.grid, boundary, self.error_sign, progress)
        yield Estimate(image)

    def cost(self, case: Case) -> float:
        return 1 + _CORRECTION_COST * _solves(case.options, case.boundary)

    def heading(self, options: OptionValues) -> str:
        return f"{self.title}, corrected" if options.get("correct") else self.title


def _solves(options: OptionValues, boundary: Boundary) -> bool:
    return bool(options.get("correct")) and CORRECT.matters_on(boundary)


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
    summary = "The mean of the Neumann formula and UBP. Exact on every convex boundary, but it needs both traces."
    needs = ("dirichlet", "neumann")
    inverts = MappingProxyType({"dirichlet": Roundness.ANY})

    def terms(self, request: Request) -> Sequence[Term]:
        return [term_of(request, universal=True), term_of(request, universal=False, data=1)]

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (dirichlet, neumann), (universal, plain) = request.data, self.terms(request)
        yield Estimate((sums[universal] / dirichlet.a + sums[plain] / neumann.b) / 2)

    def cost(self, case: Case) -> float:
        return 2
