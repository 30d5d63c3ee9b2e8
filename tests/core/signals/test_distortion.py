"""Simulated attenuation and responses against their closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from closed_form import Gaussian, error, image_of
from lossy import lossy_traces_of

from neumann_gui import core
from neumann_gui.core.signals import Margins, _strips, distorted, distortion_of

GRID = core.Grid(61, 0.75)
SOURCES = [Gaussian(0.3, 0.2, 0.045), Gaussian(-0.3, -0.1, 0.07, 0.7)]
IMAGE = image_of(SOURCES, GRID)
PLAIN = core.Acquisition(core.Ellipse((1, 0.9)).detectors(5), 0.025, 80)
LOSS = core.Attenuation(6, 4, 1.5)
RINGING = core.ImpulseResponse.ringing(3, 0.6, 0.007)
EACH = core.ImpulseResponse(np.random.default_rng(0).random((5, 9)), 0.033, -0.1)
LATE = {"start_time": 0.913, "samples": 15}
CASES = {
    **{f"power {power}": {"attenuation": replace(LOSS, power=power)} for power in (0.5, 1, 1.0001, 1.1, 1.5, 2)},
    "strong loss": {"attenuation": core.Attenuation(25, 4, 2)},
    "slice": {"attenuation": LOSS, "response": RINGING, "spreading": "spherical"},
    "late start with a loss": {"attenuation": LOSS, **LATE},
    "start before the pulse": {"attenuation": LOSS, "start_time": -0.213},
    "sampling that aliases": {"attenuation": LOSS, "time_step": 0.09, "samples": 25},
    "late start with ringing": {"response": RINGING, **LATE},
    "acausal response": {"attenuation": LOSS, "response": replace(RINGING, start_time=-0.31), **LATE},
    "speed map": {
        "attenuation": LOSS,
        "response": RINGING,
        "speed_map": core.SpeedMap(np.ones((61, 61)), GRID),
        **LATE,
    },
    "response of each detector": {"attenuation": LOSS, "response": EACH},
}


@pytest.mark.parametrize("name", CASES)
def test_traces_match_the_closed_form(name):
    acquisition = replace(PLAIN, **CASES[name])
    exact = lossy_traces_of(SOURCES, acquisition)
    traces = core.simulate(IMAGE, GRID, acquisition)
    assert traces.acquisition is acquisition
    assert error(traces.dirichlet, exact.dirichlet) < 1e-3
    assert error(traces.neumann, exact.neumann) < 1e-3
    operator = core.wave_operator(GRID, acquisition, 1, 0.05)
    assert error(operator @ IMAGE.ravel(), exact.measure(1, 0.05).values.ravel()) < 1e-3


@pytest.mark.parametrize("response", [RINGING, EACH])
def test_operator_on_a_ring_in_si_units(response):
    metre, speed = 0.01, 1500.0
    second = metre / speed
    grid = core.Grid(61, 0.75 * metre)
    sources = [Gaussian(s.x * metre, s.y * metre, s.width * metre, s.height) for s in SOURCES]
    response = core.ImpulseResponse(response.values, response.time_step * second, response.start_time * second)
    stated = {"attenuation": core.Attenuation(500, 1e6, 1.1), "response": response}
    acquisition = core.Acquisition(core.Circle(1.1 * metre).detectors(5), 0.025 * second, 80, speed, **stated)
    operator = core.wave_operator(grid, acquisition)
    assert error(operator @ IMAGE.ravel(), lossy_traces_of(sources, acquisition).dirichlet.ravel()) < 1e-3
    chance = np.random.default_rng(0)
    image, traces = chance.normal(size=operator.shape[1]), chance.normal(size=operator.shape[0])
    assert image @ (operator.T @ traces) == pytest.approx((operator @ image) @ traces, rel=1e-4)


@pytest.mark.parametrize(
    "stated",
    [
        {"attenuation": core.Attenuation(0, 4, 1.5)},
        {"attenuation": core.Attenuation(1e-9, 4, 1)},
        {"response": core.ImpulseResponse([1.0], 0.4)},
    ],
)
def test_next_to_nothing_leaves_even_noise_as_it_is(stated):
    acquisition = replace(PLAIN, **stated)
    ideal = distortion_of(acquisition, GRID).ideal
    noise = np.random.default_rng(0).normal(size=(5, ideal.samples))
    assert error(distorted(core.Measurement(noise, ideal), acquisition).values, noise[:, :80]) < 1e-4


def test_the_same_ideal_traces_serve_other_losses():
    ideal = core.simulate(IMAGE, GRID, distortion_of(replace(PLAIN, attenuation=LOSS), GRID).ideal)
    for attenuation in (None, core.Attenuation(0.1, 4, 1), core.Attenuation(12, 4, 2)):
        acquisition = replace(PLAIN, attenuation=attenuation)
        assert error(distorted(ideal, acquisition).neumann, lossy_traces_of(SOURCES, acquisition).neumann) < 1e-3
    assert distortion_of(PLAIN, GRID).margins == Margins(0, 0, 1)
    assert distortion_of(PLAIN, GRID).ideal is PLAIN


def test_long_recordings_are_worked_in_batches(monkeypatch):
    monkeypatch.setattr(_strips, "_ENTRIES_PER_STRIP", 10_000)
    monkeypatch.setattr(_strips, "_ENTRIES_PER_BATCH", 20_000)
    acquisition = replace(PLAIN, samples=300, attenuation=core.Attenuation(5, 4, 1))
    assert (
        error(core.simulate(IMAGE, GRID, acquisition).dirichlet, lossy_traces_of(SOURCES, acquisition).dirichlet) < 1e-3
    )


@pytest.mark.parametrize(
    ("ideal", "message"),
    [
        ({}, "need 0 samples before the recording and 85 after it"),
        ({"samples": 300, "start_time": -0.01}, "not among those"),
        ({"samples": 300, "time_step": 0.02}, "not among those"),
        ({"samples": 300, "sound_speed": 2}, "another sound speed"),
        ({"samples": 300, "response": RINGING}, "already"),
    ],
)
def test_unfit_ideal_data_are_refused(ideal, message):
    acquisition = replace(PLAIN, **ideal)
    with pytest.raises(ValueError, match=message):
        distorted(core.Measurement(np.ones((5, acquisition.samples)), acquisition), replace(PLAIN, attenuation=LOSS))


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"attenuation": core.Attenuation(150, 1e-3, 2)}, "Check the.* units"),
        ({"attenuation": LOSS, "start_time": 1e5}, "past the limit"),
        ({"response": core.ImpulseResponse([1, 1], 4e7)}, "Check the units of its time step"),
    ],
)
def test_wrong_units_are_refused(stated, message):
    with pytest.raises(ValueError, match=message):
        core.simulate(IMAGE, GRID, replace(PLAIN, **stated))
