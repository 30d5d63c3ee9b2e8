import numpy as np
import pytest
from closed_form import Gaussian, traces_of
from discs import GRID, RING, SPEED, at_speed, dark_discs_of, discs_of, noise_of, scan

from neumann_gui import core
from neumann_gui.core.focus import NoCheck, agreement_by_size, better_sound_speed

DISCS = [(0.003, 0.001, 0.001), (-0.002, -0.004, 0.001)]
SHARP = discs_of(scan(RING.detectors(128), samples=480), DISCS)


def agreement_of(data):
    return agreement_by_size(data, GRID, core.Progress())


def better_speed_of(data):
    return better_sound_speed(data, GRID, core.Progress())


def test_views_agree_better_and_on_finer_detail_in_focus():
    sharp = agreement_of(SHARP)
    blurred = agreement_of(at_speed(SHARP, 1600))
    assert sharp.headline > 0.9 > 0.7 > blurred.headline
    assert sharp.finest < 4e-4
    assert np.all(np.diff(sharp.wavelengths) < 0)


def test_perfect_data_agree_wholly_even_far_from_the_centre():
    ring = core.Acquisition(core.Circle(0.012).detectors(128), 1e-7, 180, SPEED)
    data = traces_of([Gaussian(0.003, 0.001, 5e-4), Gaussian(-0.002, -0.006, 7e-4)], ring).measure()
    assert agreement_of(data).headline > 0.99


def test_noise_lowers_the_agreement():
    noise = np.random.default_rng(0).normal(size=SHARP.values.shape) * 0.15 * np.abs(SHARP.values).max()
    clean = agreement_of(SHARP)
    noisy = agreement_of(core.Measurement(SHARP.values + noise, SHARP.acquisition))
    assert np.all(noisy.values < clean.values + 0.02)
    assert noisy.values[-1] < clean.values[-1] / 2


def test_offsets_change_nothing():
    offsets = np.random.default_rng(0).uniform(500, 1500, (128, 1))
    shifted = agreement_of(core.Measurement(SHARP.values + offsets, SHARP.acquisition))
    np.testing.assert_allclose(shifted.values, agreement_of(SHARP).values, atol=1e-3)


def test_bands_that_a_filter_has_emptied_are_left_out():
    agreement = agreement_of(core.condition(SHARP, band=(0, 1e6)))
    assert agreement.finest == agreement.wavelengths[-1] > SPEED / 2e6


def test_noise_stays_below_the_level_of_chance_but_not_far_below():
    agreements = [agreement_of(noise_of(RING.detectors(32), seed)) for seed in range(4)]
    assert all(agreement.finest is None for agreement in agreements)
    shares = np.concatenate([agreement.values / agreement.chance for agreement in agreements])
    # The level is three times the root mean square of what chance gives.
    assert np.sqrt(np.mean(shares**2)) == pytest.approx(1 / 3, rel=0.3)


def test_better_speed_is_offered_only_out_of_focus():
    data = dark_discs_of(scan(RING.detectors(64)), DISCS, blur=2.5e-4)
    assert better_speed_of(data) is None
    whole = discs_of(scan(RING.detectors(64)), DISCS)
    assert better_speed_of(at_speed(whole, SPEED + 8)) is None
    assert better_speed_of(at_speed(data, 1555)) == pytest.approx(SPEED, abs=8)
    assert better_speed_of(at_speed(whole, 1700)) == pytest.approx(SPEED, abs=8)


@pytest.mark.parametrize(
    "detectors", [RING.detectors(32, span=2), core.Line((0.01, 0.01), (-0.01, 0.01)).detectors(32)]
)
def test_views_from_one_side_allow_no_check(detectors):
    data = discs_of(scan(detectors), DISCS)
    assert agreement_of(data) is better_speed_of(data) is NoCheck.NO_OPPOSITE_VIEWS


def test_noise_and_blank_traces_agree_at_no_speed():
    noise = noise_of(RING.detectors(16))
    blank = core.Measurement(0 * noise.values, noise.acquisition)
    assert better_speed_of(noise) is better_speed_of(blank) is agreement_of(blank) is NoCheck.NO_AGREEMENT


@pytest.mark.parametrize("check", [agreement_by_size, better_sound_speed])
def test_checks_can_be_cancelled_under_way(check):
    progress = core.Progress(lambda share, step: progress.cancel())
    with pytest.raises(core.Cancelled):
        check(SHARP, GRID, progress)
