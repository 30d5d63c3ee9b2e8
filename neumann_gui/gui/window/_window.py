"""The main window's life: menus, keys, drops, starting and closing."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent

from neumann_gui.experiment.settings import Settings
from neumann_gui.gui.panels import Fold
from neumann_gui.gui.state import Preferences, describe

from ._menus import build_menus
from ._presentation import Presentation
from ._recovery import Recovery
from ._workspace import TABS, Workspace


class MainWindow(Workspace):
    def __init__(self, preferences: Preferences, settings: Settings | None = None) -> None:
        super().__init__(preferences, settings)
        self.recovery = Recovery(self.live, self.messages, preferences.folder / "recovery")
        self.presentation = Presentation(self, self.recovery)
        build_menus(self, self.presentation.toggle)
        self._restore_layout()

    def start(self, file: Path | None = None) -> None:
        """Begin computing, once the window has been drawn."""
        QTimer.singleShot(0, self, self.live.follow)
        self.recovery.offer()
        if file:
            self.project.open(file)

    def report_crash(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self.messages.warn("crash", describe(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self.is_presenting:
                self.presentation.leave()
            elif self.live.is_busy:
                self.live.cancel()
            else:
                self.comparison.leave_mode()
        elif event.key() == Qt.Key.Key_Space and TABS[self.tabs.currentIndex()] == "Wave":
            self.wave.player.toggle()
        elif event.key() == Qt.Key.Key_Space:
            self.frames.player.toggle()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            if paths[0].suffix.lower() == ".py":
                self.messages.tell("file", "To run a Python file as a method, choose Add tile ▸ From a Python file.")
            else:
                self.project.open(paths[0])

    def _layout_parts(self) -> dict[str, tuple[Callable[[], QByteArray], Callable[[QByteArray], bool]]]:
        side = (self._splitter.saveState, self._splitter.restoreState)
        return {"geometry": (self.saveGeometry, self.restoreGeometry), "side": side}

    def _restore_layout(self) -> None:
        room = self.screen().availableSize()
        self.resize(min(room.width(), 1600), min(room.height() - 30, 940))
        for name, (_, restore) in self._layout_parts().items():
            if isinstance(state := self.preferences.value(f"layout/{name}"), QByteArray):
                restore(state)
        if self.preferences.contains("layout/open"):
            for fold in self.side.findChildren(Fold):
                fold.set_open(fold.objectName() in self.preferences.texts("layout/open"))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.presentation.leave()
        if not self.project.may_discard():
            event.ignore()
            return
        for name, (save, _) in self._layout_parts().items():
            self.preferences.setValue(f"layout/{name}", save())
        self.preferences.setValue(
            "layout/open", [f.objectName() for f in self.side.findChildren(Fold) if f.is_open] or ""
        )
        self.preferences.sync()
        self.shut_down()

    def shut_down(self) -> None:
        """Stop all threads. Destroying one that still runs would abort the process."""
        self.project.close_dialog()
        self.frames.player.pause()
        self.live.stop()
        self.recovery.finish()
