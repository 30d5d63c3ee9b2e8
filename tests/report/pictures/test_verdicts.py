"""A simulation's verdict follows its measured error, and a recording's follows its own data."""

import csv
import re

import numpy as np
import pytest
from batches import save_model
from scans import save_scan
from small import EGG, RECORDED, RECORDED_TRUTH, SMALL, pictures, with_recording

from neumann_gui.cli import main
from neumann_gui.experiment.settings import Stored, Tile
from neumann_gui.report.pictures import Standing

SMOOTH = {"setup.phantom.source": "gaussians", "setup.view.size": 101}
ON_EGG = {**EGG, "tiles": (Tile(formula="neumann", data="neumann"),), **SMOOTH}
NOISE = np.random.default_rng(0).normal(size=RECORDED.shape) * RECORDED.std()


def simulated(changes):
    return pictures(SMALL.changed_by_name({"tiles": (Tile(formula="ubp", data="dirichlet"),), **changes}))[1]


def recorded(changes=(), **fields):
    return pictures(with_recording(**fields).changed_by_name(dict(changes)))[-1]


@pytest.mark.parametrize(
    "shortcoming", [{"setup.detectors.count": 110, "setup.view.size": 161}, {"setup.detectors.step": 1.6}]
)
def test_shortcoming_that_leaves_no_error_is_not_held_against_the_image(shortcoming):
    picture = simulated({**SMOOTH, **shortcoming})
    assert picture.metrics.relative_l2 < 1e-3
    assert picture.verdict.startswith("As good as exact here")
    assert (picture.exact, picture.standing) == (False, Standing.GOOD)


def test_only_the_reason_that_matters_is_named():
    verdict = simulated({**SMOOTH, "setup.detectors.step": 1.6, "setup.detectors.span": 4}).verdict
    assert verdict == "Not exact: detectors cover 64% of the boundary"


@pytest.mark.parametrize(
    ("noise", "verdict"),
    [
        (0, "Not exact: it needs a circle or an ellipse"),
        (1e-5, "Not exact: it needs a circle or an ellipse"),
        (0.01, "Not exact: it needs a circle or an ellipse; noise adds to it"),
        (0.2, "As good as exact here; error from noise"),
    ],
)
def test_noise_and_the_boundary_are_each_named_while_they_matter(noise, verdict):
    assert simulated({**ON_EGG, "setup.noise.level": noise}).verdict == verdict


@pytest.mark.parametrize("reference", [None, Stored(RECORDED_TRUTH)])
def test_recording_is_never_called_exact(reference):
    picture = recorded(reference=reference)
    agreement = re.match(r"Opposite views agree (\d+)%, down to detail of [\d.]+ mm", picture.verdict)
    assert int(agreement[1]) > 80
    assert "exact" not in picture.verdict.lower()
    assert (picture.exact, picture.standing, picture.better_speed) == (None, Standing.NEUTRAL, None)


@pytest.mark.parametrize("speed", [1420, 1558])
def test_recording_at_a_wrong_speed_is_out_of_focus_and_offers_the_right_one(speed):
    picture = recorded({"setup.sound_speed": speed})
    assert picture.verdict.startswith(f"Out of focus: opposite views agree better at {picture.better_speed:g} m/s")
    assert picture.better_speed == pytest.approx(1480, abs=5)
    assert picture.standing is Standing.DOUBTFUL


def test_noise_shows_no_agreement():
    picture = recorded({"setup.recording.values": Stored(NOISE)})
    assert picture.verdict.startswith("Opposite views agree no better than by chance")


@pytest.mark.parametrize("layout", [{"line": True}, {"full_ring": False, "last_angle": 2.0}])
def test_layout_without_opposite_views_says_that_it_allows_no_check(layout):
    assert recorded(**layout).verdict.startswith("This layout has no opposite views")


def test_formula_for_other_data_is_doubted_though_the_views_agree():
    picture = recorded({"tiles": (Tile(formula="neumann"),)})
    assert "But Dirichlet data give 0 in theory" in picture.verdict
    assert picture.standing is Standing.DOUBTFUL


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "Fits the data within their noise"),
        ({"setup.spreading": "spherical"}, "Does not fit: a residual of"),
        ({"setup.sound_speed": 1558}, "Out of focus"),
    ],
)
def test_fit_says_whether_the_noise_explains_its_residual(changes, verdict):
    noisy = {"setup.recording.values": Stored(RECORDED + 0.2 * NOISE), "tiles": (Tile(formula="model-based"),)}
    assert recorded(noisy | changes).verdict.startswith(verdict)


def test_batch_writes_the_figures_by_which_a_bad_frame_is_found(tmp_path):
    late = np.roll(RECORDED, 3, axis=1)  # Nearly what a lower speed does.
    save_scan(tmp_path / "scan.npz", np.stack([RECORDED, NOISE, late]))
    save_model(tmp_path / "like.neumann")
    assert (
        main(
            [
                "run",
                str(tmp_path / "scan.npz"),
                "--like",
                str(tmp_path / "like.neumann"),
                "--out",
                str(tmp_path / "out"),
            ]
        )
        == 0
    )
    with open(tmp_path / "out" / "scan" / "metrics.csv", encoding="utf-8-sig") as file:
        good, noise, blurred = csv.DictReader(file)
    assert float(good["agreement"]) > 0.8 > 0.3 > float(noise["agreement"])
    assert (float(good["finest_detail"]) < 2e-3, noise["finest_detail"]) == (True, "")
    assert (good["better_sound_speed"], float(blurred["better_sound_speed"]) < 1460) == ("", True)
