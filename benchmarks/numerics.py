"""The core against its baselines, at the paper's size."""

import dataclasses
import itertools
import statistics
import time
from collections.abc import Callable, Iterator

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.medium import ray_delays
from neumann_gui.core.methods import method_named, run_together
from neumann_gui.core.methods.backprojection import forget_filters
from neumann_gui.core.methods.description import Request

from . import baselines

Row = tuple[str, str, str, bool | None]

GRID = core.Grid(301, 1.0)
BOUNDARIES: dict[str, core.Circle | core.Ellipse] = {
    "circle": core.Circle(1.0),
    "ellipse": core.Ellipse((1.0, 0.7), angle=0.4),
}


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(
    ours: Callable[[], object], theirs: Callable[[], object], repeats: int = 5, rounds: int = 5
) -> tuple[float, float]:
    """Median seconds of each. They take turns, so that a busy machine slows both."""
    ours(), theirs()
    own, other = [], []
    for _ in range(rounds):
        other.append(_seconds(theirs))
        own += [_seconds(ours) for _ in range(repeats)]
    return statistics.median(own), statistics.median(other)


def _faster(what: str, ours: float, theirs: float, target: float) -> Row:
    measured = f"{theirs / ours:.0f}× ({ours * 1e3:.0f} ms against {theirs:.3g} s)"
    return what, measured, f"{target:g}×", theirs / ours >= target


def _acquisition(boundary: core.Boundary) -> core.Acquisition:
    return core.Acquisition(boundary.detectors(943), GRID.spacing, 2401)


def rows() -> Iterator[Row]:
    image = core.phantom("head", GRID, radius=0.7)
    for name, reconstruction_target, simulation_target in (("circle", 40, 1000), ("ellipse", 25, 600)):
        yield from _rows_for(name, image, reconstruction_target, simulation_target)


def _rows_for(name: str, image: Array, reconstruction_target: int, simulation_target: int) -> Iterator[Row]:
    boundary = BOUNDARIES[name]
    acquisition = _acquisition(boundary)
    traces = core.simulate(image, GRID, acquisition)
    fresh = itertools.cycle([core.add_noise(traces.measure(0, 1), 0.1, seed) for seed in range(7)])
    paper = baselines.paper_reconstruction(acquisition, GRID)
    values = traces.neumann.astype(float)

    def reconstruct() -> Array:
        return core.reconstruct(next(fresh), GRID, "neumann")

    yield _faster(f"One reconstruction, {name}", *race(reconstruct, lambda: paper(values)), reconstruction_target)
    if name == "circle":
        kinds = [traces.measure(1, 0), traces.measure(1, 2 * GRID.spacing), traces.measure(0, 1)]
        pairs = [*((data, "ubp") for data in kinds), *zip(kinds, ("neumann", "mixed", "neumann"), strict=True)]
        runs = [(method_named(formula), Request((data,), GRID, {"scheme": "paper"})) for data, formula in pairs]
        ours, one = race(lambda: run_together(runs, GRID, core.Progress()), lambda: paper(values), 3)
        yield _faster("The paper's six tiles", ours, 6 * one, 60)
        yield _against_patato(image, traces)
        yield from _straight_rays(traces.measure(1, 0))

    ours, step = race(lambda: core.simulate(image, GRID, acquisition), baselines.paper_time_step(image), 1)
    yield _faster(f"Simulating both traces, {name}", ours, acquisition.samples * step, simulation_target)

    yield _wide_against_points(name, image, acquisition)

    def from_nothing() -> Array:
        forget_filters()
        anew = _acquisition(dataclasses.replace(boundary))
        return core.reconstruct(core.Measurement(traces.neumann, anew, 0, 1), GRID, "neumann")

    known, new = race(reconstruct, from_nothing)
    measured = f"{new / known:.1f}× slower ({new * 1e3:.0f} ms against {known * 1e3:.0f} ms)"
    yield f"A new geometry, {name}", measured, "4× at most", new / known <= 4


def _straight_rays(data: core.Measurement) -> Iterator[Row]:
    speeds = np.where(np.hypot(GRID.x, GRID.y[:, None] - 0.05) < 0.75, 1.06, 1.0)
    acquisition = dataclasses.replace(data.acquisition, speed_map=core.SpeedMap(speeds, GRID))
    through_map = dataclasses.replace(data, acquisition=acquisition)
    rays, plain = race(
        lambda: core.reconstruct(through_map, GRID, "ubp"), lambda: core.reconstruct(data, GRID, "ubp"), 1, 25
    )
    measured = f"{rays / plain:.1f}× slower ({rays * 1e3:.0f} ms against {plain * 1e3:.0f} ms)"
    yield "Straight rays, against water", measured, "2× at most", rays / plain <= 2

    def new_table() -> object:
        return ray_delays(core.SpeedMap(speeds, GRID), 1.0, acquisition.detectors, GRID, core.Progress())

    seconds = statistics.median(_seconds(new_table) for _ in range(9))
    yield "The delays of a new speed map", f"{seconds * 1e3:.0f} ms", "100 ms at most", seconds <= 0.1


def _wide_against_points(name: str, image: Array, points: core.Acquisition) -> Row:
    elements = dataclasses.replace(points, element_width=0.3)
    wide, narrow = race(lambda: core.simulate(image, GRID, elements), lambda: core.simulate(image, GRID, points), 1, 9)
    what = f"Simulating elements 0.3 radii wide, {name}"
    measured = f"{wide / narrow:.1f}× as long as points ({wide * 1e3:.0f} ms against {narrow * 1e3:.0f} ms)"
    if name != "circle":
        return what, measured, "", None
    return what, measured, "1.5× at most", wide / narrow <= 1.5


def _against_patato(image: Array, traces: core.Traces) -> Row:
    what, data = "One reconstruction, against PATATO", traces.measure(1, 0)
    patato = baselines.patato_reconstruction(traces.acquisition, GRID)
    if patato is None:
        return what, "not installed: pip install -e '.[benchmark]'", "25×", None
    row = _faster(what, *race(lambda: core.reconstruct(data, GRID, "ubp"), lambda: patato(data.values)), 25)
    inside = traces.acquisition.detectors.boundary.mask(GRID)
    # Delay-and-sum has no units, so it alone gets the factor that suits it best.
    theirs = patato(data.values) * inside
    theirs *= np.sum(theirs * image) / np.sum(theirs**2)
    own, other = (core.compare(x, image, inside).relative_l2 for x in (core.reconstruct(data, GRID, "ubp"), theirs))
    return what, f"{row[1]}; error {own:.1%} against {other:.0%}", *row[2:]
