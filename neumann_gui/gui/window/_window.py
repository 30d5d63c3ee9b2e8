"""The main window's life: menus, keys, drops, starting and closing."""

from __future__ import annotations

from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent, QResizeEvent

from neumann_gui.experiment.settings import Settings
from neumann_gui.gui.panels import Fold
from neumann_gui.gui.state import Preferences, describe
from neumann_gui.gui.widgets import apply_theme

from ._menus import build_menus
from ._presentation import Presentation
from ._recovery import Recovery
from ._sight import Tab
from ._workspace import Workspace

# The size of the first window, where the screen has room for it and for its title bar.
_FIRST_WIDTH = 1600
_FIRST_HEIGHT = 940
_TITLE_BAR_HEIGHT = 30
_DIVIDER_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class MainWindow(Workspace):
    def __init__(self, preferences: Preferences, settings: Settings | None = None) -> None:
        super().__init__(preferences, settings)
        self.recovery = Recovery(self.live, self.messages, preferences.folder / "recovery")
        self.presentation = Presentation(self, self.recovery)
        build_menus(self, self.presentation)
        apply_theme(self.theme)
        self._restore_layout()

    def start(self, file: Path | None = None) -> None:
        """Begin computing, once the window has been drawn."""
        QTimer.singleShot(0, self, self.live.follow)
        self.recovery.offer()
        if file:
            self.project.open(file)

    def report_crash(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self.messages.warn("crash", describe(error))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.strip.fit_window(self.height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        wipe = self.comparison.wipe
        if event.key() == Qt.Key.Key_Escape:
            self._escape()
        elif event.key() == Qt.Key.Key_Space:
            self._play_or_pause()
        elif event.key() in _DIVIDER_STEPS and wipe and wipe.isVisible():
            wipe.nudge(_DIVIDER_STEPS[event.key()])
        else:
            super().keyPressEvent(event)

    def _escape(self) -> None:
        if self.is_presenting:
            self.presentation.leave()
        elif self.live.is_busy:
            self.live.cancel()
        else:
            self.comparison.leave_mode()

    def _play_or_pause(self) -> None:
        if self.tabs.currentIndex() == Tab.WAVE:
            self.wave.player.toggle()
        else:
            self.frames.player.toggle()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            self.open_file(paths[0])

    def open_file(self, path: Path) -> None:
        """Open a file that the desktop hands over."""
        self.presentation.leave()
        if path.suffix.lower() == ".py":
            self.messages.tell("file", "To run a Python file as a method, choose Add tile ▸ From a Python file.")
        else:
            self.project.open(path)

    def _save_layout(self) -> None:
        self.preferences.setValue("layout/geometry", self.saveGeometry())
        self.preferences.setValue("layout/side", self._splitter.saveState())
        open_folds = [fold.objectName() for fold in self.side.findChildren(Fold) if fold.is_open]
        self.preferences.setValue("layout/open", open_folds or "")  # An INI file cannot hold an empty list.
        self.preferences.sync()

    def _restore_layout(self) -> None:
        room = self.screen().availableSize()
        self.resize(min(room.width(), _FIRST_WIDTH), min(room.height() - _TITLE_BAR_HEIGHT, _FIRST_HEIGHT))
        geometry = self.preferences.value("layout/geometry")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)
        splitter_state = self.preferences.value("layout/side")
        if isinstance(splitter_state, QByteArray):
            self._splitter.restoreState(splitter_state)
        if self.preferences.contains("layout/open"):
            open_folds = self.preferences.texts("layout/open")
            for fold in self.side.findChildren(Fold):
                fold.set_open(fold.objectName() in open_folds)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.presentation.leave()
        if not self.project.may_discard():
            event.ignore()
            return
        self._save_layout()
        self.shut_down()

    def shut_down(self) -> None:
        """Stop all threads. Destroying one that still runs would abort the process."""
        self.project.close_dialog()
        self.frames.player.pause()
        self.live.stop()
        self.recovery.finish()
