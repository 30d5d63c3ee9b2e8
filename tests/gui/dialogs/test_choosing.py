"""Choosing a focus or a starting point by its picture."""

import numpy as np
import pytest
from closed_form import SAMPLES, needs_samples
from driver import CONTROL, Key, pixels, wait_until
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from scans import fill, save_scan, start_import
from small import RECORDED, with_recording

from neumann_gui.experiment.settings import Stored, paths

pytestmark = pytest.mark.usefixtures("no_checks")


def names(chooser):
    return [button.text() for button in chooser.buttons if button.isEnabled()]


def in_use(chooser):
    return [button.text() for button in chooser.buttons if button.isChecked()]


def point_at(user, widget):
    user.reveal(widget)
    for offset in (QPoint(1, 1), QPoint()):
        QTest.mouseMove(user.top.windowHandle(), widget.mapTo(user.top, widget.rect().center() + offset))


def test_candidates_are_taken_by_click_or_key_and_withdrawn_when_stale(launch):
    user = launch(with_recording().changed(paths.SOUND_SPEED.to(1560)))
    candidates = user.top.timing.candidates
    user.press("Autofocus")
    user.settle()
    best = user.settings.setup.sound_speed
    assert best == pytest.approx(1480, abs=4)
    assert in_use(candidates) == [f"{best:g} m/s"]

    user.press("1560 m/s")
    assert (user.settings.setup.sound_speed, in_use(candidates)) == (1560, ["1560 m/s"])
    user.key(Key.Key_Z, CONTROL)
    assert in_use(candidates) == [f"{best:g} m/s"]

    user.set("setup.sound_speed", 1400)
    user.settle()
    assert in_use(candidates) == ["1400 m/s"]
    candidates.buttons[0].setFocus()
    user.key(Key.Key_Tab)
    assert candidates.large_view.isVisible()
    user.key(Key.Key_Space)
    assert in_use(candidates) == [candidates.buttons[1].text()]

    area = candidates.geometry()
    user.set("setup.recording.invert", True)
    assert (names(candidates), candidates.geometry()) == ([], area)
    assert "Press Autofocus again" in candidates.notice.text()
    user.key(Key.Key_Z, CONTROL)
    assert "1560 m/s" in names(candidates)


def test_noise_has_candidates_but_no_focus_and_a_stopped_search_has_neither(launch):
    noise = Stored(np.random.default_rng(0).normal(size=RECORDED.shape))
    user = launch(with_recording().changed(paths.RECORDED_VALUES.to(noise)))
    timing = user.top.timing
    user.press("Autofocus")
    user.settle()
    assert timing.finding.text().startswith("No clear focus")
    assert in_use(timing.candidates) == ["1480 m/s"]
    assert len(names(timing.candidates)) > 1

    user.press("Autofocus")
    user.live.cancel()
    wait_until(lambda: not timing.candidates.isVisible())
    assert timing.candidates.buttons == []


def test_starting_points_come_unasked_and_a_click_is_one_step(user, tmp_path):
    dialog = start_import(user, save_scan(tmp_path / "a.npz", 50 - 100 * RECORDED))
    before = dialog.settings
    chooser = dialog.top.starting_points.chooser
    wait_until(lambda: chooser.is_fresh)
    assert names(chooser) == ["2D model", "Slice", "Slice, filtered", "Inverted"]
    assert dialog.settings == before

    # The brighter source is right of the other and above it.
    small = pixels(chooser.buttons[3])[5:-25, 5:-5]
    row, column = np.unravel_index(small.argmax(), small.shape)
    assert row < len(small) / 2 < column

    dialog.press("Inverted")
    recording = dialog.settings.setup.recording
    assert (recording.invert, recording.band_pass, recording.remove_offset) == (True, True, True)
    assert "spreading" not in recording.guessed
    assert in_use(chooser) == ["Inverted"]
    picture = dialog.pictures[0]
    row, column = np.unravel_index(picture.image.argmax(), picture.image.shape)
    assert (picture.scene.grid.x[column], picture.scene.grid.y[row]) == pytest.approx((0.003, 0.001), abs=3e-4)
    dialog.key(Key.Key_Z, CONTROL)
    assert dialog.settings == before

    dialog.top.resize(920, 518)
    dialog.settle()
    assert dialog.top.width() <= 960
    assert all(chooser.rect().contains(button.geometry()) for button in chooser.buttons)


def test_starting_point_in_the_window_stays_under_the_pointer(launch):
    user = launch(with_recording(guessed=("spreading",)))
    user.press("Starting points")
    user.settle()
    chooser = user.top.timing.starting_points.chooser
    button = chooser.buttons[1]
    point_at(user, button)
    assert chooser.large_view.isVisible()
    place = button.mapToGlobal(QPoint())
    user.click(button)
    user.settle()
    assert (user.settings.setup.spreading, user.settings.setup.recording.guessed) == ("spherical", ())
    assert button.mapToGlobal(QPoint()) == place


@needs_samples
def test_mouse_is_clear_after_one_click(user):
    dialog = start_import(user, SAMPLES / "mouse" / "Scan_9.bin")
    fill(dialog, recording__radius=40.5, recording__full_ring=False)
    fill(dialog, recording__first_angle=-44.473, recording__last_angle=224.473)
    wait_until(lambda: dialog.top.starting_points.chooser.is_fresh)
    dialog.press("Slice, filtered")
    picture = dialog.pictures[0]
    grid = picture.scene.grid
    assert 0.022 < 2 * grid.half_width < 0.036
    # An embossed picture is as grey within the body as round it.
    distances = np.hypot(grid.x, grid.y[:, None])
    body, water = picture.image[distances < 0.006], picture.image[distances > 0.013]
    assert body.mean() - water.mean() > 3 * water.std()
