"""Full screen, large labels, and the arrow keys to step through the presets."""

from contextlib import ExitStack
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QFont, QKeySequence, QShortcut

from neumann_gui.experiment.projects import preset, preset_titles
from neumann_gui.experiment.settings import Settings

from ._recovery import Recovery
from ._workspace import Workspace

_STEP_OF_KEY = {
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Down: 1,
    Qt.Key.Key_PageDown: 1,
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Up: -1,
    Qt.Key.Key_PageUp: -1,
}
# Labels are this share of the screen's height.
_LABEL_HEIGHT = 1 / 48
# On a small screen, they still grow by this factor.
_LEAST_ENLARGEMENT = 1.25
_POINTS_PER_INCH = 72
# The slide number of a project that is no preset. The presets count from 0.
_BEFORE_PRESETS = -1


def _slide_number(settings: Settings) -> int:
    titles = [entry.title for entry in preset_titles().values()]
    return titles.index(settings.title) if settings.title in titles else _BEFORE_PRESETS


class Presentation(QObject):
    """Begins on the open work, and gives it back untouched."""

    def __init__(self, window: Workspace, recovery: Recovery) -> None:
        super().__init__(window)
        self._window = window
        self._recovery = recovery
        # While presenting, this holds the steps that put the window back as it was.
        self._undo: ExitStack | None = None
        self._own_settings = window.document.settings
        self._slide = _BEFORE_PRESETS
        self._shortcuts = [
            QShortcut(QKeySequence(key), window, partial(self._step, step)) for key, step in _STEP_OF_KEY.items()
        ]
        self._enable_keys(False)

    def toggle(self) -> None:
        if self._window.is_presenting:
            self.leave()
        else:
            self._enter()

    def _enter(self) -> None:
        self._own_settings = self._window.document.settings
        self._slide = _slide_number(self._own_settings)
        self._undo = ExitStack()
        self._set_work_aside(self._undo)
        self._hide_controls(self._undo)
        self._fill_screen(self._undo)
        self._enable_keys(True)
        self._window.messages.tell("presentation", "← and → step through the presets. Esc leaves.")
        self._undo.callback(self._window.messages.dismiss, "presentation")

    def _set_work_aside(self, undo: ExitStack) -> None:
        window = self._window
        self._recovery.keep()
        self._recovery.is_paused = True
        undo.callback(setattr, self._recovery, "is_paused", False)
        undo.callback(window.show_view, window.tabs.currentIndex())
        window.is_presenting = True
        undo.callback(setattr, window, "is_presenting", False)
        undo.enter_context(window.document.temporary_changes())
        window.comparison.leave_mode()

    def _hide_controls(self, undo: ExitStack) -> None:
        window = self._window
        undo.callback(window.note.refresh)
        undo.callback(setattr, window.note, "is_on_slide", False)
        window.note.is_on_slide = True
        window.note.refresh()
        window.show_view(window.tabs.currentIndex())  # This hides the toolbar.
        for widget in (window.menuBar(), window.statusBar(), window.side, window.tabs.tabBar(), window.note.dismiss):
            if not widget.isHidden():
                widget.hide()
                undo.callback(widget.show)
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
        window.stage.setFocus()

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
        """The user's own settings take the place of the preset that they began as, or stand before all presets."""
        names = list(preset_titles())
        own_slide = _slide_number(self._own_settings)
        first_slide = min(own_slide, 0)
        last_slide = len(names) - 1
        self._slide = max(first_slide, min(self._slide + step, last_slide))
        settings = self._own_settings if self._slide == own_slide else preset(names[self._slide])
        self._window.messages.dismiss("presentation")
        self._window.document.replace(settings, is_saved=True)
