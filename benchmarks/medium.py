"""The wave solver for a speed map against its targets. Run `python -m benchmarks.medium` from the project's root."""

import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

from . import baselines
from .numerics import GRID, Row, race
from .probes import longest_cancel, peak_megabytes
from .rows import at_most, at_most_times, print_header, print_row

CROSSING = 2.2
_PAPERS_RADII = 16


def tissue(grid: core.Grid) -> core.SpeedMap:
    """A disc that is 6% faster than water, with a patch of fat that is 3% slower."""
    x, y = np.meshgrid(grid.x, grid.y)
    speeds = np.where(np.hypot(x, y) < 0.8, 1.06, 1.0)
    speeds[np.hypot(x - 0.2, y + 0.1) < 0.25] = 0.97
    return core.SpeedMap(speeds, grid)


def acquisition_in_tissue(grid: core.Grid, detectors: int, radii: float) -> core.Acquisition:
    samples = round(radii / grid.spacing) + 1
    return core.Acquisition(core.Circle(1.0).detectors(detectors), grid.spacing, samples, speed_map=tissue(grid))


def medium_rows() -> Iterator[Row]:
    from neumann_gui.core.waves.medium import BOTH_TRACES, MediumSolver

    image = core.phantom("head", GRID, radius=0.7)
    crossing = acquisition_in_tissue(GRID, 943, CROSSING)
    whole = acquisition_in_tissue(GRID, 943, _PAPERS_RADII)

    def simulate() -> core.Traces:
        return core.simulate(image, GRID, crossing)

    short, long = race(simulate, lambda: core.simulate(image, GRID, whole), 2)
    yield at_most_times("In a medium: 16 radii against 2.2", long, short, 3)

    # Time reversal and model-based look for the image anywhere inside the detectors.
    solver = MediumSolver(crossing.detectors.boundary.mask(GRID), GRID, crossing, core.Progress())
    traces = solver.traces(image, BOTH_TRACES, core.Progress())
    forward, backward = race(simulate, lambda: solver.transposed(traces, BOTH_TRACES, core.Progress()), 1, 9)
    yield at_most_times("In a medium: the transpose against a simulation", backward, forward, 1.3)

    yield at_most("In a medium: a preview, N = 101 with 300 detectors", 1e3 * _preview_seconds(), 100, "ms")
    moments = long * np.linspace(0, 0.95, 12)
    wait = longest_cancel(lambda progress: core.simulate(image, GRID, whole, progress=progress), moments)
    yield at_most("In a medium: Cancel", 1e3 * wait, 100, "ms")
    megabytes = peak_megabytes(lambda: core.simulate(image, GRID, whole))
    yield at_most("In a medium: the solver's peak memory at 16 radii", megabytes, 250, "MB")
    yield _against_jwave(image, crossing, simulate)


def _preview_seconds() -> float:
    grid = core.Grid(101, 1.0)
    image = core.phantom("head", grid, radius=0.7)
    acquisition = acquisition_in_tissue(grid, 300, CROSSING)
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        core.simulate(image, grid, acquisition)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def _against_jwave(image: Array, acquisition: core.Acquisition, simulate: Callable[[], object]) -> Row:
    what = "In a medium: both traces, against j-Wave's pressure"
    jwave = baselines.jwave_simulation(image, GRID, acquisition)
    if jwave is None:
        return what, "not installed: pip install -e '.[benchmark]'", "12×", None
    ours, theirs = race(simulate, jwave.run, repeats=5, rounds=2)

    # Both must solve the same problem. So ours is run once more, at their times and on their nodes.
    pressure = jwave.run()
    on_nodes = replace(acquisition.detectors, positions=jwave.positions)
    step = jwave.time_step
    alike = replace(acquisition, detectors=on_nodes, time_step=step, start_time=step, samples=pressure.shape[1])
    difference = np.linalg.norm(core.simulate(image, GRID, alike).dirichlet - pressure) / np.linalg.norm(pressure)
    measured = f"{theirs / ours:.0f}× ({ours * 1e3:.0f} ms against {theirs:.3g} s); they differ by {difference:.1%}"
    return what, measured, "12×", theirs / ours >= 12


def main() -> None:
    print_header()
    for row in medium_rows():
        print_row(row)


if __name__ == "__main__":
    main()
