"""The base of views that need work of their own once results are there."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from neumann_gui.gui.plots import STALE, tag, veil
from neumann_gui.gui.state import LiveResults, Snapshot


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            veil(painter, self)
            tag(painter, self, STALE, Qt.AlignmentFlag.AlignCenter)


class Follower(QWidget):
    """Calls `follow` for new results, but only while in sight, and looks faint while they are stale."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self.live, self.document = live, live.document
        self.jobs = live.new_thread()
        self._followed: Snapshot | None = None
        self._veil = _Veil(self)
        self._veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        live.shown.connect(self._catch_up)
        live.stale_changed.connect(self._show_staleness)
        self._is_of_other_work = False
        self.document.replaced.connect(partial(self._mark_other_work, True))
        self.jobs.busy_changed.connect(lambda: self._mark_other_work(self._is_of_other_work))
        self._show_staleness()

    def _mark_other_work(self, is_other: bool) -> None:
        self._is_of_other_work = is_other and (self.live.is_behind or self.jobs.is_busy)
        self._show_staleness()

    def _show_staleness(self) -> None:
        self._veil.setVisible(self.live.is_stale or self._is_of_other_work)
        self._veil.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def follow(self, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def follow_again(self) -> None:
        self._followed = None
        self._catch_up()

    def _catch_up(self) -> None:
        snapshot = self.live.snapshot
        if snapshot is None or snapshot is self._followed or not self.isVisible():
            return
        # A slow tile sends many pictures of the same settings, and only its last is worth starting again for.
        is_same = self._followed is not None and snapshot.results.settings is self._followed.results.settings
        if not (is_same and snapshot.results.is_unfinished):
            self._followed = snapshot
            self.follow(snapshot)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_again()
