"""Simulation in a medium against closed forms, a spectral reference and another solver's traces."""

from dataclasses import replace

import numpy as np
import pytest
from closed_form import SAMPLES, UNIT, Gaussian, error, image_of, needs_samples, slice_traces_of, traces_of
from spectral import smooth_map, spectral_traces

from neumann_gui import core
from neumann_gui._shared import limits
from neumann_gui.core.waves.medium import MediumSolver, _schedule

GRID = core.Grid(49, 0.012, center=(0.003, -0.002), rows=45)
WATER = 1480.0
STEP = GRID.spacing / WATER
SOURCES = [Gaussian(0.006, -0.001, 2 * GRID.spacing), Gaussian(0.001, -0.003, 2.8 * GRID.spacing, 0.6)]
IMAGE = image_of(SOURCES, GRID)
ELLIPSE = core.Ellipse((0.012, 0.009), 0.4, GRID.center)
IN_WATER = core.Acquisition(ELLIPSE.detectors(9), 0.83 * STEP, 66, WATER)
WATER_MAP = core.SpeedMap(np.full((7, 7), WATER), core.Grid(7, 0.01))
SMOOTH_MAP = smooth_map(GRID, WATER)


def simulated(acquisition, speed_map, **options):
    return core.simulate(IMAGE, GRID, replace(acquisition, speed_map=speed_map), **options)


def assert_close(traces, expected, bounds=(5e-4, 2e-3), samples=np.s_[:]):
    assert error(traces.dirichlet[:, samples], expected.dirichlet[:, samples]) < bounds[0]
    assert error(traces.neumann[:, samples], expected.neumann[:, samples]) < bounds[1]


def test_reference_equals_the_closed_form_in_water():
    assert_close(spectral_traces(IMAGE, GRID, IN_WATER), traces_of(SOURCES, IN_WATER), (1e-7, 1e-7))


@pytest.mark.parametrize("contrast", [0.1, -0.4])
def test_gaussians_in_a_smooth_medium(contrast):
    acquisition = replace(IN_WATER, speed_map=smooth_map(GRID, WATER, contrast))
    expected = spectral_traces(IMAGE, GRID, acquisition)
    assert error(traces_of(SOURCES, IN_WATER).dirichlet, expected.dirichlet) > 0.05
    assert_close(core.simulate(IMAGE, GRID, acquisition), expected)


def test_tail_in_a_smooth_medium():
    detectors = core.Circle(0.004, GRID.center).detectors(3)
    acquisition = replace(IN_WATER, detectors=detectors, time_step=2 * STEP, samples=64, speed_map=SMOOTH_MAP)
    expected = spectral_traces(IMAGE, GRID, acquisition)
    traces = core.simulate(IMAGE, GRID, acquisition)
    assert_close(traces, expected)
    # These samples come from a coarser grid. Its medium matters: the tail in water is well off.
    tail = np.s_[54:]
    assert error(traces_of(SOURCES, acquisition).dirichlet[:, tail], expected.dirichlet[:, tail]) > 0.01
    assert_close(traces, expected, (2e-4, 2e-2), tail)


@pytest.mark.parametrize(
    "changes",
    [
        {"start_time": -4.3 * STEP},
        {"start_time": 17.2 * STEP, "time_step": 0.05 * STEP},
        {"time_step": 3.7 * STEP},
        {"detectors": core.Circle(0.06, GRID.center).detectors(5), "start_time": 90 * STEP},
        {"detectors": core.Line((-0.03, 0.004), (0.2, 0.004)).detectors(12)},
        {"detectors": core.Circle(0.002, GRID.center).detectors(5)},
    ],
    ids=["early", "late and fine", "coarse", "far", "partly out of reach", "inside the source"],
)
def test_a_map_of_water_gives_the_closed_form(changes):
    acquisition = replace(IN_WATER, **changes)
    assert_close(simulated(acquisition, WATER_MAP), traces_of(SOURCES, acquisition))


def test_a_long_recording_has_its_tail_and_no_reflections():
    acquisition = replace(IN_WATER, time_step=4 * STEP, samples=260)
    traces, expected = simulated(acquisition, WATER_MAP), traces_of(SOURCES, acquisition)
    for first in range(20, 260, 40):
        assert error(traces.dirichlet[:, first : first + 40], expected.dirichlet[:, first : first + 40]) < 1e-3
    assert_close(traces, expected, (1e-4, 5e-3), np.s_[20:])


def test_samples_may_lie_any_time_apart():
    # Only the image's mass is left of it so late, and u = −mass / 2πt².
    acquisition = replace(IN_WATER, start_time=1e9 * STEP, time_step=1e8 * STEP, samples=3)
    mass = (IMAGE * (WATER / SMOOTH_MAP.values) ** 2).sum()
    expected = -mass / (2 * np.pi * (acquisition.times / STEP) ** 2)
    np.testing.assert_allclose(simulated(acquisition, SMOOTH_MAP).dirichlet[0], expected, rtol=2e-3)


def test_echoes_of_sharp_edges_are_waited_for(monkeypatch):
    distances = np.hypot(GRID.x - 0.003, GRID.y[:, None] + 0.002)
    disc = core.SpeedMap(WATER * np.where(distances < 0.0105, 1.5, 1), GRID)
    acquisition = replace(IN_WATER, time_step=STEP, samples=300)
    traces = simulated(acquisition, disc)
    monkeypatch.setattr(_schedule, "_echoes_end", lambda *_: np.inf)
    assert_close(traces, simulated(acquisition, disc))


def test_slices():
    acquisition = replace(IN_WATER, spreading="spherical", samples=300)
    assert_close(simulated(acquisition, WATER_MAP), slice_traces_of(SOURCES, acquisition))


def test_central_differences_are_those_of_water():
    central = core.simulate(IMAGE, GRID, IN_WATER, derivative="central")
    assert error(central.neumann, traces_of(SOURCES, IN_WATER).neumann) > 0.05
    assert_close(simulated(IN_WATER, WATER_MAP, derivative="central"), central)


def test_wide_elements_record_the_mean_across_their_width():
    width = 7 * GRID.spacing
    detectors = IN_WATER.detectors
    tangents = detectors.normals[:, ::-1] * (-1, 1)
    parts = []
    for offset in width * ((np.arange(80) + 0.5) / 80 - 0.5):
        moved = replace(detectors, positions=detectors.positions + offset * tangents)
        traces = traces_of(SOURCES, replace(IN_WATER, detectors=moved))
        parts.append([traces.dirichlet, traces.neumann])
    expected = core.Traces(*np.mean(parts, axis=0), IN_WATER)
    assert_close(simulated(replace(IN_WATER, element_width=width), WATER_MAP), expected)


def test_a_loss_acts_in_a_medium_as_in_water():
    lossy = replace(IN_WATER, attenuation=core.Attenuation(300, 1e6, 1.5))
    expected = core.simulate(IMAGE, GRID, lossy)
    assert error(expected.dirichlet, traces_of(SOURCES, IN_WATER).dirichlet) > 0.02
    assert_close(simulated(lossy, WATER_MAP), expected)


def test_a_uniform_map_that_is_larger_than_the_way_sets_the_speed():
    everywhere = core.SpeedMap(np.full((3, 3), 1.3 * WATER), core.Grid(3, 1.0))
    assert_close(simulated(IN_WATER, everywhere), traces_of(SOURCES, replace(IN_WATER, sound_speed=1.3 * WATER)))


@pytest.mark.parametrize("size", [41, 333])
def test_a_map_has_a_grid_of_its_own(size):
    bump = [Gaussian(0.005, 0.001, 0.002, 0.08)]
    own_grid = core.Grid(size, 0.009, center=(0.0052, 0.0007), rows=size - 2)
    acquisition = replace(IN_WATER, speed_map=core.SpeedMap(WATER * (1 + image_of(bump, own_grid)), own_grid))
    solver = MediumSolver(np.ones(GRID.shape, bool), GRID, acquisition, core.Progress())
    assert error(solver.speeds / WATER - 1, image_of(bump, GRID)) < 0.01


def test_head_is_reconstructed_nearly_as_well_through_a_map_of_water():
    head = core.phantom("head", UNIT, radius=0.7)
    acquisition = core.Acquisition(core.Circle(1.0).detectors(943), UNIT.spacing, 331)
    mapped = replace(acquisition, speed_map=core.SpeedMap(np.ones(UNIT.shape), UNIT))
    plain = core.simulate(head, UNIT, acquisition)
    stepped = replace(core.simulate(head, UNIT, mapped), acquisition=acquisition)
    for method, weights in (("ubp", (1, 0)), ("neumann", (0, 1)), ("mixed", (1, 2 * UNIT.spacing))):
        errors = [error(core.reconstruct(traces.measure(*weights), UNIT, method), head) for traces in (plain, stepped)]
        assert errors[1] < errors[0] + 0.01


@needs_samples
def test_two_speeds_of_another_solver():
    sample = np.load(SAMPLES / "tissue" / "six_points.npz")
    grid = core.Grid(171, 0.0119)
    detectors = core.Detectors.from_positions(sample["positions"])
    acquisition = core.Acquisition(detectors, 1 / 40e6, 720, 1480.0, speed_map=core.SpeedMap(sample["speeds"], grid))
    assert error(core.simulate(sample["image"], grid, acquisition).dirichlet, sample["two_speeds"]) < 0.01


def test_silence_gives_zeros():
    assert not core.simulate(0 * IMAGE, GRID, replace(IN_WATER, speed_map=SMOOTH_MAP)).dirichlet.any()
    assert not simulated(replace(IN_WATER, start_time=-1.0), SMOOTH_MAP).dirichlet.any()
    assert not simulated(replace(IN_WATER, detectors=core.Circle(1.0).detectors(5)), SMOOTH_MAP).dirichlet.any()


def test_a_wave_grid_that_does_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 2e9)
    far = replace(IN_WATER, detectors=core.Circle(5.0).detectors(5), start_time=5.0 / WATER)
    with pytest.raises(ValueError, match=r"GB is free. The wave grid for the speed map has \d+ × \d+ points"):
        simulated(far, SMOOTH_MAP)


def test_detectors_in_another_unit_are_refused():
    with pytest.raises(ValueError, match="in the same unit"):
        simulated(replace(IN_WATER, detectors=core.Circle(40.0).detectors(5)), SMOOTH_MAP)


def test_progress_rises_and_cancels():
    shares = []
    simulated(replace(IN_WATER, samples=400), SMOOTH_MAP, progress=core.Progress(lambda share, _: shares.append(share)))
    assert np.diff(shares).min() > -1e-9
    assert shares[-1] == pytest.approx(1)

    progress = core.Progress(lambda share, _: progress.cancel() if share > 0.3 else None)
    with pytest.raises(core.Cancelled):
        simulated(IN_WATER, SMOOTH_MAP, progress=progress)
