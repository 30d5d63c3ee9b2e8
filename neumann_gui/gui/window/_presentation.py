"""Full screen, large labels, and the arrow keys to step through the slides, or the presets if there are none."""

from contextlib import ExitStack
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QAbstractSpinBox, QWidget

from neumann_gui.experiment.projects import preset, preset_titles
from neumann_gui.experiment.slides import Deck, Slide, Viewpoint

from ._recovery import Recovery
from ._sight import Tab
from ._workspace import Workspace

_STEP_OF_KEY = {
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageDown: 1,
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_PageUp: -1,
}
_NUDGE_OF_KEY = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
# Labels are this share of the screen's height.
_LABEL_HEIGHT = 1 / 48
# On a small screen, they still grow by this factor.
_LEAST_ENLARGEMENT = 1.25
_POINTS_PER_INCH = 72


def _presets_with(own: Slide) -> Deck:
    """The presets as slides. The user's view takes the place of the preset that it began as, or stands before all."""
    slides = []
    for name in preset_titles():
        settings = preset(name)
        slides.append(Slide(settings=settings, view=Viewpoint(tab=settings.display.figure)))
    titles = [slide.settings.title for slide in slides]
    if own.settings.title not in titles:
        return Deck((own, *slides), current=0)
    index = titles.index(own.settings.title)
    return Deck(tuple(slides), index).replaced(index, own)


def _key_hint(deck: Deck, has_slides: bool) -> str:
    subject = "slides" if has_slides else "presets"
    sentences = [f"← and → step through the {subject}."]
    if any(slide.sliders for slide in deck.slides):
        sentences.append("+ and − move a slide's slider.")
    return " ".join([*sentences, "Esc leaves."])


class Presentation(QObject):
    """Sets the open work aside, and gives it back untouched."""

    def __init__(self, window: Workspace, recovery: Recovery) -> None:
        super().__init__(window)
        self._window = window
        self._document = window.document
        self._recovery = recovery
        # While presenting, this holds the steps that put the window back as it was.
        self._undo: ExitStack | None = None
        acts = {key: partial(self._step, step) for key, step in _STEP_OF_KEY.items()}
        acts |= {key: partial(self._nudge, step) for key, step in _NUDGE_OF_KEY.items()}
        acts[Qt.Key.Key_Home] = partial(self._go_to_end, is_last=False)
        acts[Qt.Key.Key_End] = partial(self._go_to_end, is_last=True)
        self._shortcuts = [QShortcut(QKeySequence(key), window, act) for key, act in acts.items()]
        self._enable_keys(False)
        self._document.jumped.connect(self._dress_slide)
        self._widget_count = 0
        window.live.shown.connect(self._enlarge_new_widgets)
        # Queued, since a job reports that it has ended before its view shows the product.
        window.live.busy_changed.connect(self._enlarge_new_widgets, Qt.ConnectionType.QueuedConnection)
        window.presentation_requested.connect(self.toggle)

    def toggle(self, *, from_current: bool = False) -> None:
        if self._window.is_presenting:
            self.leave()
        else:
            self._enter(from_current)

    def _enter(self, from_current: bool) -> None:
        document = self._document
        has_slides = bool(document.deck.slides)
        if not has_slides:
            deck = _presets_with(Slide(settings=document.settings, view=document.viewpoint().in_sight()))
        elif from_current:
            deck = document.deck
        else:
            deck = document.deck.at(0)
        for slide in deck.slides:  # Building a view in the middle of the talk would hold up that step.
            self._window.build_view(Tab.of(slide.view))
        self._undo = ExitStack()
        self._set_work_aside(self._undo)
        self._hide_controls(self._undo, has_slides)
        self._fill_screen(self._undo)
        self._enable_keys(True)
        document.edit_slides(deck)
        self._show(deck.current or 0)
        self._window.messages.tell("presentation", _key_hint(deck, has_slides))
        self._undo.callback(self._window.messages.dismiss, "presentation")
        self._enlarge_new_widgets()

    def _set_work_aside(self, undo: ExitStack) -> None:
        window = self._window
        self._recovery.keep()
        undo.callback(lambda: window.show_view(window.tabs.currentIndex()))  # This brings back the toolbar.
        undo.enter_context(window.sight.work_set_aside())

    def _hide_controls(self, undo: ExitStack, has_slides: bool) -> None:
        window = self._window
        window.messages.dismiss("slide")
        undo.enter_context(window.note.on_slides(are_own=has_slides))
        window.show_view(window.tabs.currentIndex())  # This hides the toolbar.
        for widget in (window.menuBar(), window.statusBar(), window.side, window.tabs.tabBar()):
            if not widget.isHidden():
                widget.hide()
                undo.callback(widget.show)
        window.slide_bar.show()
        undo.callback(window.slide_bar.hide)
        window.comparison.grid.show_menus(False)
        undo.callback(window.comparison.grid.show_menus, True)

    def _fill_screen(self, undo: ExitStack) -> None:
        window = self._window
        screen_points = window.screen().size().height() / window.logicalDpiY() * _POINTS_PER_INCH
        font = QFont()
        font.setPointSizeF(max(_LABEL_HEIGHT * screen_points, _LEAST_ENLARGEMENT * window.fontInfo().pointSizeF()))
        window.stage.setFont(font)
        undo.callback(window.stage.setFont, QFont())
        undo.callback(window.setWindowState, window.windowState())
        window.showFullScreen()

    def _enlarge_new_widgets(self) -> None:
        """Under a style sheet, a font reaches only the widgets that are there when it is set."""
        if self._undo is None or self._document.is_jumping:
            return
        stage = self._window.stage
        widgets = stage.findChildren(QWidget)
        if len(widgets) != self._widget_count:
            self._widget_count = len(widgets)
            for widget in widgets:
                widget.ensurePolished()
            font = stage.font()
            stage.setFont(QFont())
            stage.setFont(font)

    def leave(self) -> None:
        undo = self._undo
        self._undo = None
        if undo:
            self._enable_keys(False)
            undo.close()

    def _enable_keys(self, is_on: bool) -> None:
        for shortcut in self._shortcuts:
            shortcut.setEnabled(is_on)

    def _step(self, step: int) -> None:
        self._show((self._document.deck.current or 0) + step)

    def _go_to_end(self, *, is_last: bool) -> None:
        self._show(len(self._document.deck.slides) - 1 if is_last else 0)

    def _nudge(self, step: int) -> None:
        self._window.slide_bar.nudge(step)

    def _show(self, index: int) -> None:
        if not 0 <= index < len(self._document.deck.slides):
            return
        self._window.messages.dismiss("presentation")
        self._document.show_slide(index)
        self._document.forget_history()  # Undo takes back what was tried on this slide, and no more.

    def _dress_slide(self) -> None:
        if self._undo is None or self._document.deck.current is None:
            return
        self._window.slide_bar.show_current_slide()
        self._enlarge_new_widgets()
        self._window.stage.setFocus()
        for box in self._window.stage.findChildren(QAbstractSpinBox):
            box.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A number box would keep the arrow keys for itself."""
        if self._undo is None or event.type() != QEvent.Type.ShortcutOverride:
            return False
        return isinstance(event, QKeyEvent) and event.key() in _STEP_OF_KEY
