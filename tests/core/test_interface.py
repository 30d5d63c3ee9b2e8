"""What programs may rely on: names, refusals, progress and cancellation."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from closed_form import support_curve

from neumann_gui import core, files
from neumann_gui.core.methods.formulas import _error_operator

GRID = core.Grid(61, 1.0)
ACQUISITION = core.Acquisition(core.Circle(1.0).detectors(100), 1 / 30, 70)
DATA = core.Measurement(np.random.default_rng(0).normal(size=(100, 70)), ACQUISITION)
EGG_DATA = core.Measurement(DATA.values, core.Acquisition(support_curve().detectors(100), 1 / 30, 70))


def test_released_names_stay():
    released = """Acquisition Boundary Cancelled Circle ConvexCurve Detectors Ellipse Grid Measurement Metrics Progress
        Traces add_noise autofocus compare condition error_operator limit_band phantom reconstruct reconstruct_mean
        simulate tidy"""
    assert set(released.split()) <= set(core.__all__) <= set(dir(core))
    assert {"FileError", "read_array", "read_ipasc", "read_picture", "write_ipasc"} <= set(files.__all__)


@pytest.mark.parametrize(
    ("attempt", "reason"),
    [
        (lambda: core.Grid(5000, 1.0), "past the limit of 4097. Reduce"),
        (lambda: core.Grid(30.5, 1.0), "whole number"),
        (lambda: core.Grid(30, 0), "half-width must be greater than zero"),
        (lambda: core.Circle(np.nan), "radius must be a finite"),
        (lambda: core.Circle(1).detectors(10**6), "detectors is 1000000, past the limit"),
        (lambda: core.Acquisition(ACQUISITION.detectors, 1, 10**7), "samples is 10000000, past the limit"),
        (lambda: core.Measurement(DATA.values.T, ACQUISITION), r"shape \(100, 70\), not \(70, 100\)"),
        (lambda: core.Measurement(DATA.values * 1j, ACQUISITION), "real numbers"),
        (lambda: core.Measurement(DATA.values, ACQUISITION, a=0, b=0), "both zero"),
        (lambda: core.simulate(np.full((61, 61), np.inf), GRID, ACQUISITION), r"inf at index \[0, 0\]"),
        (lambda: core.simulate(np.ones((61, 61)), core.Grid(61, 1e-4), ACQUISITION), "same unit"),
        (lambda: core.reconstruct(DATA, GRID, "mixed"), "b ≠ 0"),
        (lambda: core.reconstruct(DATA, GRID, "fbp"), "Choose one of: neumann"),
        (lambda: core.reconstruct(DATA, GRID, "ubp", "fast"), "Choose one of: finite-time"),
        (lambda: core.reconstruct(DATA, GRID, "combined", correct=True), "corrects 'neumann' and 'ubp'"),
        (
            lambda: core.reconstruct(
                core.Measurement(DATA.values, core.Acquisition(ACQUISITION.detectors, 1e-8, 70)), GRID, "ubp"
            ),
            "Check the units",
        ),
        (lambda: core.reconstruct_mean(DATA, DATA, GRID), "Neumann data"),
        (lambda: core.add_noise(DATA, -0.1), "must not be negative"),
        (lambda: core.limit_band(DATA, 100, 0.7), "sampling rate"),
        (lambda: core.condition(DATA, mute_until=9), "whole recording"),
        (lambda: core.phantom("cat", GRID), "Choose one of: head"),
    ],
)
def test_bad_input_names_the_cause(attempt, reason):
    with pytest.raises(ValueError, match=reason):
        attempt()


def test_work_past_the_free_memory_is_refused(monkeypatch):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=10**9))
    with pytest.raises(ValueError, match=r"1.0 GB is free. Reduce the detectors"):
        core.simulate(np.ones((61, 61)), GRID, core.Acquisition(core.Circle(1).detectors(10_000), 0.01, 100_000))


def test_correction_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(_error_operator, "_MOST_STEPS", 1)
    with pytest.raises(ValueError, match="did not converge"):
        core.reconstruct(EGG_DATA, GRID, "ubp", correct=True)


@pytest.mark.parametrize(
    "work",
    [
        lambda progress: core.simulate(core.phantom("head", GRID), GRID, ACQUISITION, progress=progress),
        lambda progress: core.reconstruct(EGG_DATA, GRID, "ubp", correct=True, total_variation=1, progress=progress),
    ],
)
def test_progress_rises_and_cancel_stops_the_work(work):
    shares = []
    work(core.Progress(lambda share, _: shares.append(share)))
    assert (np.diff(shares) > -1e-12).all()
    assert 0.85 < shares[-1] <= 1
    seen = []
    progress = core.Progress(lambda share, _: (seen.append(share), share > 0.3 and progress.cancel()))
    with pytest.raises(core.Cancelled):
        work(progress)
    assert len(seen) < len(shares)


def test_threads_get_identical_results():
    barrier = threading.Barrier(3)

    def work(_):
        barrier.wait()
        return core.reconstruct(DATA, GRID, "ubp")

    with ThreadPoolExecutor(3) as pool:
        assert all(np.array_equal(image, core.reconstruct(DATA, GRID, "ubp")) for image in pool.map(work, range(3)))


def test_images_are_zero_outside_and_for_nothing():
    assert not core.reconstruct(DATA, GRID, "ubp")[np.hypot(GRID.x, GRID.y[:, None]) >= 1].any()
    assert not core.reconstruct(DATA, core.Grid(20, 0.1, (5, 5)), "ubp").any()
    assert not core.simulate(np.zeros((61, 61)), GRID, ACQUISITION).neumann.any()


def test_masked_values_and_maps_of_the_speed_are_refused():
    with pytest.raises(ValueError, match="masked values"):
        core.Measurement(np.ma.masked_greater(DATA.values, 2), ACQUISITION)
    with pytest.raises(ValueError, match=r"sound speed must be one real number.*\(9, 9\)"):
        core.Acquisition(ACQUISITION.detectors, 1, 70, np.ones((9, 9)))
    assert np.array_equal(core.Measurement(np.ma.array(DATA.values), ACQUISITION).values, DATA.values)


def test_default_formula_suits_pressure_data():
    assert np.array_equal(core.reconstruct(DATA, GRID), core.reconstruct(DATA, GRID, "ubp"))


@pytest.mark.parametrize("scale", [np.float32(1e-25), np.float32(1e25), 1e-200, 1e200])
def test_metrics_hold_at_any_scale(scale):
    truth = core.phantom("head", GRID).astype(np.float32 if isinstance(scale, np.float32) else float)
    plain, scaled = core.compare(0.9 * truth, truth), core.compare(0.9 * truth * scale, truth * scale)
    assert (scaled.relative_l2, scaled.psnr, scaled.ssim) == pytest.approx((0.1, plain.psnr, plain.ssim), rel=1e-5)


@pytest.mark.parametrize("options", [{}, {"total_variation": 1}, {"nonnegative": True}])
def test_tidy_takes_a_mask_of_numbers_and_leaves_zero_outside(options):
    inside, image = core.Circle(0.5).mask(GRID), DATA.values[:61, :61]
    result = core.tidy(image, GRID, 1.0 * inside, **options)
    assert np.array_equal(result, core.tidy(image, GRID, inside, **options))
    assert (result[inside].any(), result[~inside].any()) == (True, False)


def test_thread_that_outlives_the_main_one_can_compute():
    code = """
import threading, numpy as np
from neumann_gui import core

def late():
    threading.main_thread().join()
    grid, scan = core.Grid(33, 1.0), core.Acquisition(core.Circle(1).detectors(99), 0.05, 45)
    image = np.exp(-20 * (grid.x**2 + grid.y[:, None] ** 2))
    print(round(core.reconstruct(core.simulate(image, grid, scan).measure(), grid).max(), 3))

threading.Thread(target=late).start()
"""
    outcome = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (outcome.stderr, outcome.stdout) == ("", "1.0\n")
