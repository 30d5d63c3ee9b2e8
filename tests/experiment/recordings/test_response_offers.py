"""What is offered for a response whose file does not state its timing."""

import numpy as np
import pytest
from small import SMALL, with_recording

from neumann_gui.experiment.pipeline import preview_of
from neumann_gui.experiment.recordings import offer_response, response_changes
from neumann_gui.experiment.settings import Settings
from neumann_gui.experiment.sources import source_of

STEPS = np.arange(201)
RINGING = np.exp(-STEPS / 12) * np.sin(0.3 * STEPS)


def wavelet(centre, wave=np.cos):
    return np.exp(-(((STEPS - centre) / 8) ** 2)) * wave(0.4 * (STEPS - centre))


@pytest.mark.parametrize(
    ("values", "zero"),
    [
        (RINGING, 0),
        (-1e-9 * RINGING[:25], 0),
        (np.array([1.0, 0.5]), 0),
        (wavelet(100), 100),
        (wavelet(100, np.sin), 100),
        (wavelet(100) + np.random.default_rng(0).normal(0, 0.02, 201), 100),
        (-wavelet(60), 60),
        (wavelet(170), 170),
    ],
)
def test_time_zero_is_offered_by_the_shape(tmp_path, values, zero):
    np.save(tmp_path / "h.npy", values)
    offer = offer_response(tmp_path / "h.npy", with_recording().setup)
    assert (offer.is_rate_guessed, offer.is_zero_guessed) == (True, True)
    assert (offer.response.sampling_rate, offer.response.zero_sample) == (pytest.approx(10e6), zero)


def test_what_the_file_states_is_no_guess(tmp_path):
    np.savez(tmp_path / "rate.npz", response=wavelet(100), fs=50e6)
    offer = offer_response(tmp_path / "rate.npz", SMALL.setup)
    assert (offer.is_rate_guessed, offer.is_zero_guessed) == (False, True)
    assert offer.response.start_time == pytest.approx(-2e-6)
    np.savez(tmp_path / "both.npz", response=wavelet(100), fs=50e6, t0=0.0)
    offer = offer_response(tmp_path / "both.npz", SMALL.setup)
    assert (offer.is_guess, offer.response.start_time) == (False, 0)


def test_previews_keep_the_detectors_that_each_have_a_response(tmp_path):
    np.save(tmp_path / "each.npy", np.tile(RINGING, (943, 1)))
    settings = Settings()
    settings = settings.changed(*response_changes(settings, offer_response(tmp_path / "each.npy", settings.setup)))
    preview = source_of(preview_of(settings, None).setup).geometry()
    assert preview.grid.size < 301
    assert len(preview.detectors) == 943
