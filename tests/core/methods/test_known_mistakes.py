"""Mistakes that users have reported against other tools."""

from dataclasses import replace

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of, traces_of
from scipy.signal import hilbert

from neumann_gui import core

SOURCES = [Gaussian(0.3, 0.1, 0.08), Gaussian(-0.2, -0.3, 0.1, 0.5)]
GRID = core.Grid(81, 1.0)


def recording(detectors, step=0.02, start=0.0, sources=SOURCES):
    acquisition = core.Acquisition(detectors, step, round((2.3 - start) / step), start_time=start)
    return traces_of(sources, acquisition).measure()


@pytest.mark.parametrize("boundary", [core.Circle(1.0, (0.05, 0)), core.Ellipse((1.1, 0.9), 0.5)])
@pytest.mark.parametrize(
    "order", [np.random.default_rng(0).permutation(150), np.arange(150)[::-1]], ids=["shuffled", "clockwise"]
)
def test_order_of_detectors_does_not_matter(boundary, order):
    data = recording(boundary.detectors(150))
    detectors = core.Detectors.from_positions(data.acquisition.detectors.positions[order])
    reordered = core.Measurement(data.values[order], replace(data.acquisition, detectors=detectors))
    assert error(core.reconstruct(reordered, GRID, "ubp"), image_of(SOURCES, GRID)) < 1e-4


def test_pulse_arrives_at_distance_over_speed_and_focuses_there():
    grid, source = core.Grid(201, 0.01), [Gaussian(0.002, -0.001, 1.5e-4)]
    acquisition = core.Acquisition(core.Circle(0.02).detectors(128), 1 / 40e6, 1100, 1470.0)
    traces = core.simulate(image_of(source, grid), grid, acquisition)
    # A 2D pulse is lopsided, but its envelope is not.
    arrivals = np.abs(hilbert(np.gradient(traces.dirichlet, axis=1))).argmax(1)
    expected = np.hypot(*(acquisition.detectors.positions - (0.002, -0.001)).T) / 1470 * 40e6
    assert abs(np.mean(arrivals - expected)) < 0.2
    assert np.abs(arrivals - expected).max() < 0.7
    mistaken = core.Measurement(traces_of(source, acquisition).dirichlet, replace(acquisition, sound_speed=1530.0))
    assert core.autofocus(mistaken, grid) == pytest.approx(1470, abs=2)


@pytest.mark.parametrize(("size", "length", "speed"), [(128, 1.0, 1.0), (256, 1.0, 1.0), (128, 0.02, 1500.0)])
def test_amplitude_depends_on_neither_grid_nor_units(size, length, speed):
    grid = core.Grid(size, length)
    distance = np.hypot(grid.x, grid.y[:, None]) / length
    acquisition = core.Acquisition(core.Circle(length).detectors(400), length / 128 / speed, 300, speed)
    traces = core.simulate(3.0 * (distance < 0.4), grid, acquisition)
    for formula, a, b in (("ubp", 1, 0), ("neumann", 0, 1)):
        assert core.reconstruct(traces.measure(a, b), grid, formula)[distance < 0.3].mean() == pytest.approx(
            3, rel=0.01
        )


@pytest.mark.parametrize(("count", "size"), [(943, 64), (211, 63), (128, 30), (157, 2)])
def test_any_count_and_size_work(count, size):
    grid, detectors = core.Grid(size, 0.6), core.Circle(1.0).detectors(count)
    np.testing.assert_allclose(
        np.unwrap(np.arctan2(*detectors.positions.T[::-1])), np.arange(count) * 2 * np.pi / count, atol=1e-9
    )
    np.testing.assert_allclose(core.reconstruct(recording(detectors), grid, "ubp"), image_of(SOURCES, grid), atol=1e-4)


def test_eight_equal_points_give_eight_equal_peaks_in_an_off_centre_field():
    points = [Gaussian(0.5 * np.cos(angle), 0.5 * np.sin(angle), 0.04) for angle in np.arange(8) * np.pi / 4]
    grid = core.Grid(131, 0.85, center=(0.15, -0.1))
    image = core.reconstruct(recording(core.Circle(1.0).detectors(301), 0.01, sources=points), grid, "ubp")
    np.testing.assert_allclose(image, image_of(points, grid), atol=2e-4)


def test_band_shows_in_the_spectrum():
    impulse = np.zeros((1, 2000))
    impulse[0, 1000] = 1
    data = core.Measurement(impulse, core.Acquisition(core.Circle(0.02).detectors(1), 1 / 40e6, 2000, 1500.0))
    filtered = core.limit_band(data, 2.25e6, 0.7).values[0]
    gains = np.interp(
        2.25e6 * np.array([0.65, 1, 1.35, 3]), np.fft.rfftfreq(2000, 1 / 40e6), abs(np.fft.rfft(filtered))
    )
    np.testing.assert_allclose(gains, [0.5, 1, 0.5, 0], atol=2e-3)
    assert filtered.argmax() == 1000


@pytest.mark.parametrize(
    ("step", "start"), [(0.0005, 0.0), (0.02, 0.153), (0.02, -0.31)], ids=["fine", "late", "pre-trigger"]
)
def test_fine_late_and_early_sampling(step, start):
    data = recording(core.Circle(1.0).detectors(120), step, start)
    assert error(core.reconstruct(data, GRID, "ubp"), image_of(SOURCES, GRID)) < 2e-4
    assert error(core.simulate(image_of(SOURCES, GRID), GRID, data.acquisition).dirichlet, data.values) < 1e-4


@pytest.mark.parametrize("samples", [2, 3, 17, 40, 61, 99])
@pytest.mark.parametrize("scheme", ["finite-time", "paper"])
def test_short_noisy_recordings_do_not_blow_up(samples, scheme):
    data = core.add_noise(recording(core.Circle(1.0).detectors(200)), 0.05)
    short = core.Measurement(data.values[:, :samples], replace(data.acquisition, samples=samples))
    assert np.abs(core.reconstruct(short, GRID, "ubp", scheme)).max() < 2
