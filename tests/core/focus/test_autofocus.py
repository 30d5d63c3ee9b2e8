import numpy as np
import pytest
from closed_form import Gaussian, traces_of
from discs import GRID, RING, SPEED, at_speed, dark_discs_of, discs_of, mistaken, noise_of, scan

from neumann_gui import core
from neumann_gui.core.focus import focus_curve

TWO_DISCS = [(0.003, 0.001, 0.001), (-0.002, -0.004, 0.001)]
LINE = core.Line((0.012, 0.009), (-0.012, 0.009))


def curve_of(data, grid=GRID):
    return focus_curve(data, grid, 0.08, "sound_speed", core.Progress())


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
    detectors = RING.detectors(64, span=span)
    data = mistaken(discs_of(scan(detectors), discs), scan(detectors, 1530))
    assert core.autofocus(data, GRID) == pytest.approx(1480, abs=4)


def test_radius_and_start_time_can_be_searched():
    data = discs_of(scan(RING.detectors(48), start=2e-7), [(0.003, 0.001, 0.0015)])
    wide = mistaken(data, scan(core.Circle(0.021).detectors(48), start=2e-7))
    assert core.autofocus(wide, GRID, vary="radius") == pytest.approx(0.02, abs=4e-5)
    early = mistaken(data, scan(RING.detectors(48), start=-3e-7))
    assert core.autofocus(early, GRID, vary="start_time") == pytest.approx(2e-7, abs=3e-8)


def test_points_before_a_line_come_into_focus():
    line = LINE.detectors(48)
    data = traces_of([Gaussian(0.002, 0, 1.5e-4), Gaussian(-0.003, -0.004, 1.5e-4)], scan(line)).measure()
    assert core.autofocus(mistaken(data, scan(line, 1540)), GRID) == pytest.approx(1480, abs=8)


@pytest.mark.parametrize(("count", "start"), [(128, 1390), (64, 1555), (48, 1500)])
def test_discs_with_faint_far_edges_come_into_focus_from_any_start(count, start):
    data = dark_discs_of(scan(RING.detectors(count)), TWO_DISCS, blur=2.5e-4)
    assert core.autofocus(at_speed(data, start), GRID) == pytest.approx(SPEED, abs=8)


def test_candidates_are_the_focus_and_then_the_dot():
    curve = curve_of(at_speed(dark_discs_of(scan(RING.detectors(64)), TWO_DISCS, blur=2.5e-4), 1520))
    assert curve.candidates[0] == curve.best == pytest.approx(curve.values[curve.scores.argmax()], abs=8)
    # The near edges meet once the sound goes one radius of a disc further.
    assert curve.candidates[1] == pytest.approx(SPEED * (1 + 0.001 / RING.radius), abs=12)


def test_dot_is_not_taken_when_the_focus_lies_outside_the_range():
    data = at_speed(dark_discs_of(scan(RING.detectors(64)), TWO_DISCS, blur=2.5e-4), 1555)
    with pytest.raises(ValueError, match=r"outside this range.* 14[78]\d"):
        core.autofocus(data, GRID, search=0.02)


def test_discs_whose_far_edges_show_only_in_coarse_bands_give_no_focus():
    data = dark_discs_of(scan(RING.detectors(64)), [(0.003, 0.001, 0.001)], blur=7e-4)
    with pytest.raises(ValueError, match="no clear focus"):
        core.autofocus(data, GRID)


def test_object_outside_the_field_is_focused_on():
    data = at_speed(discs_of(scan(RING.detectors(128)), [(0.008, 0.002, 0.0008)]), 1530)
    assert core.autofocus(data, core.Grid(41, 0.002, (-0.003, 0))) == pytest.approx(SPEED, abs=4)


def test_point_at_the_very_centre_is_not_taken_for_pick_up():
    data = traces_of([Gaussian(0, 0, 1.5e-4)], scan(RING.detectors(64))).measure()
    assert core.autofocus(at_speed(data, 1530), GRID) == pytest.approx(SPEED, abs=2)


@pytest.mark.parametrize(
    ("span", "speed", "disc", "cause"),
    [(2 * np.pi, 1900, (0.003, 0, 2e-4), "outside this range"), (np.pi, 1530, (0.001, 0, 0.0015), "from one side")],
)
def test_no_clear_focus_is_said_with_its_cause(span, speed, disc, cause):
    data = discs_of(scan(RING.detectors(64, span=span)), [disc])
    with pytest.raises(ValueError, match=f"no clear focus.*{cause}"):
        core.autofocus(at_speed(data, speed), GRID)


@pytest.mark.parametrize("detectors", [RING.detectors(16), RING.detectors(32, span=4.5), LINE.detectors(16)])
def test_noise_has_candidates_but_no_focus(detectors):
    noise = noise_of(detectors)
    curve = curve_of(core.Measurement(noise.values + 1000, noise.acquisition))
    assert curve.best is None
    assert "noise" in curve.doubt
    assert 1 <= len(curve.candidates) <= 4
    assert np.all(np.diff(sorted(curve.candidates)) > 14)
    assert curve.values[0] <= min(curve.candidates) <= max(curve.candidates) <= curve.values[-1]


@pytest.mark.parametrize("pulse", [[50], [50, -35, 25, -17, 12, -8]], ids=["spike", "ringing"])
def test_pick_up_is_not_taken_for_a_point_at_the_centre(pulse):
    noise = noise_of(RING.detectors(16))
    values = noise.values.copy()
    values[:, 68 : 68 + len(pulse)] += pulse
    with pytest.raises(ValueError, match=r"no clear focus.*pick-up"):
        core.autofocus(core.Measurement(values, noise.acquisition), GRID)


def test_blank_traces_are_refused():
    with pytest.raises(ValueError, match="nothing to focus on"):
        core.autofocus(core.Measurement(np.full((16, 240), 7.0), scan(RING.detectors(16))), GRID)
