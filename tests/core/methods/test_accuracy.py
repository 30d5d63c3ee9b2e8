"""Simulation and inversion, each against closed forms or outside data, at the paper's size."""

import numpy as np
import pytest
from closed_form import SAMPLES, case, corrected_on_triangle, data_of, error, needs_samples, support_curve

from neumann_gui import core


@pytest.mark.parametrize(
    ("name", "formula", "kind"),
    [
        *(("circle", *pair) for pair in (("mixed", "mixed"), ("ubp", "mixed"), ("combined", "mixed"))),
        *(
            (name, formula, kind)
            for name in ("circle", "ellipse")
            for formula, kind in (("neumann", "neumann"), ("mixed", "neumann"), ("ubp", "dirichlet"))
        ),
        ("ellipse", "combined", "dirichlet"),
        ("ellipse", "combined", "neumann"),
    ],
)
def test_exact_formulas_invert_closed_form_traces(name, formula, kind):
    grid, image, _ = case(name)
    assert error(core.reconstruct(data_of(name, kind), grid, formula), image) < 3e-5


def test_range_condition_and_its_counterpart_hold_on_the_circle_only():
    def leftovers(name):
        grid, image, traces = case(name)
        plain = core.reconstruct(traces.measure(1, 0), grid, "neumann") / grid.half_width
        universal = core.reconstruct(traces.measure(0, 1), grid, "ubp") * grid.half_width
        return [np.linalg.norm(each) / np.linalg.norm(image) for each in (plain, universal)]

    assert np.less(leftovers("circle"), [1e-6, 1e-3]).all()
    assert np.greater(leftovers("ellipse"), [1e-3, 0.1]).all()


def test_mixed_data_are_not_inverted_on_an_ellipse():
    grid, image, _ = case("ellipse")
    assert error(core.reconstruct(data_of("ellipse", "mixed"), grid, "mixed"), image) > 0.3
    assert error(core.reconstruct(data_of("ellipse", "mixed"), grid, "ubp"), image) > 0.01


def test_error_operator_is_the_error_of_both_formulas():
    grid, image, _ = case("triangle")
    predicted = core.error_operator(image, grid, support_curve())
    assert 0.02 < np.linalg.norm(predicted) / np.linalg.norm(image) < 0.03
    assert error(predicted, image - core.reconstruct(data_of("triangle", "neumann"), grid, "neumann")) < 0.01
    assert error(predicted, core.reconstruct(data_of("triangle", "dirichlet"), grid, "ubp") - image) < 0.01


def test_error_operator_vanishes_on_an_ellipse_however_it_is_given():
    grid, image, traces = case("ellipse")
    ellipse = traces.acquisition.detectors.boundary
    for boundary, bound in ((ellipse, 1e-8), (core.ConvexCurve.through(ellipse.detectors(48).positions), 1e-4)):
        assert np.linalg.norm(core.error_operator(image, grid, boundary)) < bound * np.linalg.norm(image)


@pytest.mark.parametrize(("formula", "kind"), [("neumann", "neumann"), ("ubp", "dirichlet")])
def test_correction_removes_the_error(formula, kind):
    _, image, _ = case("triangle")
    assert error(corrected_on_triangle(formula, kind), image) < 2e-4


def test_mean_is_exact_on_a_convex_curve():
    grid, image, _ = case("triangle")
    mean = core.reconstruct_mean(data_of("triangle", "dirichlet"), data_of("triangle", "neumann"), grid)
    assert error(mean, image) < 3e-5


def test_recording_need_only_reach_across_the_sources():
    grid, image, _ = case("circle", 1.8)
    assert error(core.reconstruct(data_of("circle", "dirichlet", 1.8), grid, "ubp"), image) < 1e-4
    assert error(core.reconstruct(data_of("circle", "mixed", 1.8), grid, "mixed"), image) < 2e-4


def test_late_tail_and_the_papers_scheme_at_sixteen_radii():
    grid, image, exact = case("circle", 16)
    traces = core.simulate(image, grid, exact.acquisition)
    assert error(traces.dirichlet[:, 600:], exact.dirichlet[:, 600:]) < 1e-5
    assert error(traces.neumann[:, 600:], exact.neumann[:, 600:]) < 1e-4
    assert 1e-3 < error(core.reconstruct(data_of("circle", "neumann", 16), grid, "neumann", "paper"), image) < 5e-3
    assert 0.25 < error(core.reconstruct(data_of("circle", "mixed", 16), grid, "mixed", "paper"), image) < 0.33


@needs_samples
def test_ring_sample_is_simulated_and_inverted():
    recorded = np.load(SAMPLES / "ring" / "accurate_full_data.npy").T
    truth, grid = np.load(SAMPLES / "ring" / "micro_two_257.npy"), core.Grid(257, 1.0)
    acquisition = core.Acquisition(core.Circle(1.0).detectors(360), 4 / 512, 513)
    assert error(core.simulate(truth, grid, acquisition).dirichlet, recorded) < 5e-5
    assert error(core.reconstruct(core.Measurement(recorded, acquisition), grid, "ubp"), truth) < 2e-4
