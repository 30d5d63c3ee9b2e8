"""The series and the model-based method."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from closed_form import SAMPLES, SQUARE, Gaussian, case, error, image_of, needs_samples, slice_traces_of, traces_of

from neumann_gui import core

GRID = core.Grid(101, 1.0)
SOURCES = [Gaussian(0.3, 0.4, 0.05), Gaussian(-0.35, 0.3, 0.08, 0.7), Gaussian(0, 0.6, 0.045, 0.8)]
TRUTH = image_of(SOURCES, GRID)
HALF = core.Acquisition(core.Circle(1).detectors(120, span=np.pi), 0.02, 115)


@pytest.mark.parametrize(("a", "pixels"), [(1, 0), (0, 1), (1, 0.3), (1, 2), (1, -2), (1, 20), (1, 1000)])
def test_series_is_exact_from_little_more_than_a_radius(a, pixels):
    grid, truth, traces = case("circle", 1.3)
    assert error(core.reconstruct(traces.measure(a, pixels * grid.spacing), grid, "series"), truth) < 3e-5


@pytest.mark.parametrize(
    ("count", "step", "start", "spreading"),
    [(201, 0.013, 0, "cylindrical"), (256, 0.002, 0.1, "cylindrical"), (180, 0.01, -0.05, "spherical")],
)
def test_series_takes_any_ring_and_any_field(count, step, start, spreading):
    ring = core.Circle(1.2, (0.1, 0.2)).detectors(count, start=0.77)
    detectors = core.Detectors.from_positions(ring.positions[::-1])
    acquisition = core.Acquisition(detectors, step / 1500, round((1.6 - start) / step), 1500, start / 1500, spreading)
    data = (traces_of if spreading == "cylindrical" else slice_traces_of)(SOURCES, acquisition).measure(2, 0.03)
    grid = core.Grid(80, 0.6, (0.05, 0.4), rows=51)
    assert error(core.reconstruct(data, grid, "series"), image_of(SOURCES, grid)) < 1e-4


@needs_samples
def test_series_on_outside_data_that_are_cut_short():
    values = np.load(SAMPLES / "ring" / "accurate_full_data.npy").T[:, :170]
    data = core.Measurement(values, core.Acquisition(core.Circle(1).detectors(360), 1 / 128, 170))
    assert (
        error(core.reconstruct(data, core.Grid(257, 1), "series"), np.load(SAMPLES / "ring" / "micro_two_257.npy"))
        < 5e-5
    )


@pytest.mark.parametrize(
    ("detectors", "samples", "reason"),
    [
        (HALF.detectors, 200, "full circle"),
        (SQUARE.detectors(40), 200, "on a circle"),
        (core.Circle(1).detectors(60).without([7]), 200, "evenly spaced"),
        (core.Circle(1).detectors(60), 105, "1.2 radii or more"),
    ],
)
def test_series_says_where_it_does_not_apply(detectors, samples, reason):
    with pytest.raises(ValueError, match=reason):
        core.reconstruct(
            core.Measurement(np.ones((len(detectors), samples)), core.Acquisition(detectors, 0.01, samples)),
            GRID,
            "series",
        )


@pytest.mark.parametrize("exact", [traces_of, slice_traces_of])
@pytest.mark.parametrize("weights", [(1, 0), (0, 1), (1, 0.04)])
def test_model_based_recovers_sources_on_the_side_of_a_half_ring(exact, weights):
    acquisition = replace(HALF, spreading="cylindrical" if exact is traces_of else "spherical")
    assert error(core.reconstruct(exact(SOURCES, acquisition).measure(*weights), GRID, "model-based"), TRUTH) < 0.01


def test_model_based_undoes_the_band_in_any_unit():
    grid, sources = (
        core.Grid(101, 0.01),
        [Gaussian(s.x / 100, s.y / 100, s.width / 100, 1e-9 * s.height) for s in SOURCES],
    )
    acquisition = core.Acquisition(core.Circle(0.01).detectors(120), 2.5e-8, 600, 1500)
    data = core.limit_band(traces_of(sources, acquisition).measure(), 5e5, 1.6)
    assert error(core.reconstruct(data, grid), 1e-9 * TRUTH) > 0.25
    assert error(core.reconstruct(data, grid, "model-based", total_variation=0, steps=100), 1e-9 * TRUTH) < 0.03


@pytest.mark.parametrize(
    ("count", "span", "weights", "most"),
    [(315, np.pi, (1, 0), 0.06), (315, np.pi, (0, 1), 0.1), (32, 2 * np.pi, (1, 0), 0.125)],
)
def test_model_based_on_noisy_edges(count, span, weights, most):
    from scipy import ndimage

    grid = core.Grid(201, 1.0)
    truth = ndimage.gaussian_filter(core.phantom("shepp-logan", grid), 0.33)
    acquisition = core.Acquisition(core.Circle(1).detectors(count, span=span), 0.01, 221)
    data = core.add_noise(core.simulate(truth, grid, acquisition).measure(*weights), 0.02)
    assert error(core.reconstruct(data, grid, "model-based"), truth) < most


def test_model_based_before_a_line():
    """The seed gives the hardest of the sets in docs/accuracy.md."""
    grid = core.Grid(201, 1.0)
    chance = np.random.default_rng(3)
    sources = [
        Gaussian(*chance.uniform(-0.75, 0.75, 2), chance.uniform(0.025, 0.06), chance.uniform(0.5, 1))
        for _ in range(14)
    ]
    data = core.add_noise(
        traces_of(sources, core.Acquisition(core.Line((1, 1), (-1, 1)).detectors(128), 0.01, 300)).measure(), 0.01
    )
    assert error(core.reconstruct(data, grid, "model-based"), image_of(sources, grid)) < 0.19


def test_options_act_inside_the_iteration():
    data = traces_of([*SOURCES, Gaussian(0, 0.2, 0.05, -1)], HALF).measure()
    run = partial(core.reconstruct, data, GRID, "model-based", steps=15)
    by_default = run()
    assert (by_default.min(), run(nonnegative=False).min()) == pytest.approx((0, -1), abs=0.05)
    assert run(total_variation=200).max() < 0.9 * by_default.max()
    assert not core.reconstruct(replace(data, values=0 * data.values), GRID, "model-based").any()
