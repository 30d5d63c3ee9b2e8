"""Flat elements, against the closed form averaged across each by Simpson's rule."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from closed_form import SQUARE, Gaussian, error, image_of, slice_traces_of, traces_of

from neumann_gui import core
from neumann_gui.core.methods import method_named
from neumann_gui.core.methods.description import Case
from neumann_gui.core.signals import IDENTITY
from neumann_gui.core.waves import Mix
from neumann_gui.core.waves._anywhere import WavesAnywhere
from neumann_gui.core.waves._at_elements import WavesAtElements

GRID = core.Grid(81, 0.8, (0.02, 0), rows=74)
SOURCES = (Gaussian(0.4, 0.1, 0.04), Gaussian(-0.2, -0.2, 0.07, 0.6))
IMAGE = image_of(SOURCES, GRID)
LAYOUTS = {
    "ring": core.Circle(1, (0.05, 0)).detectors(5, 0.3),
    "ellipse": core.Ellipse((1.1, 0.8), 0.4).detectors(5),
    "line": core.Line((1, 0.8), (-1, 0.7)).detectors(4),
    "polygon": SQUARE.detectors(7),
}
WEIGHTS = [(1, 0), (0, 1), (2, 0.05)]


def averaged(sources, acquisition, points):
    detectors = acquisition.detectors
    exact = traces_of if acquisition.spreading == "cylindrical" else slice_traces_of
    tangents = detectors.normals @ [[0, 1], [-1, 0]]
    weights = np.resize([2.0, 4.0], points)
    weights[[0, -1]] = 1
    total = 0
    for offset, weight in zip(np.linspace(-0.5, 0.5, points), weights / weights.sum(), strict=True):
        moved = replace(detectors, positions=detectors.positions + offset * acquisition.element_width * tangents)
        traces = exact(sources, replace(acquisition, detectors=moved))
        total = total + weight * np.array([traces.dirichlet, traces.neumann])
    return core.Traces(*total, acquisition)


@cache
def exact_traces(layout, width, spreading):
    acquisition = core.Acquisition(LAYOUTS[layout], 0.031 / 1500, 110, 1500, 2e-5, spreading, element_width=width)
    return averaged(SOURCES, acquisition, 41 if width > 0.1 else 7)


CASES = [(GRID.spacing, "cylindrical"), (0.3, "cylindrical"), (0.15, "spherical")]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("width", "spreading"), CASES)
def test_simulation_and_operator_give_the_mean_across_each_element(layout, width, spreading):
    exact = exact_traces(layout, width, spreading)
    traces = core.simulate(IMAGE, GRID, exact.acquisition)
    for weights in WEIGHTS:
        expected = exact.measure(*weights).values
        assert error(traces.measure(*weights).values, expected) < 2e-4
        operator = core.wave_operator(GRID, exact.acquisition, *weights)
        assert error(operator @ IMAGE.ravel(), expected.ravel()) < 1e-3

    chance = np.random.default_rng(0)
    image = chance.normal(size=IMAGE.size)
    other = operator @ image + chance.normal(size=expected.size) * (operator @ image).std()
    assert image @ (operator.T @ other) == pytest.approx(other @ (operator @ image), rel=1e-5)


@pytest.mark.parametrize("kind", [WavesAnywhere, WavesAtElements])
def test_both_ways_off_a_ring_are_right_whichever_is_quicker(kind):
    exact = exact_traces("ellipse", 0.3, "cylindrical")
    support = np.ones(GRID.shape, bool)
    waves = kind(support, GRID, exact.acquisition, Mix(1, 2), IDENTITY, core.Progress(), is_rough=False)
    assert error(waves.traces(IMAGE.astype(np.float32)), exact.measure(1, 2 * GRID.spacing).values) < 1e-3
    image = np.random.default_rng(0).random(GRID.shape, np.float32)
    traces = waves.traces(image)
    assert np.sum(image * waves.transposed(traces)) == pytest.approx(np.sum(traces**2), rel=1e-4)


@pytest.mark.parametrize("layout", ["ring", "polygon"])
def test_central_differences_are_averaged_too(layout):
    acquisition = exact_traces(layout, 0.3, "cylindrical").acquisition
    normals = acquisition.detectors.normals
    expected = 0
    for axis, step in enumerate(GRID.spacing * np.eye(2)):
        ahead = [replace(s, x=s.x - step[0], y=s.y - step[1]) for s in SOURCES]
        behind = [replace(s, x=s.x + step[0], y=s.y + step[1], height=-s.height) for s in SOURCES]
        slope = averaged(ahead + behind, acquisition, 41).dirichlet / (2 * GRID.spacing)
        expected = expected + normals[:, axis, None] * slope
    assert error(core.simulate(IMAGE, GRID, acquisition, derivative="central").neumann, expected) < 2e-4


def test_model_based_knows_the_width_and_the_formulas_say_that_they_do_not():
    grid = core.Grid(101, 1.0)
    sources = [Gaussian(0.6, 0.3, 0.03), Gaussian(-0.5, 0.45, 0.03), Gaussian(0, -0.7, 0.035)]
    acquisition = core.Acquisition(core.Circle(1).detectors(160), 0.02, 110, spreading="spherical", element_width=0.3)
    data = core.add_noise(averaged(sources, acquisition, 15).measure(), 0.01)
    assert error(core.reconstruct(data, grid, "ubp"), image_of(sources, grid)) > 0.4
    assert error(core.reconstruct(data, grid, "model-based"), image_of(sources, grid)) < 0.07

    def verdict(name, width):
        method = method_named(name)
        return method.verdict(Case(replace(acquisition, element_width=width), grid, 1, 0, method.settled({}))).text

    assert "takes the elements for points, but they are 15 pixels wide" in verdict("ubp", 0.3)
    assert "for points" in verdict("series", 0.3)
    assert "for points" not in verdict("ubp", grid.spacing) + verdict("model-based", 0.3)


def test_elements_wider_than_the_boundary_are_refused():
    with pytest.raises(ValueError, match="150 times as wide as the whole boundary"):
        core.Acquisition(core.Circle(0.01).detectors(8), 1e-8, 100, element_width=3)
