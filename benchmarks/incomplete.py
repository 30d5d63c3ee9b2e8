"""The series, the model-based method and the ring's simulation, each against what it should beat."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

from .numerics import GRID, Row, race


def ratio(what: str, ours: float, theirs: float, target: float) -> Row:
    measured = f"{theirs / ours:.1f}× ({ours * 1e3:.0f} ms against {theirs * 1e3:.0f} ms)"
    return what, measured, f"{target:g}×", theirs / ours >= target


def simulation_rows() -> Iterator[Row]:
    """The simulation by harmonics against that by plane waves, which a ring gets if it is given as an ellipse."""
    image = core.phantom("head", GRID)

    def simulation(boundary: core.Boundary, count: int, span: float) -> Callable[[], object]:
        scan = core.Acquisition(boundary.detectors(count, span=span), GRID.spacing, 2401)
        return partial(core.simulate, image, GRID, scan)

    for name, count, span in (("circle", 943, math.tau), ("half circle", 472, math.pi)):
        harmonics = simulation(core.Circle(1.0), count, span)
        plane_waves = simulation(core.Ellipse((1.0, 1.0)), count, span)
        yield ratio(f"Simulating by harmonics, {name}", *race(harmonics, plane_waves, 1), 3)


def method_rows() -> Iterator[Row]:
    chance, image = np.random.default_rng(0), core.phantom("head", GRID)
    for size, target in ((1001, 2), (2001, 6)):
        grid = core.Grid(size, 1.0)
        scan = core.Acquisition(
            core.Circle(1.0).detectors(math.ceil(math.pi * (size - 1))), grid.spacing, round(1.1 * size)
        )
        data = core.Measurement(
            chance.standard_normal((len(scan.detectors), scan.samples), np.float32), scan, 1, 2 * grid.spacing
        )
        series, formula = (partial(core.reconstruct, data, grid, name) for name in ("series", "mixed"))
        yield ratio(f"The series at N = {size}, against back-projection", *race(series, formula, 1, rounds=2), target)

    def noisy(detectors: core.Detectors) -> core.Measurement:
        return core.add_noise(
            core.simulate(image, GRID, core.Acquisition(detectors, GRID.spacing, 2401)).measure(), 0.02
        )

    direct = partial(core.reconstruct, noisy(core.Circle(1.0).detectors(943)), GRID, "ubp")
    yield from _layout_rows(image)
    layouts = {
        "half the ring": core.Circle(1.0).detectors(472, span=math.pi),
        "a line of 128": core.Line((1, 1), (-1, 1)).detectors(128),
    }
    for name, detectors in layouts.items():
        one, fit = race(direct, partial(core.reconstruct, noisy(detectors), GRID, "model-based"), rounds=3)
        measured = f"{fit / one:.0f}× as long ({fit:.2f} s against {one * 1e3:.0f} ms)"
        yield f"Model-based on {name}, against one formula", measured, "120× at most", fit / one <= 120


def _layout_rows(image: Array) -> Iterator[Row]:
    """All are tilted, so that no symmetry helps."""

    def job(boundary: core.Boundary, samples: int) -> tuple[Callable[[], object], int]:
        data = core.simulate(image, GRID, core.Acquisition(boundary.detectors(943), GRID.spacing, samples)).measure()
        return partial(core.reconstruct, data, GRID, "ubp"), int(boundary.mask(GRID).sum())

    line, square = core.Line((1, 1.1), (-1, 1)), core.Polygon([(1, 0.8), (-0.8, 1), (-1, -0.8), (0.8, -1)])
    ellipse, its_pixels = job(core.Ellipse((1.0, 0.7), angle=0.4), 2401)
    cases = (("a square", square, 2401), ("a line, 450 samples", line, 450), ("a line, 2401 samples", line, 2401))
    for name, boundary, samples in cases:
        work, pixels = job(boundary, samples)
        ours, theirs = race(work, ellipse, 1, rounds=15)
        share = ours / pixels / (theirs / its_pixels)
        yield f"Back-projection on {name}", f"{share:.2f}× the ellipse's time for each pixel", "1×", share <= 1
