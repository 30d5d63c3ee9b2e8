"""Time reversal against its targets. Run `python -m benchmarks.reversal` from the project's root."""

import threading
import time
import tracemalloc
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

from .medium import acquisition_in_tissue
from .numerics import GRID, Row, race
from .rows import at_most, print_header, print_row

_CROSSING = 2.2
_MOST_SIMULATIONS = 1.3


def reversal_rows() -> Iterator[Row]:
    image = core.phantom("head", GRID, radius=0.7)
    acquisition = acquisition_in_tissue(GRID, 943, _CROSSING)
    data = core.simulate(image, GRID, acquisition).measure(0, 1)

    one_pass, simulation = race(
        lambda: _reversed(data, rounds=1), lambda: core.simulate(image, GRID, acquisition), 1, 9
    )
    ratio = one_pass / simulation
    measured = f"{ratio:.2f}× ({one_pass * 1e3:.0f} ms against {simulation * 1e3:.0f} ms)"
    target = f"{_MOST_SIMULATIONS:g}× at most"
    yield "Time reversal: one pass against a simulation", measured, target, ratio <= _MOST_SIMULATIONS

    start = time.perf_counter()
    result = _reversed(data)
    seconds = time.perf_counter() - start
    yield "Time reversal: all rounds", f"{seconds:.2f} s, to an error of {_percent(result, image):.1f}%", "", None
    yield at_most("Time reversal: Cancel", 1e3 * _longest_cancel(data, seconds), 200, "ms")
    yield at_most("Time reversal: peak memory under noise", _peak_megabytes(core.add_noise(data, 0.01)), 250, "MB")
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


def _longest_cancel(data: core.Measurement, duration: float) -> float:
    """The longest wait after Cancel, which comes at moments all through a run of this duration."""

    def run(progress: core.Progress) -> None:
        with suppress(core.Cancelled):
            _reversed(data, progress=progress)

    waits = []
    for share in np.linspace(0, 0.6, 9):
        progress = core.Progress()
        thread = threading.Thread(target=run, args=[progress])
        thread.start()
        time.sleep(share * duration)
        start = time.perf_counter()
        progress.cancel()
        thread.join()
        waits.append(time.perf_counter() - start)
    return max(waits)


def _peak_megabytes(data: core.Measurement) -> float:
    tracemalloc.start()
    _reversed(data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    print_header()
    for row in reversal_rows():
        print_row(row)


if __name__ == "__main__":
    main()
