from functools import cache

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of, traces_of

from neumann_gui import core

GRID, RING = core.Grid(301, 1.0), core.Circle(1.0)


@cache
def mixed_data(name, derivative="exact"):
    image = core.phantom(name, GRID)
    traces = core.simulate(image, GRID, core.Acquisition(RING.detectors(943), 1 / 150, 2401), derivative=derivative)
    return image, traces.measure(1, 2 / 150)


def test_noise_has_the_stated_size_and_follows_its_seed():
    _, data = mixed_data("shepp-logan")
    noise = core.add_noise(data, 0.1, seed=3).values - data.values
    assert noise.std() == pytest.approx(0.1 * np.abs(data.values).max(), rel=2e-3)
    assert abs(np.corrcoef(noise[0], noise[64])[0, 1]) < 0.08
    assert np.array_equal(core.add_noise(data, 0.1, seed=3).values - data.values, noise)
    assert (
        abs(np.corrcoef(noise.ravel(), (core.add_noise(data, 0.1, seed=4).values - data.values).ravel())[0, 1]) < 0.01
    )
    in_decibels = core.add_noise(data, snr_db=20).values - data.values
    assert np.linalg.norm(in_decibels) / np.linalg.norm(data.values) == pytest.approx(0.1, rel=2e-3)


def test_combined_beats_the_papers_formulas_and_total_variation_goes_further():
    image, data = mixed_data("shepp-logan")
    noisy = core.add_noise(data, 0.1)
    best = min(error(core.reconstruct(noisy, GRID, formula, "paper"), image) for formula in ("mixed", "ubp"))
    combined = error(core.reconstruct(noisy, GRID, "combined"), image)
    assert combined <= 0.65 * best
    tidied = core.reconstruct(noisy, GRID, "combined", total_variation=1, nonnegative=True)
    assert error(tidied, image) < 0.55 * combined
    assert tidied.min() == 0


def test_total_variation_leaves_a_clean_image_alone():
    image, data = mixed_data("shepp-logan")
    assert error(core.reconstruct(data, GRID, "combined", total_variation=1), image) < 0.015


def test_ubp_beats_the_mixed_formula_at_twenty_percent_as_the_paper_remarks():
    image, data = mixed_data("head", "central")
    noisy = core.add_noise(data, 0.2)
    errors = {
        (formula, scheme): error(core.reconstruct(noisy, GRID, formula, scheme), image)
        for formula in ("ubp", "mixed")
        for scheme in ("paper", "finite-time")
    }
    assert errors["ubp", "paper"] < 0.8 * errors["mixed", "paper"]
    assert errors["ubp", "finite-time"] > errors["mixed", "finite-time"]


def test_smoothing_is_a_gaussian_of_that_width():
    grid = core.Grid(101, 1.0)
    data = traces_of([Gaussian(0.2, 0, 0.08)], core.Acquisition(RING.detectors(160), 0.02, 115)).measure()
    widened = image_of([Gaussian(0.2, 0, 0.1, 0.64)], grid)
    assert error(core.reconstruct(data, grid, "ubp", smoothing=0.06), widened) < 1e-4


def test_muting_makes_no_pulse_in_the_band_pass():
    level = core.Measurement(np.full((2, 4000), 300.0), core.Acquisition(RING.detectors(2), 1e-8, 4000))
    np.testing.assert_allclose(core.condition(level, mute_until=1e-5, band=(4e5, 8e6)).values, 0, atol=1e-9)


def test_conditioning_removes_offset_pickup_and_polarity():
    acquisition = core.Acquisition(RING.detectors(2), 1e-8, 4000)
    slow, wanted, fast = (np.sin(2 * np.pi * hertz * acquisition.times) for hertz in (5e4, 2e6, 3e7))
    values = np.array([[500], [-70]]) - wanted
    values[:, :50] = 1e4
    cleaned = core.condition(core.Measurement(values, acquisition), remove_offset=True, mute_until=1e-6, invert=True)
    np.testing.assert_allclose(cleaned.values[1], np.where(np.arange(4000) < 100, 0, wanted), atol=1e-9)
    passed = core.condition(core.Measurement(np.tile(slow + wanted + fast, (2, 1)), acquisition), band=(4e5, 8e6))
    np.testing.assert_allclose(passed.values[0, 500:-500], wanted[500:-500], atol=0.01)
