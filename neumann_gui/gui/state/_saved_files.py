"""Noticing that a user's Python file, or a module that it imports, has been saved."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from neumann_gui.experiment.tiles import OwnCode

_INTERVAL_MS = 400


class SavedFiles(QObject):
    """Polls files, since Qt's watcher loses a file that an editor replaces, and sees no network drives."""

    saved = Signal()

    def __init__(self, own_code: OwnCode, parent: QObject) -> None:
        super().__init__(parent)
        self._own_code = own_code
        self._revisions: dict[Path, int] = {}
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._poll)

    def watch(self, paths: Iterable[Path]) -> None:
        """Watch these files in place of the earlier ones."""
        known = self._revisions
        self._revisions = {path: known[path] if path in known else self._own_code.revision_of(path) for path in paths}
        if not self._revisions:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        before = self._revisions
        self._revisions = {path: self._own_code.revision_of(path) for path in before}
        if before != self._revisions:
            self.saved.emit()
