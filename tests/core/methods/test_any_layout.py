"""The formulas on stars, squares and lines, on thin slices, and on grids that are not square."""

import numpy as np
import pytest
from closed_form import (
    SQUARE,
    Gaussian,
    case,
    corrected_on_triangle,
    data_of,
    error,
    image_of,
    slice_traces_of,
    star,
    traces_of,
)

from neumann_gui import core

GRID = core.Grid(201, 1.0)
SOURCES = [Gaussian(0.25, 0.1, 0.04), Gaussian(-0.2, -0.2, 0.06, 0.6)]
TRUTH = image_of(SOURCES, GRID)


@pytest.mark.parametrize(("boundary", "alone"), [(star(), 0.05), (SQUARE, 0.01)], ids=["star", "square"])
def test_only_the_mean_is_exact_on_a_star_and_a_square(boundary, alone):
    acquisition = core.Acquisition(boundary.detectors(800), 0.01, 275)
    traces = traces_of(SOURCES, acquisition)
    assert error(core.reconstruct_mean(traces.measure(1, 0), traces.measure(0, 1), GRID), TRUTH) < 1e-4
    assert error(core.reconstruct(traces.measure(), GRID, "ubp"), TRUTH) > alone
    assert error(core.simulate(TRUTH, GRID, acquisition).neumann, traces.neumann) < 1e-4
    with pytest.raises(ValueError, match="smooth convex curves alone"):
        core.reconstruct(traces.measure(), GRID, "ubp", correct=True)
    with pytest.raises(ValueError, match="smooth convex curves alone"):
        core.error_operator(TRUTH, GRID, boundary)


@pytest.mark.parametrize(("formula", "weights"), [("ubp", (1, 0)), ("neumann", (0, 1))])
def test_a_line_gives_the_share_of_the_peak_that_it_sees(formula, weights):
    source, grid = [Gaussian(0, -0.6, 0.08)], core.Grid(41, 0.4, (0, -0.6), rows=21)
    for half in (0.6, 3):
        acquisition = core.Acquisition(core.Line((half, 0), (-half, 0)).detectors(200), 0.02, 200)
        image = core.reconstruct(traces_of(source, acquisition).measure(*weights), grid, formula)
        assert image[10, 20] == pytest.approx(2 * np.arctan(half / 0.6) / np.pi, abs=0.01)


@pytest.mark.parametrize(("size", "rows"), [(121, 61), (53, 130)])
def test_oblong_grid_is_part_of_the_square_one(size, rows):
    grid = core.Grid(size, 0.005 * (size - 1), rows=rows)
    sources = [Gaussian(0.03, -0.04, 0.04)]
    traces = traces_of(sources, core.Acquisition(core.Circle(1).detectors(400), 0.01, 220))
    assert error(core.simulate(image_of(sources, grid), grid, traces.acquisition).dirichlet, traces.dirichlet) < 1e-4
    for formula in ("mixed", "ubp", "combined"):
        assert error(core.reconstruct(traces.measure(1, 0.02), grid, formula), image_of(sources, grid)) < 1e-4


@pytest.mark.parametrize(("start", "step", "speed"), [(0, 0.01, 1), (0.31, 0.0137, 1500), (-0.1, 0.003, 1)])
def test_thin_slice_is_simulated_and_inverted(start, step, speed):
    timing = (step / speed, round(2.3 / step), speed, start / speed)
    acquisition = core.Acquisition(core.Circle(1).detectors(400), *timing, spreading="spherical")
    exact, simulated = slice_traces_of(SOURCES, acquisition), core.simulate(TRUTH, GRID, acquisition)
    assert max(error(simulated.dirichlet, exact.dirichlet), error(simulated.neumann, exact.neumann)) < 1e-4
    for formula, weights in (("ubp", (1, 0)), ("neumann", (0, 1)), ("mixed", (1, 0.02)), ("combined", (1, 0.02))):
        assert error(core.reconstruct(exact.measure(*weights), GRID, formula), TRUTH) < 1e-4


def test_correction_holds_on_a_grid_that_shows_part_of_the_object():
    whole, truth, _ = case("triangle")
    part = core.Grid(81, 40 * whole.spacing, (whole.x[195], whole.y[180]))
    image = core.reconstruct(data_of("triangle", "neumann"), part, "neumann", correct=True)
    on_whole = corrected_on_triangle("neumann", "neumann")
    assert (
        error(image, truth[140:221, 155:236]) < 1.2 * error(on_whole[140:221, 155:236], truth[140:221, 155:236]) < 2e-4
    )


@pytest.mark.parametrize("a", [1e-12, 1e-4, 1e-2, 1, 1e4])
def test_combined_is_exact_whatever_the_weights(a):
    grid, truth, traces = case("circle")
    assert error(core.reconstruct(traces.measure(a, 1), grid, "combined"), truth) < (2e-5 if a != 1 else 1e-4)


@pytest.mark.parametrize("options", [{}, {"acceptance": 0.5}, {"acceptance": 0.9, "coherence": True}])
def test_delay_and_sum_is_what_its_name_says(options):
    detectors, grid = core.Line((1, 0), (-1, 0)).detectors(21), core.Grid(33, 1.3, (0, -0.7), rows=14)
    data = core.Measurement(
        np.random.default_rng(0).normal(size=(21, 60)), core.Acquisition(detectors, 0.01, 60, 2, 0.1)
    )
    offsets = detectors.positions[:, 0, None, None] - grid.x - 1j * grid.y[:, None]
    samples = np.array(
        [np.interp(abs(o) / 2, data.acquisition.times, g, 0, 0) for o, g in zip(offsets, data.values, strict=True)]
    )
    weights = detectors.weights[:, None, None] * (abs(np.angle(offsets / 1j)) <= options.get("acceptance", 4))
    expected = (weights * samples).sum(0) / 2
    if options.get("coherence"):
        expected *= (2 * expected) ** 2 / np.maximum(weights.sum(0) * (weights * samples**2).sum(0), 1e-99)
    np.testing.assert_allclose(core.reconstruct(data, grid, "delay-and-sum", **options), expected, atol=1e-12)


@pytest.mark.parametrize("direction", [None, (0, -1), (1, 1)])
def test_envelope_of_a_wave_packet_is_its_bell(direction):
    bell = image_of([Gaussian(0, 0, 0.2)], GRID)
    assert error(core.envelope(bell * np.cos(90 * GRID.y[:, None] + 20 * GRID.x), direction), bell) < 0.01
