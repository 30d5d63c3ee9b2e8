"""Reconstructing through a loss or a response: from closed forms, from k-Wave's traces, and from a real scan."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from closed_form import SAMPLES, Gaussian, case, error, image_of, needs_samples
from lossy import lossy_traces_of
from scipy import ndimage

from neumann_gui import core
from neumann_gui.core.medium import medium_from_k_wave
from neumann_gui.core.methods import _reconstruction, estimates_of, method_named, run_together
from neumann_gui.core.methods.description import Request
from neumann_gui.core.signals import undistorted

GRID = core.Grid(81, 1.0)
SOURCES = [Gaussian(0.3, 0.2, 0.06), Gaussian(-0.3, -0.1, 0.08, 0.7)]
IMAGE = image_of(SOURCES, GRID)
PLAIN = core.Acquisition(core.Circle(1.0).detectors(128), 0.025, 130)
LOSS = core.Attenuation(4, 4, 1.5)
RINGING = replace(core.ImpulseResponse.ringing(2, 1.5, 0.01), start_time=0.033)


@cache
def exact_traces(spreading="cylindrical"):
    return lossy_traces_of(SOURCES, replace(PLAIN, attenuation=LOSS, response=RINGING, spreading=spreading))


def left_in(data):
    return replace(data, acquisition=replace(data.acquisition, attenuation=None, response=None))


@pytest.mark.parametrize(
    ("method", "a", "b"),
    [("ubp", 1, 0), ("neumann", 0, 1), ("mixed", 1, 0.1), ("combined", 1, 0.1), ("series", 1, 0)],
)
def test_methods_see_through_both(method, a, b):
    data = exact_traces().measure(a, b)
    assert error(core.reconstruct(data, GRID, method), IMAGE) < 0.02


def test_model_based_models_both():
    # Total variation would flatten the Gaussians' tops, which so weak a signal does little to hold up.
    image = core.reconstruct(exact_traces().measure(), GRID, "model-based", total_variation=0)
    assert error(image, IMAGE) < 0.02


def test_mean_slices_and_delay_and_sum():
    traces = exact_traces()
    assert error(core.reconstruct(left_in(traces.measure()), GRID), IMAGE) > 0.5
    assert error(core.reconstruct_mean(traces.measure(1, 0), traces.measure(0, 1), GRID), IMAGE) < 0.02
    assert error(core.reconstruct(exact_traces("spherical").measure(), GRID), IMAGE) < 0.02
    ideal = core.reconstruct(lossy_traces_of(SOURCES, PLAIN).measure(), GRID, "delay-and-sum")
    assert error(core.reconstruct(traces.measure(), GRID, "delay-and-sum"), ideal) < 0.02


@pytest.mark.parametrize(
    "stated",
    [
        {"attenuation": LOSS, "start_time": 0.213},
        {"attenuation": replace(LOSS, power=1), "start_time": -0.213},
        {"attenuation": replace(LOSS, power=0.5)},
        {"attenuation": replace(LOSS, power=2), "samples": 600},
        {"response": RINGING, "start_time": 0.213},
        {"response": core.ImpulseResponse([2, 1, -0.5], 0.04, -0.11)},
        {"response": core.ImpulseResponse(np.random.default_rng(0).random((6, 3)), 0.025)},
        {"response": core.ImpulseResponse(np.ones(4) / 4, 0.025)},  # It has zeros.
    ],
)
def test_traces_come_back(stated):
    acquisition = replace(PLAIN, detectors=core.Circle(1.0).detectors(6), **stated)
    data = lossy_traces_of(SOURCES, acquisition).measure()
    undone = undistorted(data)
    assert undone.acquisition.attenuation is None
    assert undone.acquisition.response is None
    assert error(undone.values, lossy_traces_of(SOURCES, undone.acquisition).dirichlet) < 0.01
    assert undistorted(undone) is undone


def test_ringing_detector_comes_within_two_percent():
    grid, image, traces = case("circle")
    steps = np.arange(200)
    weights = np.exp(-steps / 12) * np.sin(0.3 * steps)
    response = core.ImpulseResponse(weights / weights.sum(), traces.acquisition.time_step)
    values = np.array([np.convolve(trace, response.values)[: len(trace)] for trace in traces.dirichlet])
    data = core.add_noise(core.Measurement(values, replace(traces.acquisition, response=response)), 0.005)
    assert error(core.reconstruct(left_in(data), grid), image) > 0.39
    assert error(core.reconstruct(data, grid), image) < 0.02


def noise_of(colour, shape):
    chance = np.random.default_rng(0)
    white = chance.normal(size=shape)
    steps = np.arange(shape[1])
    noise = {
        "white": white,
        "low": ndimage.gaussian_filter1d(white, 2.0),
        "hum": 0.3 * white + np.sin(1.3 * steps + chance.uniform(0, 7, (shape[0], 1))),
        "uneven": white * np.exp(0.7 * chance.normal(size=(shape[0], 1))),
        "common": 0.3 * white + white[0],
        "growing": white * (1 + 2 * steps / shape[1]),
    }[colour]
    return noise / noise.std()


@pytest.mark.parametrize(("phantom", "detectors"), [("gaussians", 250), ("head", 250), ("vessels", 16)])
@pytest.mark.parametrize("decibels", [0.5, 4, 15])
def test_undoing_a_loss_does_no_harm(phantom, detectors, decibels):
    image = core.phantom(phantom, GRID)
    stated = {"detectors": core.Circle(1.0).detectors(detectors), "attenuation": replace(LOSS, decibels=decibels)}
    clean = core.simulate(image, GRID, replace(PLAIN, **stated)).measure()
    cases = [("white", 0), ("white", 0.3)] + [
        (name, 0.05) for name in ("white", "low", "hum", "uneven", "common", "growing")
    ]
    for colour, level in cases:
        noise = level * np.abs(clean.values).max() * noise_of(colour, clean.values.shape)
        data = replace(clean, values=clean.values + noise)
        undone, left = (error(core.reconstruct(version, GRID), image) for version in (data, left_in(data)))
        assert undone < 1.01 * left, (colour, level)


@pytest.mark.parametrize("seed", range(4))
def test_interference_is_not_raised_as_sound(seed):
    """One band of these data holds sound that no two detectors share, and all others the same noise in each."""
    detectors = core.Ellipse((1.1, 0.9), 0.4).detectors(120)
    acquisition = replace(PLAIN, detectors=detectors, attenuation=core.Attenuation(2, 4, 2))
    clean = core.simulate(IMAGE, GRID, acquisition).measure()
    noise = np.random.default_rng(seed).normal(size=clean.values.shape)
    data = replace(clean, values=clean.values + 0.03 * np.abs(clean.values).max() * (0.3 * noise + noise[0]))
    assert error(core.reconstruct(data, GRID), IMAGE) < error(core.reconstruct(left_in(data), GRID), IMAGE)


@pytest.mark.parametrize(("attenuation", "share"), [(LOSS, 0.55), (None, 0.1)])
def test_object_that_leaves_little_silence_is_restored(attenuation, share):
    image = core.phantom("head", GRID)
    stated = {"attenuation": attenuation, "response": None if attenuation else RINGING}
    data = core.simulate(image, GRID, replace(PLAIN, detectors=core.Circle(1.0).detectors(250), **stated)).measure()
    assert error(core.reconstruct(data, GRID), image) < share * error(core.reconstruct(left_in(data), GRID), image)


def test_samples_that_are_not_needed_change_nothing():
    data = core.add_noise(core.simulate(IMAGE, GRID, replace(exact_traces().acquisition, samples=300)).measure(), 0.05)
    samples = method_named("ubp").samples_needed(data.acquisition, {"scheme": "finite-time"})
    assert samples < 300
    cut = replace(data, values=data.values[:, :samples], acquisition=replace(data.acquisition, samples=samples))
    assert np.array_equal(core.reconstruct(cut, GRID), core.reconstruct(data, GRID))


def test_shared_data_are_undone_once(monkeypatch):
    calls = []
    monkeypatch.setattr(_reconstruction, "undistorted", lambda *given: calls.append(given) or undistorted(*given))
    data = exact_traces().measure(1, 0.1)
    methods = [method_named(name) for name in ("ubp", "mixed", "combined")]
    runs = [(method, Request((data,), GRID, method.settled({}))) for method in methods]
    together = run_together(runs, GRID, core.Progress())
    assert len(calls) == 1
    (alone,) = estimates_of(*runs[1], core.Progress())
    assert error(alone.image, together[1].image) < 1e-5


@pytest.mark.parametrize("values", [np.zeros((128, 130)), np.ones((128, 130)), np.eye(128, 2), 1e-60 * np.eye(128, 5)])
def test_odd_data_stay_finite(values):
    acquisition = replace(
        exact_traces().acquisition, samples=values.shape[1], response=core.ImpulseResponse([1, -1], 0.025)
    )
    assert np.abs(undistorted(core.Measurement(values, acquisition)).values).max() <= 1e3 * values.max()


def test_response_beyond_the_recording_is_refused():
    acquisition = replace(PLAIN, response=core.ImpulseResponse([1.0], 0.025, start_time=25))
    with pytest.raises(ValueError, match="shifts the sound by 1000 samples"):
        core.reconstruct(core.Measurement(np.ones((128, 130)), acquisition), GRID)


def test_k_wave_convention():
    attenuation, speed = medium_from_k_wave(1.5, 1.5, 1480)
    assert attenuation == core.Attenuation(150, 1e6, 1.5)
    assert speed == pytest.approx(1486.0, abs=0.05)
    assert medium_from_k_wave(0.002, 2, 1480).sound_speed == pytest.approx(1480)
    with pytest.raises(ValueError, match="pole at the power 1"):
        medium_from_k_wave(0.5, 1, 1480)


@needs_samples
def test_lossy_traces_of_k_wave():
    saved = np.load(SAMPLES / "tissue" / "six_points.npz")
    grid = core.Grid(171, 0.0119)
    attenuation, speed = medium_from_k_wave(1.5, 1.5, 1480)
    detectors = core.Detectors.from_positions(saved["positions"])
    acquisition = core.Acquisition(detectors, 25e-9, 720, speed, attenuation=attenuation)
    assert error(core.simulate(saved["image"], grid, acquisition).dirichlet, saved["lossy"]) < 0.025
    assert error(core.reconstruct(core.Measurement(saved["lossy"], acquisition), grid), saved["image"]) < 0.04


@needs_samples
def test_mouse_keeps_its_look():
    values = np.fromfile(SAMPLES / "mouse" / "Scan_9.bin", "<u2").reshape(256, 2030).astype(np.float32)
    weights = np.fromfile(SAMPLES / "mouse" / "Scan_9.irf")
    weights[0] -= 1000
    angles = np.radians(np.linspace(-44.473, 224.473, 256))
    detectors = core.Detectors.from_positions(0.0405 * np.column_stack([np.cos(angles), np.sin(angles)]))
    response = core.ImpulseResponse(weights, 25e-9, -1015 * 25e-9)
    acquisition = core.Acquisition(detectors, 25e-9, 2030, 1472, spreading="spherical", response=response)
    data = core.condition(core.Measurement(values, acquisition), remove_offset=True)
    undone, left = (core.reconstruct(version, core.Grid(101, 0.012)) for version in (data, left_in(data)))
    assert 0.02 < error(undone, left) < 0.2
