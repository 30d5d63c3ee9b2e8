"""Where typed words go, and what a talk shows on a small screen."""

from driver import CONTROL, Key, wait_until
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QWidget
from scans import import_scan, save_scan, stack_of
from small import SMALL

from neumann_gui.experiment.projects import preset
from neumann_gui.experiment.settings import paths
from neumann_gui.gui.prompts import Messages, Offer

TINY = SMALL.changed(paths.GRID_SIZE.to(33), paths.DETECTOR_COUNT.to(48), paths.NOISE_LEVEL.to(0.1))


def type_title(user, title):
    """Returns where the editor says that the title goes."""
    user.key(Key.Key_T, CONTROL | Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClicks(QApplication.focusWidget(), title)
    destination = user.top.note.editor.destination.text()
    user.key(Key.Key_Return)
    return destination


def titles(user):
    return [card.title for card in user.top.strip.cards.cards]


def test_words_reach_the_slide_in_sight_or_else_the_next_and_all_fits_a_low_window(launch):
    user = launch(TINY)
    window = user.top
    user.key(Key.Key_M, CONTROL)
    assert type_title(user, "One") == "For slide 1"
    assert (titles(user), window.strip.cards.view_differs) == (["One"], False)
    user.key(Key.Key_Z, CONTROL)
    assert (titles(user), user.settings.title) == (["Untitled"], "")
    user.key(Key.Key_Y, CONTROL)
    user.tab("Data")
    assert type_title(user, "Two") == "For the next slide you add"
    assert (titles(user), window.strip.cards.view_differs) == (["One"], True)
    user.key(Key.Key_M, CONTROL)
    assert titles(user) == ["One", "Two"]

    window.slides.edit_words(paths.TITLE.to("A long title " * 12), paths.NOTE.to("A note."))

    def shrink():
        window.resize(960, 540)
        QApplication.processEvents()
        return window.height() == 540

    wait_until(shrink, seconds=5)
    assert window.note.title.height() > 1.5 * window.note.title.fontMetrics().height()
    assert window.data.images[1, 2].title.text() == "With 10% noise"


def test_a_presented_stack_keeps_its_frames_and_its_plot_but_no_file_stepper(launch, tmp_path):
    user = launch(TINY)
    window = user.top
    import_scan(user, save_scan(tmp_path / "stack.npz", stack_of(1, 3)))
    user.press("Stack")
    user.key(Key.Key_M, CONTROL)
    user.key(Key.Key_F5)
    user.settle()
    assert (window.frames.file_stepper.isVisible(), window.frames.sliders[0].isVisible()) == (False, True)
    assert window.comparison.means.curves[0].getData()[0].tolist() == [1, 2]
    user.key(Key.Key_Escape)
    assert window.frames.file_stepper.isVisible()


def test_a_narrow_message_has_its_button_under_its_text(qtbot):
    over = QWidget()
    qtbot.addWidget(over)
    over.resize(250, 400)
    over.show()
    messages = Messages(over)
    messages.warn("focus", "The picture is out of focus at this sound speed.", Offer("Use 1479 m/s", over.close))
    QApplication.processEvents()
    offer = over.findChildren(QPushButton)[0]
    text = offer.parent().text
    assert text.width() > 200
    assert offer.y() >= text.geometry().bottom()


def test_a_slide_leaves_out_a_presets_outdated_words_and_nothing_moves(launch):
    original = preset("experiment")
    user = launch(TINY.changed(paths.TITLE.to(original.title), paths.NOTE.to(original.note)))
    top_of_tabs = user.top.tabs.y()
    user.key(Key.Key_M, CONTROL)
    QApplication.processEvents()
    (slide,) = user.document.deck.slides
    assert (slide.settings.title, slide.settings.note, user.top.strip.cards.view_differs) == ("", "", False)
    assert user.top.tabs.y() == top_of_tabs
    user.press("Keep them")
    user.set("setup.detectors.count", 40)
    user.press("Update")
    assert (titles(user), user.settings.note) == ([original.title], original.note)
