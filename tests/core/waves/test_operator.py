import numpy as np
import pytest
from closed_form import Gaussian, error, image_of, slice_traces_of, star, traces_of
from scipy import signal

from neumann_gui import core
from neumann_gui.core.signals import IDENTITY, Chain, Gain, Thinning, TimeMap
from neumann_gui.core.waves import Mix, waves_of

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


class Echo(TimeMap):
    """A causal response with a phase, which no filter in the source has."""

    def apply(self, values, progress):
        return signal.lfilter([1, 0, -0.6, 0.3], 1, values)

    def transposed(self, values, progress):
        return self.apply(values[:, ::-1], progress)[:, ::-1]


@pytest.mark.parametrize("layout", ["arc", "line"])
@pytest.mark.parametrize("is_shared", [True, False])
def test_waves_take_any_map_in_time(layout, is_shared):
    chance = np.random.default_rng(0)
    acquisition = core.Acquisition(LAYOUTS[layout], 0.017, 170)
    gains = chance.uniform(0.5, 2, 170 if is_shared else (len(acquisition.detectors), 170))
    time_map = Chain([Echo(), Gain(gains), Thinning(2, 170)])
    assert time_map.is_shared == is_shared
    support = np.ones(GRID.shape, bool)
    plain = waves_of(support, GRID, acquisition, Mix(1, 0.05), IDENTITY, core.Progress())
    mapped = waves_of(support, GRID, acquisition, Mix(1, 0.05), time_map, core.Progress())

    image = chance.normal(size=GRID.shape).astype(np.float32)
    traces = mapped.traces(image)
    assert error(traces, time_map.apply(plain.traces(image), core.Progress())) < 1e-5
    other = (traces + traces.std() * chance.normal(size=traces.shape)).astype(np.float32)
    assert np.sum(image * mapped.transposed(other)) == pytest.approx(np.sum(traces * other), rel=1e-4)
