"""The errors on other layouts and on incomplete data, as lines of Markdown."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from neumann_gui import core
from neumann_gui._shared.arrays import Array

GRID = core.Grid(201, 1.0)
_SHEPP_LOGAN = {
    "half ring, Dirichlet, 2% noise": (315, math.pi, (1, 0), 0.02),
    "half ring, mixed, 2% noise": (315, math.pi, (1, 0.02), 0.02),
    "half ring, Neumann, 2% noise": (315, math.pi, (0, 1), 0.02),
    "32 detectors, Dirichlet, 2% noise": (32, math.tau, (1, 0), 0.02),
    "full ring, mixed, 10% noise": (629, math.tau, (1, 0.02), 0.1),
}


def layout_lines(cases: Any) -> Iterator[str]:
    """`cases` is the tests' closed form."""
    sources = [cases.Gaussian(0.2, 0.1, 0.04), cases.Gaussian(-0.15, -0.2, 0.06, 0.7)]
    truth = cases.image_of(sources, GRID)
    for name, boundary in (("star", cases.star()), ("square", cases.SQUARE)):
        traces = cases.traces_of(sources, core.Acquisition(boundary.detectors(800), 0.01, 280))
        pair = traces.measure(1, 0), traces.measure(0, 1)
        ubp, mean = (
            cases.error(image, truth) for image in (core.reconstruct(pair[0], GRID), core.reconstruct_mean(*pair, GRID))
        )
        yield f"On a {name}: UBP {ubp:.1e}, mean {mean:.1e}"
    scan = core.Acquisition(core.Circle(1).detectors(400), 0.01, 221, spreading="spherical")
    exact = cases.slice_traces_of(sources, scan)
    forth = cases.error(core.simulate(truth, GRID, scan).dirichlet, exact.dirichlet)
    yield f"A slice: simulated {forth:.1e}, inverted {cases.error(core.reconstruct(exact.measure(), GRID), truth):.1e}"
    grid, truth, traces = cases.case("circle", 1.3)
    for name in ("series", "combined"):
        images = (
            core.reconstruct(traces.measure(a, b * grid.spacing), grid, name) for a, b in ((1, 0), (0, 1), (1, 2))
        )
        yield f"From 1.3 radii, {name}: {max(cases.error(image, truth) for image in images):.1e} at most"


def model_based_lines(cases: Any) -> Iterator[str]:
    def errors(data: core.Measurement, truth: Array) -> tuple[float, float]:
        direct = core.reconstruct(data, GRID, "combined", total_variation=1)
        return cases.error(direct, truth), cases.error(core.reconstruct(data, GRID, "model-based"), truth)

    yield "| Case | combined, TV | model-based |\n|---|---|---|"
    sources = [cases.Gaussian(0.3, 0.4, 0.05), cases.Gaussian(-0.35, 0.3, 0.08, 0.7)]
    half = core.Acquisition(core.Circle(1).detectors(180, span=math.pi), 0.01, 221)
    direct, fitted = errors(cases.traces_of(sources, half).measure(), cases.image_of(sources, GRID))
    yield f"| half ring, Gaussians on its side, no noise | {direct:.3f} | {fitted:.3f} |"

    # The data come from a grid twice as fine, so that the method does not meet its own model.
    fine = replace(GRID, size=2 * GRID.size - 1)
    phantom = ndimage.gaussian_filter(core.phantom("shepp-logan", fine), 1.2)
    for name, (count, span, weights, level) in _SHEPP_LOGAN.items():
        scan = core.Acquisition(core.Circle(1).detectors(count, span=span), 0.01, 221)
        direct, fitted = errors(
            core.add_noise(core.simulate(phantom, fine, scan).measure(*weights), level), phantom[::2, ::2]
        )
        yield f"| {name} | {direct:.3f} | {fitted:.3f} |"

    line, found = core.Acquisition(core.Line((1, 1), (-1, 1)).detectors(128), 0.01, 300), []
    for chance in map(np.random.default_rng, range(6)):
        sources = [
            cases.Gaussian(*chance.uniform(-0.75, 0.75, 2), chance.uniform(0.025, 0.06), chance.uniform(0.5, 1))
            for _ in range(14)
        ]
        found.append(
            errors(core.add_noise(cases.traces_of(sources, line).measure(), 0.01), cases.image_of(sources, GRID))
        )
    columns = (", ".join(f"{each:.3f}" for each in column) for column in np.transpose(found))
    yield f"| line of 128, six sets of 14 Gaussians, 1% noise | {' | '.join(columns)} |"
