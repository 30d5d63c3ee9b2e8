"""Results follow the controls."""

import threading

import numba
import numpy as np
import pytest
from driver import CONTROL, LEFT, Driver, Key, pixels, wait_until
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QCheckBox, QComboBox, QLabel, QMessageBox
from small import SMALL

from neumann_gui import core
from neumann_gui.experiment.projects import preset, preset_titles

COARSE = SMALL.changed_by_name({"setup.view.size": 33, "setup.detectors.count": 48, "tiles": SMALL.tiles[:1]})


def test_opens_on_the_papers_experiment(launch):
    user = launch(None)
    assert [picture.title for picture in user.pictures] == ["Phantom", "Neumann formula", "Mixed formula", "UBP"]
    assert all(picture.exact and picture.metrics.relative_l2 < 0.011 for picture in user.pictures[1:])
    assert all(
        user.tile(index).canvas.width() > 200 and pixels(user.tile(index).canvas).std() > 50 for index in range(4)
    )
    assert user.top.minimumSizeHint().width() < 1366
    assert not user.top.isWindowModified()


def test_one_drag_of_the_noise_slider_is_one_step(user):
    clean = user.pictures[1].image
    user.slide(user.control("setup.noise.level").slider, 0, 0.5)
    assert user.settings.setup.noise.level == pytest.approx(0.2, abs=0.01)
    assert "% noise" in user.pictures[1].details
    assert user.pictures[1].metrics.relative_l2 > 0.2
    user.key(Key.Key_Z, CONTROL)
    assert np.array_equal(user.pictures[1].image, clean)
    assert (user.control("setup.noise.level").box.text(), user.document.can_undo) == ("0%", False)
    user.key(Key.Key_Y, CONTROL)
    assert user.settings.setup.noise.level == pytest.approx(0.2, abs=0.01)


def test_undo_works_from_a_number_box(launch):
    user = launch(COARSE)
    user.set("setup.noise.level", 12)
    user.control("setup.noise.level").box.setFocus()
    user.key(Key.Key_Z, CONTROL)
    assert user.settings.setup.noise.level == 0
    user.key(Key.Key_D, CONTROL)
    assert user.top.comparison.drawing.isVisible()


def test_narrow_window_keeps_all_tabs_and_tools(launch):
    user = launch(COARSE)
    user.top.resize(960, 700)
    user.settle()
    bar, toolbar = user.top.tabs.tabBar(), user.top.comparison.toolbar
    assert user.top.width() == 960
    assert bar.width() >= bar.sizeHint().width()
    assert toolbar.width() >= toolbar.sizeHint().width()
    user.press("Region")
    assert user.settings.display.show_region


def test_slow_drag_shows_a_marked_preview_and_refines_on_release(launch):
    user = launch(None)
    slider = user.control("setup.detectors.count").slider
    user.slide(slider, 0.9, 0.95, release=False)
    assert (user.settle().is_preview, user.tile(1).canvas.badge) == (True, "Preview")
    assert len(user.pictures[1].image) < 200
    QTest.mouseRelease(slider, LEFT)
    assert (len(user.pictures[1].image), user.tile(1).canvas.badge) == (301, "")


def test_newest_request_wins_and_computing_is_in_the_background(user, monkeypatch):
    threads, simulate = set(), core.simulate
    monkeypatch.setattr(
        core, "simulate", lambda *args, **options: threads.add(threading.get_ident()) or simulate(*args, **options)
    )
    for size in (1001, 801, 41):
        user.set("setup.view.size", size)
    assert user.pictures[1].image.shape == (41, 41)
    assert threads
    assert threading.get_ident() not in threads


def test_cancel_leaves_the_last_pictures_marked_stale_until_resumed(launch):
    user = launch(COARSE)
    before = user.settle()
    user.set("setup.view.size", 1501)
    wait_until(user.top.activity.isVisible)
    user.press("Cancel")
    assert user.settle() is before
    assert user.tile(1).canvas.badge == "Out of date"
    user.press("Resume")
    assert user.live.is_computing
    user.key(Key.Key_Escape)
    assert user.settle() is before
    user.key(Key.Key_Z, CONTROL)
    assert (user.tile(1).canvas.badge, user.top.messages.texts()) == ("", {})


def test_the_status_bar_says_when_a_kernel_is_compiled(launch, monkeypatch):
    user = launch(COARSE)
    may_finish, simulate = threading.Event(), core.simulate

    def nothing():
        pass

    @numba.extending.overload(nothing)
    def compile_slowly():
        may_finish.wait(30)
        return lambda: None

    def compile_and_simulate(*arguments, **options):
        numba.njit(lambda: nothing())()
        return simulate(*arguments, **options)

    def is_said():
        return any(label.text().startswith("Compiling") for label in user.top.activity.findChildren(QLabel))

    monkeypatch.setattr(core, "simulate", compile_and_simulate)
    user.set("setup.detectors.count", 50)
    wait_until(is_said, 20)
    may_finish.set()
    user.settle()
    assert not is_said()


def test_failure_says_why_and_keeps_the_pictures(user):
    before = user.settle()
    user.set("setup.detectors.duration", 1000)
    user.set("setup.detectors.step", 0.02)
    assert user.settle().pictures[1].image.shape == before.pictures[1].image.shape
    assert "past the limit of 131,072. Reduce" in user.top.messages.texts()["failure"]
    assert user.live.is_stale


def test_impossible_value_is_refused_at_once(launch):
    user = launch(COARSE)
    user.set("setup.data.a", 0)
    for path, value, reason in (
        ("setup.view.size", 9999, "between 8 px and 4097 px"),
        ("setup.data.b", 0, "both be zero"),
    ):
        before = user.settings
        text = user.control(path).box.text()
        user.set(path, value)
        assert reason in user.top.messages.texts()["refusal"]
        assert (user.settings, user.control(path).box.text()) == (before, text)


def test_controls_take_real_units(launch):
    user = launch(COARSE)
    user.choose(user.top.detectors.shape, "Ellipse")
    for path, value in (
        ("boundary.radius", "12,5"),
        ("boundary.angle", 30),
        ("sound_speed", 1480),
        ("band.on", True),
        ("band.center", 1),
        ("noise.unit", "SNR"),
        ("noise.snr", 12),
    ):
        user.set(f"setup.{path}", value)
    geometry = user.settle().results.scene.geometry
    assert (*geometry.boundary.semi_axes, geometry.boundary.angle) == pytest.approx((0.0125, 0.007, np.pi / 6))
    assert (geometry.acquisition.sound_speed, user.settings.setup.band.center) == (1480, 1e6)
    assert "SNR 12 dB" in user.pictures[1].details


def test_tiles_say_when_they_are_tidied(user):
    user.set("setup.view.size", 151)
    user.set("setup.noise.level", 10)
    noisy = user.pictures[3].metrics.relative_l2
    user.set("setup.processing.total_variation", True)
    user.set("setup.processing.nonnegative", True)
    assert user.pictures[3].details.endswith("TV denoised · non-negative")
    assert user.pictures[3].metrics.relative_l2 < noisy


def test_formula_is_typeset_for_the_selected_tile(user):
    equation = user.top.formulas.equation
    wait_until(lambda: not equation.image.isNull())
    first = equation.image
    user.click(user.tile(3))
    wait_until(lambda: equation.image is not first)
    assert "Dirichlet data on circles" in user.top.formulas.formula.toolTip()
    assert pixels(equation).min() < 120
    user.choose(user.top.formulas.formula, "Combined")
    user.choose(user.top.formulas.data, "on Mixed")
    assert user.pictures[3].label == "Combined formula · Mixed data"


def test_paper_figure_in_one_click_and_one_switch(user):
    user.menu("Presets", "Reconstructions without noise")
    assert len(user.pictures) == 7
    assert user.tile(1).y() == user.tile(3).y() < user.tile(4).y()
    assert user.tile(1).x() == user.tile(4).x()
    assert user.pictures[5].metrics.relative_l2 > 0.2
    user.click(user.top.note.scheme)
    assert user.pictures[5].metrics.relative_l2 < 0.1
    assert "changed" not in user.top.note.title.text()
    user.set("setup.detectors.count", 100)
    assert "changed" in user.top.note.title.text()
    user.menu("Presets", "Data, clean and noisy")
    user.settle()
    assert (user.top.data.isVisible(), len(user.top.data.pictures)) == (True, 6)


def test_presentation_steps_through_presets_and_gives_the_work_back(launch):
    user = launch(COARSE)
    user.set("setup.noise.level", 3)
    own, small_font = user.settings, user.tile(1).fontMetrics().height()
    user.key(Key.Key_F5)
    assert (user.top.isFullScreen(), user.top.side.isVisible()) == (True, False)
    assert user.tile(1).fontMetrics().height() > small_font
    for key in (Key.Key_Right, Key.Key_Right, Key.Key_Right, Key.Key_Left):
        user.key(key)
    assert user.settings == preset(list(preset_titles())[1])
    user.key(Key.Key_Escape)
    assert (user.settings, user.top.isFullScreen(), user.top.side.isVisible()) == (own, False, True)
    assert user.top.comparison.toolbar.isVisible()
    user.key(Key.Key_Z, CONTROL)
    assert user.settings.setup.noise.level == 0


def test_themes_reach_panels_and_plots(launch):
    user = launch(COARSE)
    for theme, is_dark in (("Dark", True), ("Light", False)):
        user.menu("View", "Theme", theme)
        assert [np.median(pixels(part)) < 100 for part in (user.top.side, user.top.comparison.profile)] == [is_dark] * 2


def test_about_cites_the_paper(launch):
    user = launch(COARSE)
    user.menu("Help", "About")
    box = user.top.findChild(QMessageBox)
    assert "arXiv:1905.03460" in box.text()
    assert not user.top.windowIcon().pixmap(32).isNull()
    box.close()


def test_every_control_has_a_tooltip(launch):
    user = launch(COARSE)
    for title in ("Data", "Wave", "Study"):
        user.tab(title)
    controls = [each for kind in (QAbstractSpinBox, QComboBox, QCheckBox) for each in user.top.findChildren(kind)]
    assert len(controls) > 40
    assert [each for each in controls if not (each.toolTip() or each.parent().toolTip())] == []


def test_a_zero_that_leaves_the_choice_to_the_app_has_a_name(launch):
    user = launch(COARSE)
    user.menu("File", "Export", "Print figure")
    dialog = Driver(user.top.exports.figure_dialog)
    boxes = [dialog.control(f"page.{name}").box for name in ("width", "rows", "columns")]
    assert [box.text() for box in boxes] == ["Automatic"] * 3
    dialog.type_in(boxes[1], 2)
    assert user.settings.page.rows == 2
    dialog.type_in(boxes[1], 0)
    assert (boxes[1].text(), user.settings.page.rows) == ("Automatic", 0)
