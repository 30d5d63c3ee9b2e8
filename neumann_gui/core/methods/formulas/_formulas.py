"""Each formula, described once. Menus, captions and warnings all read this."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Boundary, Circle, Ellipse, Grid
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.signals import Measurement

SCHEMES = ("finite-time", "paper")

_ANY, _ELLIPSE, _CIRCLE = range(3)


@dataclass(frozen=True)
class Formula:
    title: str
    equation: str
    exact_when: str
    # For each kind of data that it inverts, how round the boundary must be.
    inverts: dict[str, int]
    # The back-projections that it needs, each with its factor.
    terms: Callable[[Measurement], list[tuple[Term, float]]]
    # The formula returns (I + sign·K) f on other convex boundaries; 0 if K does not correct it.
    error_sign: int = 0


def _neumann(data: Measurement) -> list[tuple[Term, float]]:
    return [(Term(data, universal=False), 1.0 if data.a else 1 / data.b)]


def _mixed(data: Measurement) -> list[tuple[Term, float]]:
    if data.b == 0:
        raise ValueError("The mixed formula divides by b, so it needs data with b ≠ 0. These are Dirichlet data.")
    return [(Term(data, universal=False), 1 / data.b)]


def _universal(data: Measurement) -> list[tuple[Term, float]]:
    return [(Term(data, universal=True), 1 / data.a if data.a else 1.0)]


def _combined(data: Measurement) -> list[tuple[Term, float]]:
    return (_mixed(data) if data.b else []) + (_universal(data) if data.a else [])


_ABEL = r"\quad\int_{|x-y|}^{\infty}\frac{%s}{\sqrt{t^2-|x-y|^2}}\,dt\,d\sigma(y)"

FORMULAS = {
    "neumann": Formula(
        "Neumann formula",
        r"f(x)=\frac{1}{\pi}\oint" + _ABEL % r"\partial_\nu u(y,t)",
        "Exact for Neumann data on circles and ellipses. Other shapes leave an error, called K f.",
        {"Neumann": _ELLIPSE},
        _neumann,
        error_sign=-1,
    ),
    "mixed": Formula(
        "Mixed formula",
        r"f(x)=\frac{1}{b\pi}\oint" + _ABEL % r"(a\,u+b\,\partial_\nu u)(y,t)",
        "Exact for mixed data on circles, and for Neumann data on ellipses too.",
        {"Neumann": _ELLIPSE, "mixed": _CIRCLE},
        _mixed,
    ),
    "ubp": Formula(
        "UBP",
        r"f(x)=\frac{1}{a\pi}\oint\;\langle\nu,x-y\rangle" + _ABEL % r"\partial_t\,(g(y,t)/t)",
        "Universal back-projection. Exact for Dirichlet data on circles and ellipses, and for mixed data on "
        "circles. Other shapes leave the error −K f.",
        {"Dirichlet": _ELLIPSE, "mixed": _CIRCLE},
        _universal,
        error_sign=1,
    ),
    "combined": Formula(
        "Combined formula",
        r"\hat f=\frac{(b\kappa)^2\,\hat f_{\mathrm{mixed}}+a^2\,\hat f_{\mathrm{UBP}}}{a^2+(b\kappa)^2}",
        "Takes each spatial frequency κ from the formula with less noise there. Exact for mixed data on circles.",
        {"Dirichlet": _ELLIPSE, "Neumann": _ELLIPSE, "mixed": _CIRCLE},
        _combined,
    ),
}


def formula_named(name: str) -> Formula:
    if name not in FORMULAS:
        raise ValueError(f"Unknown formula {name!r}. Choose one of: {', '.join(FORMULAS)}.")
    return FORMULAS[name]


def data_kind(a: float, b: float) -> str:
    return "Dirichlet" if b == 0 else "Neumann" if a == 0 else "mixed"


def _roundness(boundary: Boundary) -> int:
    if isinstance(boundary, Ellipse):
        return _CIRCLE if math.isclose(*boundary.semi_axes, rel_tol=1e-9) else _ELLIPSE
    return _CIRCLE if isinstance(boundary, Circle) else _ANY


def why_inexact(name: str, a: float, b: float, boundary: Boundary, corrected: bool) -> str:
    """Why the formula does not invert these data on this boundary, or "" if it does."""
    formula, kind = FORMULAS[name], data_kind(a, b)
    if kind not in formula.inverts:
        if _roundness(boundary) == _CIRCLE and kind != "mixed":
            return f"{kind} data give 0 in theory"
        return f"it is made for {' or '.join(formula.inverts)} data"
    needed = formula.inverts[kind]
    if _roundness(boundary) >= needed or (corrected and needed == _ELLIPSE):
        return ""
    return "mixed data need a circle" if needed == _CIRCLE else "it needs a circle or an ellipse"


def blend(mixed: Array, universal: Array, data: Measurement, grid: Grid) -> Array:
    """`mixed` weighted by (bκ)²/(a² + (bκ)²), and `universal` by the rest."""
    from scipy import fft

    length = abs(data.b / data.a) / grid.spacing
    size = fft.next_fast_len(grid.size + min(grid.size, math.ceil(8 * length)), real=True)
    squares = (math.tau * length) ** 2 * (fft.fftfreq(size)[:, None] ** 2 + fft.rfftfreq(size) ** 2)
    inside = data.acquisition.detectors.boundary.mask(grid)
    layers = np.array([universal - mixed, inside])
    low, cover = fft.irfft2(fft.rfft2(layers, (size, size)) / (1 + squares), (size, size))[:, : grid.size, : grid.size]
    # Dividing by the cover keeps the cut at the boundary from showing as a rim.
    blended: Array = mixed + np.divide(low, cover, out=np.zeros_like(low), where=inside)
    return blended
