"""The model-based method on a part of the object, and what it says of its own fit."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of, slice_traces_of, traces_of
from scipy import ndimage

from neumann_gui import core
from neumann_gui._shared import limits
from neumann_gui.core.methods import estimates_of, method_named
from neumann_gui.core.methods.description import Request

METHOD = method_named("model-based")
WHOLE = core.Grid(71, 1.0)
SOURCES = [Gaussian(0.3, 0.4, 0.05), Gaussian(-0.35, 0.3, 0.09, 0.7), Gaussian(0, -0.5, 0.06), Gaussian(0.1, 0.2, 0.07)]
RING = core.Acquisition(core.Circle(1).detectors(128), 0.015, 150)
LINE = core.Acquisition(core.Line((0.6, 0.7), (-0.6, 0.7)).detectors(40), 0.02, 110)
# Both cut through sources.
SMALL = core.Grid(31, 0.12, (0.2, 0.33))
STRIP = core.Grid(51, 0.5, (0.1, 0.2), rows=21)


def estimates(data, grid, **options):
    return list(estimates_of(METHOD, Request((data,), grid, METHOD.settled(options)), core.Progress()))


def last(data, grid, **options):
    return estimates(data, grid, **options)[-1]


@cache
def ring_data(kind):
    if kind == "slice":
        return slice_traces_of(SOURCES, replace(RING, spreading="spherical")).measure()
    return traces_of(SOURCES, RING).measure(*{"dirichlet": (1, 0), "neumann": (0, 0.3), "mixed": (2, 0.1)}[kind])


@pytest.mark.parametrize(("view", "kind"), [(SMALL, "dirichlet"), (STRIP, "mixed"), (SMALL, "slice")])
def test_a_view_on_a_part_of_the_object(view, kind):
    result = last(ring_data(kind), view)
    assert error(result.image, image_of(SOURCES, view)) < 0.01
    assert not result.fit.exceeds_noise


def test_a_view_whose_sources_lie_too_far_apart_for_its_pixels():
    fine = core.Grid(361, 1.0)
    truth = ndimage.gaussian_filter(core.phantom("shepp-logan", fine), 0.7)
    data = core.simulate(truth, fine, core.Acquisition(core.Circle(1).detectors(400), fine.spacing, 380)).measure()
    view = core.Grid(41, 20 * fine.spacing, (fine.x[180], fine.y[310]))
    assert error(last(data, view).image, truth[290:331, 160:201]) < 0.03


def test_a_part_of_the_object_before_an_arc():
    data = traces_of(SOURCES, replace(RING, detectors=core.Circle(1).detectors(64, span=np.pi))).measure()
    assert error(last(data, STRIP).image, image_of(SOURCES, STRIP)) < 0.03


def test_a_source_beside_a_line_stays_out_of_the_view_before_it():
    view = core.Grid(41, 0.6, (0, 0.1))
    within = [Gaussian(0, 0.45, 0.06)]
    alone = last(traces_of(within, LINE).measure(), view).image
    with_other = last(traces_of([*within, Gaussian(0.85, 0.3, 0.07, 2)], LINE).measure(), view).image
    truth = image_of(within, view)
    assert error(with_other, truth) < error(alone, truth) + 0.1


def test_a_fixed_number_of_steps_counts_those_on_the_view():
    result = last(ring_data("dirichlet"), SMALL, steps=5)
    assert result.status.startswith("step 5,")
    assert error(result.image, image_of(SOURCES, SMALL)) < 0.01
    assert METHOD.options[-1].setting.text(0) == "Automatic"


def test_a_view_with_far_smaller_pixels_than_the_samples_needs_little_memory(monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 100e6)
    view = core.Grid(101, 0.005, (0.33, 0.4))
    assert error(last(ring_data("dirichlet"), view).image, image_of(SOURCES, view)) < 0.01


def test_a_fit_that_is_too_large_is_refused_before_its_first_step(monkeypatch):
    monkeypatch.setattr(limits, "free_memory", lambda: 2e9)
    acquisition = core.Acquisition(core.Circle(1).detectors(4), 1e-4, 500, start_time=0.98)
    request = Request((core.Measurement(np.ones((4, 500)), acquisition),), core.Grid(101, 0.003), METHOD.settled({}))
    with pytest.raises(ValueError, match=r"GB of memory.*larger pixels"):
        next(estimates_of(METHOD, request, core.Progress()))


@pytest.mark.parametrize(
    ("kind", "level", "band"),
    [
        *((kind, level, None) for kind in ("dirichlet", "neumann", "slice") for level in (0.005, 0.2)),
        ("neumann", 0.03, (0.5, 6)),
    ],
)
def test_the_noise_explains_the_residual_of_a_right_model(kind, level, band):
    data = core.condition(core.add_noise(ring_data(kind), level, seed=5), band=band)
    *earlier, result = estimates(data, WHOLE)
    assert all(estimate.fit is None for estimate in earlier)
    assert not result.fit.exceeds_noise
    assert result.fit.noise_residual == pytest.approx(result.fit.residual, rel=0.15)


def test_the_noise_that_a_free_fit_absorbs_is_allowed_for():
    data = core.add_noise(traces_of(SOURCES, replace(RING, detectors=core.Circle(1).detectors(48))).measure(), 0.05)
    held, free = (last(data, WHOLE, **options).fit for options in ({}, {"total_variation": 0, "nonnegative": False}))
    assert free.noise_residual < 0.95 * held.noise_residual
    assert free.noise_residual == pytest.approx(free.residual, rel=0.04)


@pytest.mark.parametrize("level", [0, 0.1])
def test_the_noise_does_not_explain_a_wrong_model(level):
    data = core.add_noise(ring_data("dirichlet"), level)
    assert not last(data, WHOLE).fit.exceeds_noise
    assert last(replace(data, acquisition=replace(RING, sound_speed=1.02)), WHOLE).fit.exceeds_noise
    assert last(replace(data, acquisition=replace(RING, spreading="spherical")), WHOLE).fit.exceeds_noise
    assert last(replace(data, values=-data.values), WHOLE).fit.exceeds_noise


def test_pixels_too_coarse_for_the_data_are_not_taken_for_a_wrong_model():
    sharp = [Gaussian(0.3 * np.cos(turn), 0.06 * turn - 0.3, WHOLE.spacing / 2) for turn in range(10)]
    acquisition = replace(RING, time_step=0.005, samples=400)
    data = core.add_noise(traces_of(sharp, acquisition).measure(), 0.005)
    fit = last(data, WHOLE).fit
    assert replace(fit, pixel_residual=0).exceeds_noise
    assert not fit.exceeds_noise
    assert last(replace(data, acquisition=replace(acquisition, sound_speed=1.03)), WHOLE).fit.exceeds_noise


@pytest.mark.parametrize("name", ["model-based", "time-reversal"])
def test_the_wake_that_goes_with_the_offset_is_not_held_against_a_fit(name):
    def fit_of(data):
        method = method_named(name)
        *_, estimate = estimates_of(method, Request((data,), WHOLE, method.settled({})), core.Progress())
        return estimate.fit

    broad = [*SOURCES, Gaussian(0, 0, 0.2)]
    data = core.condition(core.add_noise(traces_of(broad, RING).measure(), 0.01), remove_offset=True)
    assert not fit_of(data).exceeds_noise
    assert fit_of(replace(data, offsets_removed=False)).exceeds_noise
    assert fit_of(replace(data, acquisition=replace(RING, sound_speed=1.05))).exceeds_noise


def test_dead_detectors_do_not_hide_the_noise():
    data = core.add_noise(ring_data("dirichlet"), 0.05)
    values = data.values.copy()
    values[:32] = 0
    fit = last(replace(data, values=values), WHOLE).fit
    assert fit.exceeds_noise
    assert fit.noise_residual > 0.7 * last(data, WHOLE).fit.noise_residual
