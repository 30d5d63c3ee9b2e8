"""Focus where the acquisition states a map, a loss or a response, and the search for two speeds."""

from dataclasses import replace

import numpy as np
import pytest
from chords import Tissue, points_in, with_acquisition
from closed_form import SAMPLES, needs_samples
from discs import GRID, RING, SPEED, dark_discs_of, discs_of, noise_of, scan
from scipy import signal, special

from neumann_gui import core
from neumann_gui.core.focus import (
    NoCheck,
    agreement_by_size,
    better_sound_speed,
    fitted_outline,
    outline_speed_map,
    search_two_speeds,
)

SCAN = scan(RING.detectors(96))
TISSUE = Tissue(0.001, 0, 0.007, 1570.0)
OUTLINE = core.Circle(0.007, (0.001, 0))
POINTS = points_in(TISSUE, SCAN)


def in_water_of(speed):
    return with_acquisition(POINTS, sound_speed=speed, speed_map=outline_speed_map(OUTLINE, TISSUE.speed, speed))


def test_the_map_of_an_outline_has_its_area_and_its_speeds():
    speed_map = outline_speed_map(core.Ellipse((0.004, 0.002), 0.5, (0.01, -0.02)), 1600, 1500)
    cover = (1 / speed_map.values - 1 / 1500) / (1 / 1600 - 1 / 1500)
    assert cover.sum() * speed_map.grid.spacing**2 == pytest.approx(np.pi * 0.004 * 0.002, rel=1e-3)
    assert speed_map.grid.center == pytest.approx((0.01, -0.02))
    assert speed_map.values[0, 0] == 1500


def test_only_the_waters_speed_is_varied():
    assert core.autofocus(in_water_of(1530), GRID) == pytest.approx(SPEED, abs=4)
    assert better_sound_speed(in_water_of(1530), GRID, core.Progress()) == pytest.approx(SPEED, abs=4)
    assert better_sound_speed(in_water_of(SPEED), GRID, core.Progress()) is None


def test_views_agree_through_the_map():
    assert agreement_by_size(in_water_of(SPEED), GRID, core.Progress()).headline > 0.9
    assert agreement_by_size(POINTS, GRID, core.Progress()).headline < 0.7


def test_a_map_that_leaves_no_water_is_named():
    data = with_acquisition(POINTS, speed_map=core.SpeedMap(np.full((3, 3), 1500), core.Grid(3, 0.03)))
    with pytest.raises(ValueError, match="speed map sets the speed nearly all the way"):
        core.autofocus(data, GRID)
    assert better_sound_speed(data, GRID, core.Progress()) is NoCheck.UNCLEAR


def test_a_stated_response_is_undone():
    weights = [0, 0, 0, 0.2, 1, 0.2]
    points = points_in(replace(TISSUE, speed=SPEED), SCAN)
    late = replace(points, values=100 + np.array([np.convolve(trace, weights)[:240] for trace in points.values]))
    assert core.autofocus(late, GRID) < SPEED - 30
    stated = with_acquisition(late, response=core.ImpulseResponse(weights, SCAN.time_step))
    assert core.autofocus(stated, GRID) == pytest.approx(SPEED, abs=3)


@pytest.mark.parametrize("speed", [1570.0, SPEED, 1430.0], ids=["muscle", "water", "fat"])
def test_two_speeds_are_found(speed):
    data = with_acquisition(points_in(replace(TISSUE, speed=speed), SCAN), sound_speed=1540)
    water, tissue = core.focus_two_speeds(data, GRID, OUTLINE)
    assert water == pytest.approx(SPEED, abs=5)
    assert tissue == pytest.approx(speed, abs=8)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (points_in(TISSUE, SCAN, 3, share=0.2), "about as well at any speed"),
        (dark_discs_of(SCAN, [(0.003, 0.001, 0.001), (-0.002, -0.004, 0.001)], 2.5e-4), ""),
        (noise_of(RING.detectors(16)), "no mean speed"),
        (noise_of(RING.detectors(16, span=2)), "one side"),
    ],
    ids=["points in the middle", "discs that shrink to dots", "noise", "short arc"],
)
def test_two_speeds_are_not_invented(data, cause):
    with pytest.raises(ValueError, match=f"no clear focus with two speeds.*{cause}"):
        core.focus_two_speeds(data, GRID, OUTLINE)


@pytest.mark.parametrize(
    ("outline", "cause"),
    [
        (core.Line((0, 0), (1, 0)), "closed curve"),
        (core.Circle(7), "its unit"),
        (core.Circle(0.001, (1, 0)), "no pixel"),
    ],
)
def test_a_bad_outline_is_named(outline, cause):
    with pytest.raises(ValueError, match=cause):
        core.focus_two_speeds(POINTS, GRID, outline)


def test_the_search_for_two_speeds_can_be_cancelled():
    progress = core.Progress(lambda share, step: share > 0.3 and progress.cancel())
    with pytest.raises(core.Cancelled):
        search_two_speeds(POINTS, GRID, OUTLINE, progress)


@needs_samples
def test_two_speeds_of_another_solvers_traces():
    with np.load(SAMPLES / "tissue" / "six_points.npz") as file:
        acquisition = core.Acquisition(core.Detectors.from_positions(file["positions"][::2]), 5e-8, 360, 1500.0)
        data = core.Measurement(signal.resample_poly(file["two_speeds"][::2], 1, 2, axis=1), acquisition)
    speeds = core.focus_two_speeds(data, core.Grid(171, 0.008), core.Circle(0.0075, (0.001, 0)))
    assert speeds == pytest.approx((1480, 1580), abs=8)


@needs_samples
def test_two_speeds_raise_the_mouses_agreement_at_3_mhz_by_half():
    values = np.fromfile(SAMPLES / "mouse" / "Scan_9.bin", "<u2").reshape(256, 2030).astype(np.float32)
    angles = np.radians(np.linspace(-44.473, 224.473, 256))
    detectors = core.Detectors.from_positions(0.0405 * np.column_stack([np.cos(angles), np.sin(angles)]))
    data = core.Measurement(values, core.Acquisition(detectors, 25e-9, 2030, 1475.0))
    grid, outline = core.Grid(301, 0.012), core.Circle(0.0095, (0.001, 0))

    def agreement_at_3_mhz(data):
        agreement = agreement_by_size(data, grid, core.Progress())
        return np.interp(3e6, data.acquisition.sound_speed / agreement.wavelengths, agreement.values)

    water, tissue = core.focus_two_speeds(data, grid, outline)
    in_tissue = with_acquisition(data, sound_speed=water, speed_map=outline_speed_map(outline, tissue, water))
    assert 40 < tissue - water < 110
    assert agreement_at_3_mhz(in_tissue) > 1.5 * agreement_at_3_mhz(data)


def test_an_outline_is_fitted_through_the_present_map():
    fast = outline_speed_map(core.Circle(0.007), 1.12 * SPEED, SPEED)
    grid = core.Grid(81, 0.009)
    distances = np.hypot(*np.meshgrid(grid.x, grid.y))
    acquisition = replace(SCAN, speed_map=fast)
    traces = core.simulate(special.erfc((distances - 0.007) / 2e-4), grid, acquisition).dirichlet
    through_map, through_water = (
        np.hypot(*fitted_outline(core.Measurement(traces, stated), GRID, core.Progress()).T)
        for stated in (acquisition, SCAN)
    )
    assert through_water.min() < 0.0066
    assert 0.0069 < through_map.min() < through_map.max() < 0.0076


def test_the_outline_of_a_disc_is_fitted_at_a_wrong_speed():
    data = with_acquisition(discs_of(SCAN, [(0.001, -0.001, 0.006)]), sound_speed=1530)
    points = fitted_outline(data, GRID, core.Progress())
    outline = core.ClosedCurve.through(points).outline
    assert np.hypot(*(outline - (0.001, -0.001)).T) == pytest.approx(0.006, abs=3e-4)


@pytest.mark.parametrize("data", [POINTS, noise_of(RING.detectors(32))], ids=["points", "noise"])
def test_no_outline_is_fitted_where_there_is_no_body(data):
    with pytest.raises(ValueError, match="No closed outline"):
        fitted_outline(data, GRID, core.Progress())
