"""Full screen, large labels, and the arrow keys to step through the presets."""

from contextlib import ExitStack
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QFont, QKeySequence, QShortcut

from neumann_gui.experiment.projects import preset, preset_titles

from ._recovery import Recovery
from ._workspace import Workspace

_KEYS = {
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageDown: 1,
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_PageUp: -1,
}
# Labels are this share of the screen's height.
_LABEL_HEIGHT = 1 / 48


class Presentation(QObject):
    """Begins on the open work, and gives it back untouched."""

    def __init__(self, window: Workspace, recovery: Recovery) -> None:
        super().__init__(window)
        self._window, self._recovery = window, recovery
        self._undo: ExitStack | None = None
        self._place = -1
        self._shortcuts = [
            QShortcut(QKeySequence(key), window, partial(self._step, step)) for key, step in _KEYS.items()
        ]
        self._listen(False)

    def toggle(self) -> None:
        if self._window.is_presenting:
            self.leave()
        else:
            self._enter()

    def _enter(self) -> None:
        window = self._window
        self._undo = undo = ExitStack()
        self._own = window.document.settings
        titles = [title for _, title in preset_titles().values()]
        self._place = titles.index(self._own.title) if self._own.title in titles else -1
        self._own_place = self._place
        self._recovery.keep()
        self._recovery.is_paused = True
        undo.callback(setattr, self._recovery, "is_paused", False)
        undo.callback(window.show_view, window.tabs.currentIndex())
        window.is_presenting = True
        undo.callback(setattr, window, "is_presenting", False)
        undo.enter_context(window.document.temporary_changes())
        window.comparison.leave_mode()
        undo.callback(window.note.refresh)
        undo.callback(setattr, window.note, "is_on_slide", False)
        window.note.is_on_slide = True
        window.note.refresh()
        window.show_view(window.tabs.currentIndex())
        chrome = (
            window.menuBar(),
            window.statusBar(),
            window.side,
            window.tabs.tabBar(),
            window.note.dismiss,
        )
        for widget in chrome:
            if not widget.isHidden():
                widget.hide()
                undo.callback(widget.show)
        window.comparison.grid.show_menus(False)
        undo.callback(window.comparison.grid.show_menus, True)
        font = QFont()
        points = _LABEL_HEIGHT * window.screen().size().height() * 72 / window.logicalDpiY()
        font.setPointSizeF(max(points, 1.25 * window.fontInfo().pointSizeF()))
        window.stage.setFont(font)
        undo.callback(window.stage.setFont, QFont())
        undo.callback(window.setWindowState, window.windowState())
        window.showFullScreen()
        window.stage.setFocus()
        self._listen(True)
        window.messages.tell("presentation", "← and → step through the presets. Esc leaves.")
        undo.callback(window.messages.dismiss, "presentation")

    def leave(self) -> None:
        undo, self._undo = self._undo, None
        if undo:
            self._listen(False)
            undo.close()

    def _listen(self, is_on: bool) -> None:
        for shortcut in self._shortcuts:
            shortcut.setEnabled(is_on)

    def _step(self, step: int) -> None:
        names = list(preset_titles())
        self._place = max(min(self._own_place, 0), min(self._place + step, len(names) - 1))
        self._window.messages.dismiss("presentation")
        self._window.document.replace(
            self._own if self._place == self._own_place else preset(names[self._place]), is_saved=True
        )
