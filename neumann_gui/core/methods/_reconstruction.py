"""From measurements to images."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.images import tidy
from neumann_gui.core.methods.backprojection import backproject
from neumann_gui.core.methods.description import Case, Estimate, Method, Request
from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.core.signals import KIND_NAMES, Measurement, is_distorted, kind_of, undistorted

from ._registry import method_named

# The memory that each pixel needs: once, and again for each method.
_SHARED_BYTES_PER_PIXEL = 80
_METHOD_BYTES_PER_PIXEL = 32
# Each step gets at least this much of the progress, counted in back-projections.
_LEAST_COST = 0.01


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
    `nonnegative`, `total_variation` and `steps`; "time-reversal", with `rounds`; "delay-and-sum", with `acceptance`
    and `coherence`; or a name from `register_method`. The default is "mixed", or "ubp" for Dirichlet data.

    `scheme` is "finite-time", or "paper" for the quadrature of Dreier and Haltmeier, section 4.2. `correct` solves with
    the error operator, for "neumann" and "ubp". `smoothing`, `total_variation` and `nonnegative` are those of `tidy`,
    and off by default, unless the method has an option of that name. Further keywords are the method's own options.

    The acquisition's attenuation and response are undone first, as far as the noise allows. "model-based" models them
    instead, and a user's own method gets the data as recorded.
    """
    progress = progress or Progress()
    measurements = _checked_measurements(data)
    if formula is None:
        formula = _default_formula(measurements)
    method = method_named(formula)
    if correct and not method.takes("correct"):
        raise ValueError(f"The error operator corrects 'neumann' and 'ubp', not {method.name!r}.")
    if scheme != SCHEME.default:
        options["scheme"] = scheme
    _refuse_unknown_options(method, options)

    # The method gets those of these that it has as options, and `tidy` gets the rest.
    given = {"smoothing": smoothing, "total_variation": total_variation, "nonnegative": nonnegative}
    tidying: dict[str, Any] = {}
    for name, value in given.items():
        if value is None:
            continue
        if method.takes(name):
            options[name] = value
        else:
            tidying[name] = value

    request = Request(measurements, grid, method.settled(options | {"correct": correct}))
    (estimate,) = run_together([(method, request)], grid, progress.part(0, 0.9))
    if not any(tidying.values()):
        return estimate.image
    inside = measurements[0].acquisition.detectors.boundary.mask(grid)
    return tidy(estimate.image, grid, inside, **tidying, progress=progress.part(0.9, 1))


def _checked_measurements(data: Measurement | Sequence[Measurement]) -> tuple[Measurement, ...]:
    given = data if isinstance(data, tuple | list) else [data]
    measurements = []
    for item in given:
        if not isinstance(item, Measurement):
            raise TypeError(f"Expected a Measurement, such as traces.measure(a, b), not {type(item).__name__}.")
        measurements.append(item)
    return tuple(measurements)


def _default_formula(measurements: Sequence[Measurement]) -> str:
    if measurements and measurements[0].b != 0:
        return "mixed"
    return "ubp"


def _refuse_unknown_options(method: Method, options: dict[str, Any]) -> None:
    for name in options:
        if not method.takes(name):
            known = ", ".join(option.name for option in method.options) or "none"
            raise ValueError(f"{method.name!r} has no option {name!r}. Its options are: {known}.")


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
    bytes_per_pixel = _SHARED_BYTES_PER_PIXEL + _METHOD_BYTES_PER_PIXEL * len(runs)
    require_memory(math.prod(grid.shape) * bytes_per_pixel, "Reduce the grid size.")

    runs = _with_distortion_undone(runs, grid, progress.part(0, 0))

    # All back-projections come first. What is left of each method's cost is that of its own run.
    terms_by_run = [method.terms(request) for method, request in runs]
    all_terms = list(chain.from_iterable(terms_by_run))
    run_costs = [max(cost - len(terms), _LEAST_COST) for cost, terms in zip(costs, terms_by_run, strict=True)]
    steps = progress.split([len(all_terms) + _LEAST_COST, *run_costs])
    sums = backproject(all_terms, grid, next(steps))
    return [_last(method.run(request, sums, next(steps))) for method, request in runs]


def _with_distortion_undone(
    runs: Sequence[tuple[Method, Request]], grid: Grid, progress: Progress
) -> list[tuple[Method, Request]]:
    """The runs, with the attenuation and the response undone for each method that does not model them.

    Data and acquisitions that were one object stay one, so that their methods still share the back-projections.
    """
    undone: dict[tuple[Measurement, int], Measurement] = {}
    acquisitions: dict[tuple[Acquisition, int], Acquisition] = {}

    def undo(data: Measurement, samples: int) -> Measurement:
        if (data, samples) not in undone:
            # Only the samples that the method reads may tell of the noise, or later ones would change its result.
            acquisition = replace(data.acquisition, samples=samples)
            result = undistorted(
                replace(data, values=data.values[:, :samples], acquisition=acquisition), grid, progress
            )
            shared = acquisitions.setdefault((data.acquisition, samples), result.acquisition)
            undone[data, samples] = replace(result, acquisition=shared)
        return undone[data, samples]

    prepared = []
    for method, request in runs:
        data_sets = []
        for data in request.data:
            if is_distorted(data.acquisition) and not method.models_distortion:
                data_sets.append(undo(data, method.samples_needed(data.acquisition, request.options)))
            else:
                data_sets.append(data)
        is_undone = tuple(data_sets) != request.data
        prepared.append((method, replace(request, data=tuple(data_sets), is_undone=is_undone)))
    return prepared


def _last(estimates: Iterator[Estimate]) -> Estimate:
    """The final estimate. Earlier ones are dropped as they come, since each holds an image."""
    latest = next(estimates)
    for estimate in estimates:
        latest = estimate
    return latest


def estimates_of(method: Method, request: Request, progress: Progress) -> Iterator[Estimate]:
    """Each image that a method gives on its way, and its result last."""
    _checked_cost(method, request)
    ((method, request),) = _with_distortion_undone([(method, request)], request.grid, progress.part(0, 0))
    sums = backproject(method.terms(request), request.grid, progress.part(0, 0))
    return method.run(request, sums, progress)


def _checked_cost(method: Method, request: Request) -> float:
    """The method's time in back-projections. Raises ValueError if it cannot run on these data."""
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
    refusal = method.refusal(case)
    if refusal:
        raise ValueError(refusal)
    return method.cost(case)
