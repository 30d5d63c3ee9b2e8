"""Making, keeping and presenting slides."""

import numpy as np
import pytest
from driver import CONTROL, LEFT, Key, wait_until
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QInputDialog, QLineEdit
from scans import import_scan, save_scan, stack_of
from small import SMALL

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import load_with_slides, preset, save_project
from neumann_gui.experiment.settings import Tile, paths
from neumann_gui.experiment.slides import Slide, StudyPlan, Viewpoint, Wipe
from neumann_gui.experiment.tiles import PYTHON_FILE
from neumann_gui.gui.slides import _preparer
from neumann_gui.gui.widgets import NumberBox

TINY = SMALL.changed(paths.GRID_SIZE.to(33), paths.DETECTOR_COUNT.to(48))


def slide(title, *changes, sliders=(), **view):
    return Slide(settings=TINY.changed(paths.TITLE.to(title), *changes), view=Viewpoint(**view), sliders=sliders)


ABC = [slide(title, paths.NOISE_SEED.to(seed)) for seed, title in enumerate("ABC", 1)]


@pytest.fixture
def open_talk(launch, tmp_path):
    def open_with(slides):
        save_project(tmp_path / "talk.neumann", TINY, slides)
        user = launch(TINY, tmp_path / "talk.neumann")
        wait_until(lambda: user.document.deck.slides)
        user.settle()
        return user

    return open_with


@pytest.fixture
def prompt_work_ahead(monkeypatch):
    """Shortens the pause before slides are made ahead, for tests that wait for them."""
    monkeypatch.setattr(_preparer, "_IDLE_MS", 20)


def titles(user):
    return "".join(card.title for card in user.top.strip.cards.cards)


def made_ahead(user):
    user.checked()
    wait_until(lambda: not user.top.preparer.is_working)


def right_click(widget, place):
    QApplication.sendEvent(widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, widget.mapToGlobal(place)))
    return QApplication.activePopupWidget()


def card_menu(user, index, *texts):
    user.pick(right_click(user.top.strip.cards.viewport(), user.card(index)), *texts)


def test_a_slide_brings_back_all_that_was_in_sight(launch):
    user = launch(TINY)
    window = user.top
    assert not window.strip.isVisible()
    user.scroll(user.tile(1).canvas, 2)
    user.click(window.comparison.show_wipe)
    wipe = window.comparison.wipe
    user.choose(wipe.right, "UBP")
    user.drag_on(wipe.canvas, (0, 0), (3, 0))
    first, divider = user.settings, wipe.divider_x
    user.key(Key.Key_M, CONTROL)
    user.key(Key.Key_Escape)
    user.key(Key.Key_0, CONTROL)
    user.key(Key.Key_P, CONTROL)
    user.settle()
    user.key(Key.Key_L, CONTROL)
    user.click(window.strip.add_button)
    user.tab("Wave")
    user.choose(window.wave.mode, "The back")
    user.settle()
    user.slide(window.wave.slider, 0.5, 0.8)
    frame = window.wave.slider.value()
    user.menu("Slides", "Add this view")
    user.choose(window.wave.mode, "The wave")

    user.show_slide(0)
    assert (user.settings, wipe.isVisible(), wipe.right.value) == (first, True, 3)
    assert wipe.divider_x == pytest.approx(divider, abs=1e-9) == pytest.approx(3e-3, abs=2e-4)
    assert not window.strip.update_button.isEnabled()
    user.show_slide(1)
    assert [tile.isVisible() for tile in window.comparison.grid.tiles] == [False, True, False, False, False]
    assert user.settings.display.zoom is None
    user.show_slide(2)
    assert (window.wave.movie.is_wave, window.wave.slider.value()) == (False, frame)
    assert not window.strip.update_button.isEnabled()
    user.slide(window.wave.slider, 0.8, 0.2)
    wait_until(window.strip.update_button.isEnabled)


def test_the_strip_edits_slides_and_undo_takes_each_edit_back(open_talk):
    user = open_talk(ABC)
    user.show_slide(1)
    assert (user.settings, user.top.isWindowModified()) == (ABC[1].settings, False)
    user.drag(user.top.strip.cards.viewport(), user.card(0), user.card(2))
    assert (titles(user), user.document.deck.current, user.top.isWindowModified()) == ("BCA", 0, True)
    user.key(Key.Key_Left, CONTROL)
    assert titles(user) == "BAC"
    card_menu(user, 2, "Duplicate")
    user.will_see(QInputDialog, lambda dialog: (dialog.findChild(QLineEdit).setText("<i>"), dialog.accept()))
    card_menu(user, 0, "Rename")
    assert (titles(user), user.top.note.title.text()) == ("<i>ACC", "<i>")
    user.show_slide(1)
    user.key(Key.Key_Delete)
    assert (titles(user), len(user.settings.tiles)) == ("<i>CC", 3)
    for _ in range(6):
        user.key(Key.Key_Z, CONTROL)
    assert (user.document.deck.slides, user.top.isWindowModified()) == (tuple(ABC), False)


def test_showing_another_slide_loses_no_work(open_talk):
    user = open_talk(ABC)
    user.show_slide(0)
    user.set("setup.noise.level", 7)
    user.scroll(user.tile(1).canvas, 2)
    user.tab("Data")
    work = user.settings
    assert user.top.strip.cards.view_differs
    user.show_slide(2)
    assert user.top.isWindowModified()
    user.press("Go back")
    assert (user.settings, user.top.data.isVisible()) == (work, True)
    user.click(user.top.strip.update_button)
    assert (user.document.deck.slides[0].settings, user.document.deck.slides[0].view.tab) == (work, "data")
    assert not user.top.strip.cards.view_differs


def test_slides_outlast_presets_and_recordings_and_are_saved(open_talk, tmp_path):
    user = open_talk(ABC[:1])
    user.menu("Presets", preset("experiment").title)
    assert (user.settings, titles(user)) == (preset("experiment"), "A")
    user.key(Key.Key_Z, CONTROL)  # Its pictures would take long.
    save_scan(tmp_path / "scan.npz", stack_of(1, 2, 3))
    import_scan(user, tmp_path / "scan.npz")
    user.key(Key.Key_Period, CONTROL)
    user.settle()
    user.key(Key.Key_M, CONTROL)
    user.menu("File", "Close the recording")
    save_project(tmp_path / "other.neumann", TINY, ABC[1:])
    user.will_choose_file(tmp_path / "other.neumann")
    user.menu("Slides", "Take slides")
    user.settle()
    user.key(Key.Key_S, CONTROL)
    first, frame, *taken = load_with_slides(tmp_path / "talk.neumann").slides
    assert [first, *taken] == ABC
    assert frame.settings.setup.recording.origin.position == (1,)
    user.drop(tmp_path / "other.neumann")
    wait_until(lambda: titles(user) == "BC")
    user.key(Key.Key_N, CONTROL)
    assert not user.top.strip.isVisible()


def test_typed_words_and_slides_are_recovered_after_a_crash(launch, tmp_path):
    user = launch(TINY)
    user.key(Key.Key_T, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClicks(QApplication.focusWidget(), "<b>Mine</b>")
    user.key(Key.Key_Tab)
    QTest.keyClicks(QApplication.focusWidget(), "A & B")
    user.key(Key.Key_Return)
    assert (user.top.note.title.text(), user.top.note.text.text()) == ("<b>Mine</b>", "A & B")
    user.key(Key.Key_Z, CONTROL)
    assert not user.top.note.isVisible()
    user.key(Key.Key_Y, CONTROL)
    user.key(Key.Key_M, CONTROL)
    slides = user.document.deck.slides
    user.key(Key.Key_F5)  # This writes the copy at once.
    wait_until(lambda: list((tmp_path / "home" / "recovery").glob("*.json")))
    user.top.recovery._lock.unlock()  # As the death of its process would.
    user.top.hide()

    later = launch(TINY)
    later.press("Recover")
    wait_until(later.top.strip.isVisible)
    assert (later.document.deck.slides, later.top.isWindowModified()) == (slides, True)


def test_a_talk_steps_without_computing_and_gives_the_work_back(open_talk):
    fitted = paths.TILES.to((Tile(formula="model-based", options={"steps": 4}),))
    plan = StudyPlan(path=paths.NOISE_LEVEL.path, values=(0.0, 0.1), seeds=1)
    slides = [
        slide("Noise", sliders=(paths.NOISE_LEVEL.path,)),
        slide("Fit", fitted, wipe=Wipe(left=0, right=1, divider=0.002)),
        slide("Wave", paths.NOISE_SEED.to(1), tab="wave", moment=1.0),
        slide("Data", paths.NOISE_SEED.to(2), tab="data", signal=2),
        slide("Study", tab="study", study=plan),
    ]
    user = open_talk(slides)
    window = user.top
    user.set("setup.noise.level", 3)
    user.scroll(user.tile(1).canvas, 2)
    user.key(Key.Key_L, CONTROL)
    work, view = user.settings, user.document.viewpoint()
    made_ahead(user)
    assert all(card.thumbnail for card in window.strip.cards.cards)
    window.live.pipeline.cache.clear()
    usual_size = window.stage.font().pointSizeF()

    user.key(Key.Key_F5)
    assert (window.slide_bar.counter.text(), window.strip.isVisible()) == ("1 / 5", False)
    assert window.slide_bar.sliders[0].font().pointSizeF() == window.stage.font().pointSizeF() > usual_size
    user.slide(window.slide_bar.sliders[0], 0.0, 0.5)
    assert "noise" in user.pictures[1].details
    user.click(window.slide_bar.findChild(NumberBox))
    user.checked()

    def step():
        user.key(Key.Key_Right)
        assert not user.live.is_busy

    step()
    expected = Pipeline().run(slides[1].settings).tiles[0].image
    np.testing.assert_allclose(user.live.snapshot.pictures[1].image, expected, atol=1e-5)
    assert (window.comparison.wipe.isVisible(), window.note.title.text()) == (True, "Fit")
    step()
    assert window.wave.slider.value() == len(window.wave.movie.frames) - 1
    step()
    assert (len(window.data.pictures), window.data.kind.value) == (3, 2)
    step()
    assert (len(window.study.plot.points), window.slide_bar.counter.text()) == (6, "5 / 5")
    user.key(Key.Key_Home)
    assert user.settings == slides[0].settings
    user.key(Key.Key_Plus)
    assert user.settings.setup.noise.level > 0

    user.key(Key.Key_Escape)
    user.settle()
    assert (user.settings, user.document.viewpoint(), user.document.deck.slides) == (work, view, tuple(slides))
    assert (window.strip.isVisible(), window.slide_bar.isVisible()) == (True, False)
    assert window.side.font().pointSizeF() == user.tile(1).font().pointSizeF() == usual_size
    user.key(Key.Key_Z, CONTROL)
    assert not window.isWindowModified()


def test_enlarging_leaves_the_wipe_and_a_talk_gives_back_an_enlarged_drawing(open_talk):
    user = open_talk(ABC)
    comparison = user.top.comparison
    user.click(comparison.show_wipe)
    user.key(Key.Key_L, CONTROL)
    assert (comparison.wipe.isVisible(), user.tile(1).isVisible(), user.tile(2).isVisible()) == (False, True, False)

    user.click(comparison.draw)
    user.key(Key.Key_L, CONTROL)
    user.key(Key.Key_F5)
    user.key(Key.Key_Escape)
    user.settle()
    assert (comparison.draw.isChecked(), comparison.grid.enlarged) == (True, 1)


def test_a_tool_chosen_while_a_slide_is_computed_stays(open_talk):
    user = open_talk([slide("A", paths.NOISE_SEED.to(1), enlarged=1)])
    comparison = user.top.comparison
    user.document.show_slide(0)  # A click could let the pictures come first.
    comparison.show_wipe.click()
    user.settle()
    assert (comparison.wipe.isVisible(), comparison.grid.enlarged) == (True, None)


@pytest.mark.usefixtures("prompt_work_ahead")
def test_a_stacks_curve_is_ready_before_its_slide(launch, tmp_path):
    user = launch(TINY)
    user.key(Key.Key_M, CONTROL)
    import_scan(user, save_scan(tmp_path / "stack.npz", stack_of(1, 3)))
    user.press("Stack")
    user.key(Key.Key_M, CONTROL)
    user.document.edit(paths.REGION.to(((-0.9, -0.9), (0.1, 0.1))))
    user.show_slide(0)
    made_ahead(user)
    (tmp_path / "stack.npz").unlink()

    user.key(Key.Key_F5)
    user.key(Key.Key_Right)
    assert not user.live.is_busy
    first, second = user.top.comparison.means.curves[0].getData()[1]
    assert second == pytest.approx(3 * first, rel=1e-4)
    assert first == pytest.approx(user.pictures[0].region.mean, rel=1e-4)


def test_a_talk_begins_on_the_slide_in_sight_and_fits_a_small_window(open_talk):
    user = open_talk(ABC)
    window = user.top
    window.resize(960, 540)
    user.show_slide(0)
    user.key(Key.Key_T, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    QApplication.processEvents()
    assert window.minimumSizeHint().height() <= 540
    user.key(Key.Key_F5)
    assert (window.strip.isVisible(), window.slide_bar.counter.text()) == (False, "1 / 3")
    user.key(Key.Key_Right)
    user.key(Key.Key_S, CONTROL)  # It saves the work, and not the slide in sight.
    assert (window.is_presenting, load_with_slides(user.document.path).settings) == (False, ABC[0].settings)


@pytest.mark.usefixtures("prompt_work_ahead")
def test_work_ahead_gives_way_to_the_view_in_sight(open_talk):
    endless = Tile(formula="model-based", options={"steps": 1000})
    user = open_talk([slide("Slow", paths.TILES.to((endless,)), paths.GRID_SIZE.to(151))])
    jobs = user.top.preparer._jobs
    wait_until(lambda: jobs.is_busy)
    user.slide(user.control("setup.noise.level").slider, 0.0, 0.5, release=False)
    wait_until(lambda: not jobs.is_busy)
    assert user.top.strip.cards.cards[0].thumbnail is None
    QTest.mouseRelease(user.control("setup.noise.level").slider, LEFT)
    wait_until(lambda: jobs.is_busy)


@pytest.mark.usefixtures("prompt_work_ahead")
def test_only_the_nearest_slides_stay_ready_when_memory_is_short(open_talk):
    user = open_talk(ABC)
    made_ahead(user)
    user.top.preparer.most_bytes = 2.5 * user.top.preparer.preparation_of(ABC[0]).size
    for shown, expected in ((0, [True, True, False]), (2, [False, True, True])):
        user.show_slide(shown)
        made_ahead(user)
        assert [user.live.ready.find_snapshot(each.settings) is not None for each in ABC] == expected
        assert all(card.thumbnail for card in user.top.strip.cards.cards)


def test_sliders_are_chosen_on_a_control_or_in_the_menu(open_talk):
    user = open_talk(ABC[:1])
    user.show_slide(0)
    slider = user.control("setup.noise.level").slider
    user.reveal(slider)
    user.pick(right_click(slider, QPoint(20, 5)), "Keep this slider")
    for setting in (paths.DETECTOR_COUNT, paths.DURATION):
        card_menu(user, 0, "Sliders", setting.quantity.label)
    assert user.document.deck.slides[0].slider_settings == [paths.NOISE_LEVEL, paths.DETECTOR_COUNT]
    assert "room for 2 sliders" in user.top.messages.texts()["refusal"]


@pytest.mark.usefixtures("prompt_work_ahead")
def test_python_files_in_slides_wait_for_permission(open_talk, tmp_path):
    code, trace = tmp_path / "mine.py", tmp_path / "ran"
    code.write_text(
        f"import numpy\nopen({str(trace)!r}, 'w').close()\ndef mine(data, grid):\n    return numpy.ones(grid.shape)\n"
    )
    user = open_talk([slide("Mine", paths.TILES.to((Tile(formula=PYTHON_FILE, file=str(code)),)))])
    made_ahead(user)
    assert not trace.exists()
    user.press("Run it")
    made_ahead(user)
    user.show_slide(0)
    assert user.pictures[1].image.max() == 1


def test_slides_are_exported_in_the_background(open_talk, tmp_path):
    user = open_talk(ABC[:2])
    user.will_choose_file(tmp_path / "sent")
    user.menu("File", "Export the slides as a web")
    user.settle()
    assert user.top.messages.texts()["file"] == f"Wrote {tmp_path / 'sent.html'}"
    user.will_choose_file(tmp_path / "sent")
    user.menu("File", "Export the slides as PDF")
    user.key(Key.Key_Escape)
    user.settle()
    assert [path.name for path in tmp_path.glob("*sent*")] == ["sent.html"]


def test_no_key_has_two_meanings(user):
    keys = [key.toString() for action in user.top.actions() for key in action.shortcuts()]
    assert sorted(keys) == sorted(set(keys))
