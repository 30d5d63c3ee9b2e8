"""The operator in a medium, its transpose, and the pictures of its waves."""

from dataclasses import replace

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of
from spectral import smooth_map

from neumann_gui import core
from neumann_gui._shared import parallel
from neumann_gui.core.waves import wave_field
from neumann_gui.core.waves.medium import BOTH_TRACES, MediumSolver, backward_frames, forward_frames

GRID = core.Grid(49, 0.012, center=(0.003, -0.002), rows=41)
WATER = 1480.0
STEP = GRID.spacing / WATER
RING = core.Circle(0.012, GRID.center).detectors(24)
ACQUISITION = core.Acquisition(RING, 0.8 * STEP, 70, WATER, speed_map=smooth_map(GRID, WATER))
EVERYWHERE = np.ones(GRID.shape, bool)
IMAGE = image_of([Gaussian(0.005, -0.001, 2.2 * GRID.spacing)], GRID)
CHANGES = {
    "plain": {},
    "with a tail": {"samples": 900},
    "early and fine": {"start_time": -3 * STEP, "time_step": 0.3 * STEP},
    "late": {"start_time": 150 * STEP},
    "slice": {"spreading": "spherical"},
    "wide": {"element_width": 5 * GRID.spacing},
    "far": {"detectors": core.Circle(0.045, GRID.center).detectors(5), "samples": 150},
}


@pytest.mark.parametrize("name", CHANGES)
def test_operator_simulates_and_has_an_exact_transpose(name):
    acquisition = replace(ACQUISITION, **CHANGES[name])
    a, b = 0.7, 2 * GRID.spacing
    operator = core.wave_operator(GRID, acquisition, a, b)
    simulated = core.simulate(IMAGE, GRID, acquisition).measure(a, b).values
    assert error(operator @ IMAGE.ravel(), simulated.ravel()) < 1e-4

    chance = np.random.default_rng(0)
    image = chance.uniform(size=operator.shape[1])  # With a mean of 0 it would leave no tail to speak of.
    forward = operator @ image
    # Traces that are partly the image's own keep the two products well away from zero.
    traces = forward + forward.std() * chance.normal(size=operator.shape[0])
    assert image @ (operator.T @ traces) == pytest.approx(forward @ traces, rel=2e-5)


def test_monopoles_and_dipoles_are_played_backward_in_one_pass():
    solver = MediumSolver(EVERYWHERE, GRID, ACQUISITION, core.Progress())
    monopoles, dipoles = np.random.default_rng(0).normal(size=(2, 24, 70))
    dipoles *= GRID.spacing
    together = solver.transposed(np.array([monopoles, dipoles]), BOTH_TRACES, core.Progress())
    apart = core.wave_operator(GRID, ACQUISITION, 1, 0).T @ monopoles.ravel()
    apart += core.wave_operator(GRID, ACQUISITION, 0, 1).T @ dipoles.ravel()
    assert error(together.ravel(), apart) < 1e-5
    np.testing.assert_allclose(solver.speeds, ACQUISITION.speed_map.values, rtol=1e-9)


def test_traces_do_not_depend_on_the_number_of_threads(monkeypatch):
    grid = core.Grid(161, 0.012, GRID.center)
    image = core.phantom("head", grid)
    shared = core.simulate(image, grid, ACQUISITION)
    monkeypatch.setattr(parallel, "CORES", 1)
    np.testing.assert_array_equal(core.simulate(image, grid, ACQUISITION).neumann, shared.neumann)


def test_frames_in_water_are_those_of_the_fourier_transform():
    times = STEP * np.array([0, 3.3, 20, 45])
    water = core.SpeedMap(np.full(GRID.shape, WATER), GRID)
    frames = forward_frames(IMAGE, GRID, water, WATER, times, core.Progress())
    for frame, expected in zip(frames, wave_field(IMAGE, GRID, WATER * times, core.Progress()), strict=True):
        assert np.abs(frame - expected).max() < 1e-4


def test_frames_in_a_medium_hold_the_traces():
    pixels = [(0, 3), (40, 48), (20, 0), (5, 44)]
    positions = np.array([(GRID.x[column], GRID.y[row]) for row, column in pixels])
    acquisition = replace(ACQUISITION, detectors=RING.boundary.detectors(4))
    acquisition = replace(acquisition, detectors=replace(acquisition.detectors, positions=positions))
    frames = forward_frames(IMAGE, GRID, acquisition.speed_map, WATER, acquisition.times, core.Progress())
    at_pixels = np.array([frames[:, row, column] for row, column in pixels])
    assert error(at_pixels, core.simulate(IMAGE, GRID, acquisition).dirichlet) < 1e-4


def test_each_backward_frame_is_the_transpose_of_the_traces_from_then_on():
    # One smooth pulse, which is over well after the last frame.
    pulse = np.exp(-(((np.arange(70) - 50) / 4) ** 2))
    traces = np.random.default_rng(0).normal(size=(2, 24, 1)) * pulse
    traces[1] *= GRID.spacing
    times = STEP * np.array([0, 0.4, 7, 22.5])
    frames = backward_frames(traces, BOTH_TRACES, GRID, ACQUISITION, times, core.Progress())
    for time, frame in zip(times, frames, strict=True):
        solver = MediumSolver(EVERYWHERE, GRID, replace(ACQUISITION, start_time=-time), core.Progress())
        expected = solver.transposed(traces, BOTH_TRACES, core.Progress()) * (solver.speeds / WATER) ** 2
        assert error(frame, expected) < 2e-4

    before_the_pulse = backward_frames(traces, BOTH_TRACES, GRID, ACQUISITION, np.array([56 * STEP]), core.Progress())
    assert np.abs(before_the_pulse).max() < 1e-3 * np.abs(frames).max()
