"""From measurements to images."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid
from neumann_gui.core.images import tidy
from neumann_gui.core.methods.backprojection import backproject
from neumann_gui.core.methods.description import Case, Estimate, Method, Request
from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.core.signals import KIND_NAMES, Measurement, kind_of

from ._registry import method_named

_TIDYING = ("smoothing", "total_variation", "nonnegative")


def reconstruct(
    data: Measurement | Sequence[Measurement],
    grid: Grid,
    formula: str | None = None,
    scheme: str = "finite-time",
    correct: bool = False,
    *,
    smoothing: float | None = None,
    total_variation: float | None = None,
    nonnegative: bool | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Array:
    """The image `[row, column]` on `grid`. That of a built-in method is zero outside the boundary.

    `formula` is "neumann", "mixed", "ubp" or "combined", which apply to any kind of data, exact or not; "mean", for
    which `data` is a pair of Dirichlet and Neumann data; "series", on a full circle; "model-based", with the options
    `nonnegative`, `total_variation` and `steps`; "delay-and-sum", with `acceptance` and `coherence`; or a name from
    `register_method`. The default is "mixed", or "ubp" for Dirichlet data.

    `scheme` is "finite-time", or "paper" for the quadrature of Dreier and Haltmeier, section 4.2. `correct` solves with
    the error operator, for "neumann" and "ubp". `smoothing`, `total_variation` and `nonnegative` are those of `tidy`,
    and off by default, unless the method has an option of that name. Further keywords are the method's own options.
    """
    progress = progress or Progress()
    sets = tuple(data) if isinstance(data, tuple | list) else (data,)
    for each in sets:
        if not isinstance(each, Measurement):
            raise TypeError(f"Expected a Measurement, such as traces.measure(a, b), not {type(each).__name__}.")
    method = method_named(formula if formula is not None else "mixed" if sets and sets[0].b else "ubp")
    if correct and not method.takes("correct"):
        raise ValueError(f"The error operator corrects 'neumann' and 'ubp', not {method.name!r}.")
    if scheme != SCHEME.default:
        options["scheme"] = scheme
    if unknown := [name for name in options if not method.takes(name)]:
        known = ", ".join(option.name for option in method.options) or "none"
        raise ValueError(f"{method.name!r} has no option {unknown[0]!r}. Its options are: {known}.")
    tidying: dict[str, Any] = {}
    for name, value in zip(_TIDYING, (smoothing, total_variation, nonnegative), strict=True):
        if value is not None:
            (options if method.takes(name) else tidying)[name] = value

    request = Request(sets, grid, method.settled(options | {"correct": correct}))
    (estimate,) = run_together([(method, request)], grid, progress.part(0, 0.9))
    if not any(tidying.values()):
        return estimate.image
    inside = sets[0].acquisition.detectors.boundary.mask(grid)
    return tidy(estimate.image, grid, inside, **tidying, progress=progress.part(0.9, 1))


def reconstruct_mean(
    dirichlet: Measurement,
    neumann: Measurement,
    grid: Grid,
    scheme: str = "finite-time",
    *,
    progress: Progress | None = None,
) -> Array:
    """The mean of UBP and the Neumann formula. Their errors cancel on every closed boundary."""
    return reconstruct((dirichlet, neumann), grid, "mean", scheme, progress=progress)


def run_together(runs: Sequence[tuple[Method, Request]], grid: Grid, progress: Progress) -> list[Estimate]:
    """The results of several methods on one grid, which share their back-projections and distances where they can."""
    costs = [_checked_cost(method, request) for method, request in runs]
    require_memory(math.prod(grid.shape) * (80 + 32 * len(runs)), "Reduce the grid size.")
    terms = [method.terms(request) for method, request in runs]
    rest = [max(cost - len(its), 0.01) for cost, its in zip(costs, terms, strict=True)]
    steps = progress.split([sum(map(len, terms)) + 0.01, *rest])
    sums = backproject((term for its in terms for term in its), grid, next(steps))
    return [deque(method.run(request, sums, next(steps)), maxlen=1).pop() for method, request in runs]


def estimates_of(method: Method, request: Request, progress: Progress) -> Iterator[Estimate]:
    """Each image that a method gives on its way, and its result last."""
    _checked_cost(method, request)
    return method.run(request, backproject(method.terms(request), request.grid, progress.part(0, 0)), progress)


def _checked_cost(method: Method, request: Request) -> float:
    """Raises ValueError if the method cannot run on these data."""
    kinds = tuple(kind_of(data.a, data.b) for data in request.data)
    if method.needs is None and len(kinds) != 1:
        raise ValueError(f"{method.name!r} takes one Measurement, not {len(kinds)}.")
    if method.needs is not None and kinds != method.needs:
        wanted = " and then ".join(f"{KIND_NAMES[kind]} data" for kind in method.needs)
        raise ValueError(f"{method.name!r} needs {wanted}. Dirichlet data have b = 0, and Neumann data a = 0.")
    if not request.data:
        return 0
    first = request.data[0]
    case = Case(first.acquisition, request.grid, first.a, first.b, request.options)
    if refusal := method.refusal(case):
        raise ValueError(refusal)
    return method.cost(case)
