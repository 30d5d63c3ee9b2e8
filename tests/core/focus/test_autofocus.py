import numpy as np
import pytest
from closed_form import Gaussian, traces_of

from neumann_gui import core

GRID = core.Grid(161, 0.008)
RING = core.Circle(0.02)


def discs_of(acquisition, discs):
    """The traces of thin discs in space, from the share of each circle round a detector that lies in them."""
    edges = (
        acquisition.times[0] + acquisition.time_step * np.arange(-0.5, acquisition.samples)
    ) * acquisition.sound_speed
    means = 0.0
    for x, y, radius in discs:
        d = np.hypot(*(acquisition.detectors.positions - (x, y)).T)[:, None]
        means = means + np.arccos(np.clip((d**2 + edges**2 - radius**2) / (2 * d * abs(edges)), -1, 1))
    return core.add_noise(core.Measurement(np.diff(means), acquisition), 0.02)


def scan(detectors, speed=1480.0, start=0.0):
    return core.Acquisition(detectors, 5e-8, 480, speed, start)


def mistaken(data, acquisition):
    return core.Measurement(data.values, acquisition)


@pytest.mark.parametrize(
    ("span", "discs"),
    [
        (2 * np.pi, [(0.003, 0.001, 0.0015), (-0.002, -0.004, 0.0015)]),
        (2 * np.pi, [(0, 0, 0.001)]),
        (2 * np.pi, [(0.001, 0, 0.006)]),
        (1.4 * np.pi, [(0.002, 0.002, 0.001)]),
    ],
)
def test_discs_come_into_focus_and_do_not_shrink_to_dots(span, discs):
    detectors = RING.detectors(128, span=span)
    data = mistaken(discs_of(scan(detectors), discs), scan(detectors, 1530))
    assert core.autofocus(data, GRID) == pytest.approx(1480, abs=4)


def test_radius_and_start_time_can_be_searched():
    data = discs_of(scan(RING.detectors(128), start=2e-7), [(0.003, 0.001, 0.0015)])
    wide = mistaken(data, scan(core.Circle(0.021).detectors(128), start=2e-7))
    assert core.autofocus(wide, GRID, vary="radius") == pytest.approx(0.02, abs=4e-5)
    early = mistaken(data, scan(RING.detectors(128), start=-3e-7))
    assert core.autofocus(early, GRID, vary="start_time") == pytest.approx(2e-7, abs=3e-8)


def test_points_before_a_line_come_into_focus():
    line = core.Line((0.012, 0.009), (-0.012, 0.009)).detectors(96)
    data = traces_of([Gaussian(0.002, 0, 1.5e-4), Gaussian(-0.003, -0.004, 1.5e-4)], scan(line)).measure()
    assert core.autofocus(mistaken(data, scan(line, 1540)), GRID) == pytest.approx(1480, abs=8)


@pytest.mark.parametrize(
    ("span", "speed", "discs"),
    [(2 * np.pi, 1480, []), (2 * np.pi, 1900, [(0.003, 0, 2e-4)]), (np.pi, 1530, [(0.001, 0, 0.0015)])],
    ids=["noise", "out of reach", "a disc from one side"],
)
def test_no_clear_focus_is_said(span, speed, discs):
    detectors = RING.detectors(128, span=span)
    values = discs_of(scan(detectors), discs).values if discs else np.random.default_rng(0).normal(size=(128, 480))
    with pytest.raises(ValueError, match="no clear focus"):
        core.autofocus(core.Measurement(values, scan(detectors, speed)), GRID)
