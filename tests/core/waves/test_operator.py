import numpy as np
import pytest
from closed_form import Gaussian, error, image_of, slice_traces_of, star, traces_of

from neumann_gui import core

GRID = core.Grid(81, 0.8, rows=75)
SOURCES = [Gaussian(0.25, 0.1, 0.045), Gaussian(-0.2, -0.2, 0.08, 0.6)]
LAYOUTS = {
    "arc": core.Circle(1.1, (0.05, 0)).detectors(30, 0.3, 3),
    "line": core.Line((1, 0.8), (-1, 0.8)).detectors(20),
    "star": star().detectors(30),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("spreading", "exact"), [("cylindrical", traces_of), ("spherical", slice_traces_of)])
@pytest.mark.parametrize("weights", [(1, 0), (0, 1), (2, 0.05)])
def test_operator_gives_the_closed_form_and_has_its_transpose(layout, spreading, exact, weights):
    acquisition = core.Acquisition(LAYOUTS[layout], 0.017 / 1500, 250, 1500, 2e-5, spreading)
    operator = core.wave_operator(GRID, acquisition, *weights)
    assert (
        error(operator @ image_of(SOURCES, GRID).ravel(), exact(SOURCES, acquisition).measure(*weights).values.ravel())
        < 1e-3
    )
    image = np.random.default_rng(0).normal(size=operator.shape[1])
    traces = operator @ image + np.random.default_rng(1).normal(size=operator.shape[0]) * (operator @ image).std()
    assert image @ (operator.T @ traces) == pytest.approx(traces @ (operator @ image), rel=1e-5)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_operator_models_the_band(layout):
    acquisition = core.Acquisition(LAYOUTS[layout], 0.017, 170)
    banded = core.limit_band(traces_of(SOURCES, acquisition).measure(), 3, 0.7)
    assert (
        error(
            core.wave_operator(GRID, acquisition, band=(3, 0.7)) @ image_of(SOURCES, GRID).ravel(),
            banded.values.ravel(),
        )
        < 1e-3
    )
