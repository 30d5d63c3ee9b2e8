"""The application object, which receives the files that the desktop opens with it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

_RETRY_MS = 100


class Application(QApplication):
    """macOS sends a double-clicked file as an event, which may come before there is a window."""

    def __init__(self, arguments: list[str]) -> None:
        super().__init__(arguments)
        self._waiting_file: Path | None = None
        self._open: Callable[[Path], object] | None = None

    def open_files_with(self, open_file: Callable[[Path], object] | None) -> None:
        """Hand all files to this function, beginning with one that has been waiting. With None, they wait."""
        self._open = open_file
        self._hand_over()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._waiting_file = Path(event.file())
            self._hand_over()
            return True
        return super().event(event)

    def _hand_over(self) -> None:
        if self._waiting_file is None or self._open is None:
            return
        if self.activeModalWidget():  # The project must not change behind a dialog that is about it.
            QTimer.singleShot(_RETRY_MS, self, self._hand_over)
            return
        path = self._waiting_file
        self._waiting_file = None
        self._open(path)
