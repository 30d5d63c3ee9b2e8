"""The wave solver for a speed map against its targets. Run `python -m benchmarks.medium` from the project's root."""

import statistics
import threading
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

from . import baselines
from .numerics import GRID, Row, race
from .rows import at_most, print_header, print_row

_CROSSING = 2.2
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
    crossing = acquisition_in_tissue(GRID, 943, _CROSSING)
    whole = acquisition_in_tissue(GRID, 943, _PAPERS_RADII)

    def simulate() -> core.Traces:
        return core.simulate(image, GRID, crossing)

    short, long = race(simulate, lambda: core.simulate(image, GRID, whole), 2)
    yield _at_most_times("In a medium: 16 radii against 2.2", long, short, 3)

    # Time reversal and model-based look for the image anywhere inside the detectors.
    solver = MediumSolver(crossing.detectors.boundary.mask(GRID), GRID, crossing, core.Progress())
    traces = solver.traces(image, BOTH_TRACES, core.Progress())
    forward, backward = race(simulate, lambda: solver.transposed(traces, BOTH_TRACES, core.Progress()), 1, 9)
    yield _at_most_times("In a medium: the transpose against a simulation", backward, forward, 1.3)

    yield at_most("In a medium: a preview, N = 101 with 300 detectors", 1e3 * _preview_seconds(), 100, "ms")
    yield at_most("In a medium: Cancel", 1e3 * _longest_cancel(image, whole, long), 100, "ms")
    yield at_most("In a medium: the solver's peak memory at 16 radii", _peak_megabytes(image, whole), 250, "MB")
    yield _against_jwave(image, crossing, simulate)


def _at_most_times(what: str, seconds: float, other_seconds: float, limit: float) -> Row:
    ratio = seconds / other_seconds
    measured = f"{ratio:.2f}× ({seconds * 1e3:.0f} ms against {other_seconds * 1e3:.0f} ms)"
    return what, measured, f"{limit:g}× at most", ratio <= limit


def _preview_seconds() -> float:
    grid = core.Grid(101, 1.0)
    image = core.phantom("head", grid, radius=0.7)
    acquisition = acquisition_in_tissue(grid, 300, _CROSSING)
    seconds = []
    for _ in range(9):
        start = time.perf_counter()
        core.simulate(image, grid, acquisition)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def _longest_cancel(image: Array, acquisition: core.Acquisition, duration: float) -> float:
    """The longest wait after Cancel, which comes at moments all through a simulation of this duration."""

    def simulate(progress: core.Progress) -> None:
        with suppress(core.Cancelled):
            core.simulate(image, GRID, acquisition, progress=progress)

    waits = []
    for share in np.linspace(0, 0.95, 12):
        progress = core.Progress()
        thread = threading.Thread(target=simulate, args=[progress])
        thread.start()
        time.sleep(share * duration)
        start = time.perf_counter()
        progress.cancel()
        thread.join()
        waits.append(time.perf_counter() - start)
    return max(waits)


def _peak_megabytes(image: Array, acquisition: core.Acquisition) -> float:
    tracemalloc.start()
    core.simulate(image, GRID, acquisition)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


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
