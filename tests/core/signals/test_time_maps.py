"""Each map in time against its transpose, and against closed forms."""

import numpy as np
import pytest
from closed_form import error

from neumann_gui import core
from neumann_gui.core.signals import IDENTITY, Chain, Crop, DetectorBand, Gain, SliceConversion, Thinning
from neumann_gui.core.signals._convolution import convolution_of
from neumann_gui.core.signals._filters import BandPass
from neumann_gui.core.signals._loss import Loss

DETECTORS = core.Circle(1.0).detectors(3)
PROGRESS = core.Progress()


def maps_for(samples):
    chance = np.random.default_rng(samples)
    acquisition = core.Acquisition(DETECTORS, 0.1, samples)
    band = DetectorBand(1.5, 2.0).time_map(acquisition)
    gain_of_each_detector = Gain(chance.normal(size=(3, samples)))
    return {
        "identity": IDENTITY,
        "detector band": band,
        "band-pass": BandPass(0.5, 3.0).time_map(acquisition),
        "slice": SliceConversion(2.5, 0.1, samples),
        "slice at other distances": SliceConversion(0.0, 0.1, samples, np.linspace(0, 0.08 * samples, 5)),
        "gain in time": Gain(chance.normal(size=samples)),
        "gain of each detector": gain_of_each_detector,
        "crop": Crop(slice(2, samples - 1), samples),
        "no thinning": Thinning(1, samples),
        "thinning": Thinning(3, samples),
        "loss": Loss(core.Attenuation(3, 2, 1.5), 1.0, 0.1, start_time=0.33),
        "loss from before the pulse": Loss(core.Attenuation(3, 2, 1), 1.0, 0.1, start_time=-0.25),
        "response": convolution_of(core.ImpulseResponse(chance.normal(size=20), 0.1, -0.3), 0.1, 0.0),
        "response of each detector": convolution_of(core.ImpulseResponse(chance.normal(size=(3, 9)), 0.07), 0.1, 0.0),
        "chain": Chain([gain_of_each_detector, band, Crop(slice(1, None), samples), Thinning(2, samples - 1)]),
    }


# The shortest traces are mirrored several times over, and only 64 needs no padding beyond one sample.
@pytest.mark.parametrize("samples", [7, 64, 101])
@pytest.mark.parametrize("name", maps_for(7))
def test_dot_product(name, samples):
    time_map = maps_for(samples)[name]
    chance = np.random.default_rng(0)
    before = chance.normal(size=(3, samples))
    mapped = time_map.apply(before, PROGRESS)
    after = chance.normal(size=mapped.shape)
    assert np.sum(before * time_map.transposed(after, PROGRESS)) == pytest.approx(np.sum(mapped * after), rel=1e-10)


def test_slice_conversion_and_its_inverse_match_the_closed_form():
    # The Abel integral of t⁴ is 3πt⁴/16.
    times = 0.02 * np.arange(100)
    in_slice = times[None] ** 4
    in_plane = 3 * np.pi / 8 * times[None] ** 5
    conversion = SliceConversion(0.0, 0.02, 100)
    assert error(conversion.undo(in_slice, PROGRESS), in_plane) < 1e-4
    # The splines know nothing of the signal past its end.
    assert error(conversion.apply(in_plane, PROGRESS)[:, :-8], in_slice[:, :-8]) < 1e-4


def test_chain_is_undone_in_reverse():
    times = np.arange(100)
    pulse = np.exp(-(((times[None] - 40) / 6) ** 2))
    chain = Chain([Gain(1 + times / 20), SliceConversion(0.0, 0.1, 100)])
    assert error(chain.undo(chain.apply(pulse, PROGRESS), PROGRESS), pulse) < 1e-3


@pytest.mark.parametrize("name", ["band-pass", "crop", "thinning", "slice at other distances", "chain"])
def test_map_without_an_inverse_refuses(name):
    time_map = maps_for(64)[name]
    with pytest.raises(ValueError, match="cannot be undone"):
        time_map.undo(time_map.apply(np.ones((3, 64)), PROGRESS), PROGRESS)


def test_measurement_lists_its_filters():
    data = core.Measurement(np.ones((3, 64)), core.Acquisition(DETECTORS, 0.1, 64))
    band, band_pass = core.condition(core.limit_band(data, 2.0, 0.5), band=(0.5, 3.0)).filters
    assert (band.center, band.width, band_pass.low, band_pass.high) == (2.0, 1.0, 0.5, 3.0)
    assert band(np.array([1.5, 2.0, 2.5])) == pytest.approx([0.5, 1, 0.5])
    assert band_pass(np.array([0.5, 3.0])) == pytest.approx([0.5, 0.5], abs=1e-3)
    assert core.limit_band(data, 2.0, 0.5).filters == (band,)
