"""The formulas through a speed map."""

from dataclasses import replace

import numpy as np
import pytest
from chords import Tissue, delayed_traces, with_acquisition
from closed_form import SAMPLES, Gaussian, error, image_of, needs_samples, traces_of

from neumann_gui import core
from neumann_gui.core.methods import method_named
from neumann_gui.core.methods.description import Case

GRID = core.Grid(81, 1.0)
SOURCES = [Gaussian(0.3, 0.2, 0.05), Gaussian(-0.5, -0.3, 0.06, 0.7)]
ACQUISITION = core.Acquisition(core.Circle(1.0).detectors(200), GRID.spacing, 200)
TISSUE = Tissue(-0.05, 0, 0.8, 1.07)
WIDE = core.Grid(5, 3.0)


@pytest.fixture(scope="module")
def traces():
    return traces_of(SOURCES, ACQUISITION)


def image_through(traces, formula, scheme="finite-time", **fields):
    traces = with_acquisition(traces, **fields)
    data = {"ubp": traces.measure(1, 0), "neumann": traces.measure(0, 1)}
    data["mean"] = tuple(data.values())
    return core.reconstruct(data.get(formula, traces.measure(1, 0.05)), GRID, formula, scheme)


@pytest.mark.parametrize(
    ("formula", "scheme"),
    [
        *((formula, "finite-time") for formula in ("neumann", "mixed", "ubp", "combined", "mean", "delay-and-sum")),
        ("ubp", "paper"),
        ("neumann", "paper"),
    ],
)
def test_a_uniform_map_takes_the_place_of_the_sound_speed(traces, formula, scheme):
    plain = image_through(traces, formula, scheme)
    speed_map = core.SpeedMap(np.ones(WIDE.shape), WIDE)
    np.testing.assert_array_equal(image_through(traces, formula, scheme, speed_map=speed_map), plain)
    assert error(image_through(traces, formula, scheme, speed_map=speed_map, sound_speed=1 + 2e-6), plain) < 1e-4
    for water in (0.9, 1.15):
        assert error(image_through(traces, formula, scheme, speed_map=speed_map, sound_speed=water), plain) < 0.01


def test_a_slow_map_is_read_until_its_last_sound_has_crossed(traces):
    speed_map = core.SpeedMap(np.ones(WIDE.shape), WIDE)
    image = image_through(traces, "ubp", speed_map=speed_map, sound_speed=1.9)
    assert error(image, image_of(SOURCES, GRID)) < 0.03


def test_rays_undo_the_delays_of_a_disc():
    data = delayed_traces(SOURCES, ACQUISITION, TISSUE)
    truth = image_of(SOURCES, GRID)
    assert error(core.reconstruct(data, GRID, "ubp"), truth) > 0.5
    data = with_acquisition(data, speed_map=TISSUE.speed_map(core.Grid(120, 0.9), 1.0))
    assert error(core.reconstruct(data, GRID, "ubp"), truth) < 0.1


def test_parts_of_the_array_add_up_to_the_whole(traces):
    data = with_acquisition(traces.measure(1, 0), speed_map=TISSUE.speed_map(GRID, 1.0))
    whole = data.acquisition.detectors
    total = 0
    for rows in (slice(0, 1), slice(1, 70), slice(70, None)):
        part = core.Detectors(whole.positions[rows], whole.normals[rows], whole.weights[rows], whole.boundary)
        acquisition = replace(data.acquisition, detectors=part)
        total = total + core.reconstruct(core.Measurement(data.values[rows], acquisition), GRID, "ubp")
    assert error(total, core.reconstruct(data, GRID, "ubp")) < 1e-4


@needs_samples
def test_ubp_of_another_solvers_traces_through_tissue():
    file = np.load(SAMPLES / "tissue" / "six_points.npz")
    grid = core.Grid(171, 0.0119)
    detectors = core.Detectors.from_positions(file["positions"])
    acquisition = core.Acquisition(detectors, 25e-9, 720, 1480.0, speed_map=core.SpeedMap(file["speeds"], grid))
    image = core.reconstruct(core.Measurement(file["two_speeds"], acquisition), grid, "ubp")
    assert error(image, file["image"]) < 0.06


def test_the_series_refuses_a_map_unless_it_is_water(traces):
    with pytest.raises(ValueError, match="cannot follow a speed map"):
        image_through(traces, "series", speed_map=TISSUE.speed_map(GRID, 1.0))
    water = core.SpeedMap(np.ones(WIDE.shape), WIDE)
    np.testing.assert_array_equal(image_through(traces, "series", speed_map=water), image_through(traces, "series"))


@pytest.mark.parametrize(
    ("speed", "text"), [(1.0, "Exact formula"), (1.07, "Not exact: straight rays leave out refraction")]
)
def test_a_formula_is_exact_only_in_water(speed, text):
    acquisition = replace(ACQUISITION, speed_map=replace(TISSUE, speed=speed).speed_map(GRID, 1.0))
    method = method_named("ubp")
    assert method.verdict(Case(acquisition, GRID, 1, 0, method.settled({}))).text == text
