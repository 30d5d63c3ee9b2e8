"""Noticing that a file has been saved."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

_INTERVAL_MS = 400


def _stamp(path: Path) -> object:
    """A value that changes whenever the file is written, replaced or removed."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class SavedFiles(QObject):
    """Polls files, since Qt's watcher loses a file that an editor replaces, and sees no network drives."""

    saved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._stamps: dict[Path, object] = {}
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._poll)

    def watch(self, paths: Iterable[Path]) -> None:
        """Watch these files in place of the earlier ones."""
        self._stamps = {path: self._stamps[path] if path in self._stamps else _stamp(path) for path in paths}
        if not self._stamps:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()

    def _poll(self) -> None:
        before = self._stamps
        self._stamps = {path: _stamp(path) for path in before}
        if before != self._stamps:
            self.saved.emit()
