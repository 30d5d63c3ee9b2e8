"""The section Each detector: its picture, wide elements, and loading a response."""

import numpy as np
import pytest
from closed_form import error
from driver import CONTROL, Key, pixels
from PySide6.QtWidgets import QDialog, QLabel
from scans import fill, save_scan, start_import
from scipy.signal import lfilter
from small import RECORDED, RECORDED_TRUTH, SMALL

from neumann_gui.experiment.projects import load_project, save_project
from neumann_gui.experiment.settings import Tile

UBP = SMALL.changed_by_name({"tiles": (Tile(data="dirichlet", formula="ubp"),)})
RINGING = np.exp(-np.arange(40) / 8) * np.sin(0.3 * np.arange(40))
RINGING /= RINGING.sum()


def plots_of(user):
    user.reveal(user.top.elements.picture)
    return user.top.elements.picture.plots


def gain_at(polar, degrees):
    return np.interp(np.radians(degrees), polar.angles, polar.gains)


def load_response(user, path, answer=None):
    """`answer` gets the dialog that asks for the timing."""
    if answer:
        user.will_see(QDialog, answer)
    user.will_choose_file(path)
    user.set("setup.elements.response", "From a file")
    user.settle()


def guesses_in(dialog):
    return [label.text() for label in dialog.findChildren(QLabel) if "(guess)" in label.text()]


def test_picture_is_built_on_first_use_and_follows_the_controls(user):
    assert user.top.elements.picture.plots is None
    plots = plots_of(user)
    user.click_plot(plots.gain, 1.5, 0.5)
    assert plots.frequency == pytest.approx(1.5e6, rel=0.02)
    user.set("detector.frequency", 1.5)  # The wavelength is 1 mm.
    assert plots.title.text() == "The selected tile's Neumann data"
    assert gain_at(plots.polar, 90) == pytest.approx(0, abs=1e-9)

    user.key(Key.Key_BracketRight, CONTROL)
    user.set("setup.data.b", 1.6)  # Half a millimetre.
    assert gain_at(plots.polar, [0, 90]) == pytest.approx([np.hypot(1, np.pi), 1])
    user.set("setup.elements.width", 2)
    assert gain_at(plots.polar, 30) == pytest.approx(0, abs=1e-9)

    drawn = pixels(plots.polar)
    user.slide(user.control("setup.elements.width").slider, 0.5, 0.1, release=False)
    assert gain_at(plots.polar, 30) > 1
    assert error(pixels(plots.polar), drawn) > 0.01
    user.slide(user.control("setup.elements.width").slider, 0.1, 0.1)

    user.set("setup.band.on", True)
    user.set("setup.band.center", 1)
    frequencies, gains = plots.gain.curve.getData()
    assert frequencies[gains.argmax()] == pytest.approx(1, abs=0.01)


def test_response_that_cannot_be_sampled_is_named_in_the_picture(user):
    plots = plots_of(user)
    assert user.control("setup.elements.ringing_center").isHidden()
    user.set("setup.elements.response", "Ringing")
    user.set("setup.elements.ringing_center", 50)
    assert "times the highest frequency" in plots.title.text()
    assert not plots.polar.isVisible()
    user.set("setup.elements.ringing_center", 0.5)
    assert plots.polar.isVisible()


def test_elements_are_drawn_to_scale_on_the_phantom(launch):
    user = launch(UBP.changed_by_name({"setup.detectors": {"count": 4, "start": np.pi / 4, "duration": 2.4}}))
    user.set("setup.elements.width", 4)
    canvas = user.tile(0).canvas
    brightness = pixels(canvas.viewport())

    def is_lit(along):
        place = user.on(canvas, np.array([10 - along, 10 + along]) / np.sqrt(2))
        return brightness[place.y(), place.x()] > 100

    assert [is_lit(along) for along in (-2.3, -1.8, 1.8, 2.3)] == [False, True, True, False]


def test_study_sweeps_the_width(launch):
    user = launch(UBP)
    user.tab("Study")
    user.choose(user.top.study.parameter, "Element width")
    user.settle()
    samples = user.top.study.samples
    errors = [sample.metrics["UBP · Dirichlet data"].relative_l2 for sample in samples]
    assert (samples[0].value, samples[-1].value) == (0, 0.003)
    assert errors == sorted(errors)
    assert errors[-1] > 2 * errors[0]


def test_response_is_asked_about_undone_and_kept(user, tmp_path):
    """The file starts with silence, so the offered time zero is wrong and the user has to move it."""
    rung = lfilter(RINGING, 1, RECORDED)
    np.save(tmp_path / "response.npy", np.r_[np.zeros(12), RINGING])
    dialog = start_import(user, save_scan(tmp_path / "1.npz", rung))
    fill(dialog, view__size=65)
    assert error(dialog.pictures[0].image, RECORDED_TRUTH) > 0.3

    def answer(question):
        assert guesses_in(question) == ["Its rate (guess)", "Time zero after (guess)"]
        assert (question.rate.value(), question.zero.value()) == (10, 16)
        dialog.type_in(question.zero, 12)
        assert guesses_in(question) == ["Its rate (guess)"]
        dialog.press("Use it", question)

    load_response(dialog, tmp_path / "response.npy", answer)
    assert "impulse response" in dialog.top.guesses.text.text()
    dialog.set("setup.elements.response", "Flat")
    assert "impulse response" not in dialog.top.guesses.text.text()
    dialog.set("setup.elements.response", "From a file")
    dialog.set("setup.elements.measured.zero_sample", 12)
    assert guesses_in(dialog.top.elements) == ["Its rate (guess)"]
    dialog.set("setup.elements.measured.sampling_rate", 20)
    assert dialog.settings.setup.elements.measured.start_time == pytest.approx(-12 / 20e6)
    dialog.set("setup.elements.measured.sampling_rate", 10)
    assert "impulse response" not in dialog.top.guesses.text.text()
    dialog.set("setup.elements.width", 0.01)
    dialog.settle()
    dialog.press("Import")
    user.activate()
    assert error(user.pictures[0].image, RECORDED_TRUTH) < 0.03
    elements = user.settings.setup.elements

    save_project(tmp_path / "kept.neumann", user.settings)
    assert load_project(tmp_path / "kept.neumann").setup.elements == elements
    user.document.mark_saved(tmp_path / "kept.neumann")
    next_scan = start_import(user, save_scan(tmp_path / "2.npz", 2 * rung))
    assert next_scan.settings.setup.elements == elements
    assert error(next_scan.pictures[0].image, 2 * RECORDED_TRUTH) < 0.03
    next_scan.press("Cancel")


@pytest.mark.parametrize("transposed", [False, True])
def test_one_response_for_each_detector_with_its_timing_needs_no_question(launch, tmp_path, transposed):
    user = launch(UBP)
    rows = np.outer(np.linspace(1, 2, 200), RINGING)
    np.savez(tmp_path / "each.npz", response=rows.T if transposed else rows, fs=4.8e6, t0=0.0)
    load_response(user, tmp_path / "each.npz")
    assert user.settings.setup.elements.measured.values.values == pytest.approx(rows)
    assert user.top.elements.file_text.text() == "each.npz: 40 samples for each of 200 detectors"
    plots = plots_of(user)
    user.document.select_detector(199)
    assert plots.gain.curve.getData()[1][0] == pytest.approx(2)


def test_bad_responses_and_cancelling_lose_nothing(launch, tmp_path):
    user = launch(UBP)
    path = tmp_path / "response.npy"
    for values, cause in (
        (np.zeros(0), "empty"),
        (np.zeros(30), "all zero"),
        (np.outer([1, 2, 3], RINGING), "3 responses of 40 samples, but there are 200 detectors"),
    ):
        np.save(path, values)
        load_response(user, path)
        assert cause in " ".join(user.top.messages.texts().values())
    np.save(path, RINGING)
    load_response(user, path, lambda question: user.press("Cancel", question))
    assert user.settings == UBP
    assert user.control("setup.elements.response").box.currentText() == "Flat"
