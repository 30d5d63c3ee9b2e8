"""Time reversal against its targets. Run `python -m benchmarks.reversal` from the project's root."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

from .medium import CROSSING, acquisition_in_tissue
from .numerics import GRID, Row, race
from .probes import longest_cancel, peak_megabytes
from .rows import at_most, at_most_times, print_header, print_row

_MOST_SIMULATIONS = 1.3


def reversal_rows() -> Iterator[Row]:
    image = core.phantom("head", GRID, radius=0.7)
    acquisition = acquisition_in_tissue(GRID, 943, CROSSING)
    data = core.simulate(image, GRID, acquisition).measure(0, 1)

    one_pass, simulation = race(
        lambda: _reversed(data, rounds=1), lambda: core.simulate(image, GRID, acquisition), 1, 9
    )
    yield at_most_times("Time reversal: one pass against a simulation", one_pass, simulation, _MOST_SIMULATIONS)

    start = time.perf_counter()
    result = _reversed(data)
    seconds = time.perf_counter() - start
    yield "Time reversal: all rounds", f"{seconds:.2f} s, to an error of {_percent(result, image):.1f}%", "", None
    moments = seconds * np.linspace(0, 0.6, 9)
    wait = longest_cancel(lambda progress: _reversed(data, progress=progress), moments)
    yield at_most("Time reversal: Cancel", 1e3 * wait, 200, "ms")
    noisy = core.add_noise(data, 0.01)
    yield at_most("Time reversal: peak memory under noise", peak_megabytes(lambda: _reversed(noisy)), 250, "MB")
    yield _with_map_of_water(image, acquisition)


def _reversed(data: core.Measurement, rounds: int = 0, progress: core.Progress | None = None) -> Array:
    return core.reconstruct(data, GRID, "time-reversal", rounds=rounds, progress=progress)


def _percent(result: Array, image: Array) -> float:
    return float(100 * np.linalg.norm(result - image) / np.linalg.norm(image))


def _with_map_of_water(image: Array, acquisition: core.Acquisition) -> Row:
    with_map = replace(acquisition, speed_map=core.SpeedMap(np.ones(GRID.shape), GRID))
    without_map = replace(acquisition, speed_map=None)
    ours = _percent(_reversed(core.simulate(image, GRID, with_map).measure(0, 1)), image)
    formula = _percent(core.reconstruct(core.simulate(image, GRID, without_map).measure(0, 1), GRID, "neumann"), image)
    what = "Time reversal: error with a map of water, against the formula without"
    return what, f"{ours:.1f}% against {formula:.1f}%", "one point more at most", ours <= formula + 1


def main() -> None:
    print_header()
    for row in reversal_rows():
        print_row(row)


if __name__ == "__main__":
    main()
