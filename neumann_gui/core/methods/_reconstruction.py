"""From measurements to images."""

from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import ConvexCurve, Grid
from neumann_gui.core.images import tidy
from neumann_gui.core.methods.backprojection import Term, backproject
from neumann_gui.core.methods.formulas import SCHEMES, blend, formula_named, solve
from neumann_gui.core.signals import Measurement


class Request(NamedTuple):
    data: Measurement
    formula: str
    scheme: str = "finite-time"
    correct: bool = False


def reconstruct(
    data: Measurement,
    grid: Grid,
    formula: str = "mixed",
    scheme: str = "finite-time",
    correct: bool = False,
    *,
    smoothing: float = 0.0,
    total_variation: float = 0.0,
    nonnegative: bool = False,
    progress: Progress | None = None,
) -> Array:
    """The image `[row, column]` on `grid`, zero outside the boundary.

    `formula` is "neumann", "mixed", "ubp" or "combined", and applies to any kind of data, exact or not.
    `scheme` is "finite-time", or "paper" for the quadrature of Dreier and Haltmeier, section 4.2.
    `correct` solves with the error operator, for "neumann" and "ubp". The last three options are those of
    `tidy`.
    """
    progress = progress or Progress()
    (image,) = reconstruct_all([Request(data, formula, scheme, correct)], grid, progress.part(0, 0.9))
    if not (smoothing or total_variation or nonnegative):
        return image
    inside = data.acquisition.detectors.boundary.mask(grid)
    return tidy(
        image, grid, inside, smoothing=smoothing, total_variation=total_variation, nonnegative=nonnegative,
        progress=progress.part(0.9, 1),
    )  # fmt: skip


def reconstruct_mean(
    dirichlet: Measurement,
    neumann: Measurement,
    grid: Grid,
    scheme: str = "finite-time",
    *,
    progress: Progress | None = None,
) -> Array:
    """The mean of UBP and the Neumann formula. Their errors cancel on every convex boundary."""
    if dirichlet.b or neumann.a:
        raise ValueError("The mean needs Dirichlet data (b = 0) first and Neumann data (a = 0) second.")
    requests = [Request(dirichlet, "ubp", scheme), Request(neumann, "neumann", scheme)]
    first, second = reconstruct_all(requests, grid, progress or Progress())
    mean: Array = (first + second) / 2
    return mean


def reconstruct_all(requests: Sequence[Request], grid: Grid, progress: Progress) -> list[Array]:
    """Several reconstructions, which share their back-projections and distances where they can."""
    recipes = [_checked_terms(request) for request in requests]
    require_memory(grid.size**2 * (80 + 32 * len(requests)), "Reduce the grid size.")
    groups: dict[tuple[object, str], dict[Term, Array | None]] = {}
    for request, recipe in zip(requests, recipes, strict=True):
        group = groups.setdefault((request.data.acquisition, request.scheme), {})
        group.update((term, None) for term, _ in recipe)

    solving = [index for index, request in enumerate(requests) if _needs_solving(request)]
    steps = progress.split([1] * len(groups) + [8] * len(solving))
    done: dict[tuple[Term, str], Array] = {}
    for (_, scheme), terms in groups.items():
        images = backproject(list(terms), grid, scheme, next(steps))
        done.update(((term, scheme), image) for term, image in zip(terms, images, strict=True))

    results = []
    for request, recipe in zip(requests, recipes, strict=True):
        parts = [factor * done[term, request.scheme] for term, factor in recipe]
        results.append(parts[0] if len(parts) == 1 else blend(parts[0], parts[1], request.data, grid))
    for index in solving:
        data, formula, *_ = requests[index]
        boundary, sign = data.acquisition.detectors.boundary, formula_named(formula).error_sign
        results[index] = solve(results[index], grid, boundary, sign, next(steps))
    return results


def _checked_terms(request: Request) -> list[tuple[Term, float]]:
    formula = formula_named(request.formula)
    if not isinstance(request.data, Measurement):
        raise TypeError(f"Expected a Measurement, such as traces.measure(a, b), not {type(request.data).__name__}.")
    if request.scheme not in SCHEMES:
        raise ValueError(f"Unknown scheme {request.scheme!r}. Choose one of: {', '.join(SCHEMES)}.")
    if request.correct and not formula.error_sign:
        raise ValueError(f"The error operator corrects 'neumann' and 'ubp', not {request.formula!r}.")
    return formula.terms(request.data)


def _needs_solving(request: Request) -> bool:
    """K vanishes on circles and ellipses."""
    return request.correct and isinstance(request.data.acquisition.detectors.boundary, ConvexCurve)
