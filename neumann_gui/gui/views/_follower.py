"""The base of views that need work of their own once results are there."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from neumann_gui.experiment.pipeline import Results
from neumann_gui.gui.plots import STALE, tag, veil
from neumann_gui.gui.state import STALE_AFTER_MS, LiveResults, Snapshot, ViewRequest

Product = TypeVar("Product")


class _Veil(QWidget):
    """Makes the view under it faint, and says that it is out of date."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            veil(painter, self)
            tag(painter, self, STALE, Qt.AlignmentFlag.AlignCenter)


class Follower(QWidget):
    """Calls `follow` for new results, but only while in sight, and looks faint while they are stale."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self.live = live
        self.document = live.document
        self.jobs = live.new_thread()
        self._followed: Snapshot | None = None
        self._has_product = False
        # Fetches are numbered, since in a drag an earlier one may finish while the last still waits.
        self._last_fetch = 0
        # Whether the view's own work is slow, has failed or was cancelled, so that an earlier product is in sight.
        self._is_overdue = False
        self._due = QTimer(self, singleShot=True, interval=STALE_AFTER_MS)
        self._due.timeout.connect(self._become_overdue)
        self.veil = _Veil(self)
        self.veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        live.shown.connect(self._catch_up)
        live.stale_changed.connect(self._show_staleness)
        self._shows_previous_project = self.document.is_jumping
        self.document.jumped.connect(self.follow_again)
        self.document.replaced.connect(self._note_new_project)
        self.jobs.busy_changed.connect(self._lift_veil_if_current)
        self._show_staleness()

    def _note_new_project(self) -> None:
        self._shows_previous_project = True
        self.jobs.cancel()
        self._lift_veil_if_current()

    def _lift_veil_if_current(self) -> None:
        if not self.live.is_behind and not self.jobs.is_busy:
            self._shows_previous_project = False
        self._show_staleness()

    def _become_overdue(self) -> None:
        self._is_overdue = self._has_product
        self._show_staleness()

    def _show_staleness(self) -> None:
        self.veil.setVisible(self.live.is_stale or self._shows_previous_project or self._is_overdue)
        self.veil.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.veil.setGeometry(self.rect())

    def follow(self, snapshot: Snapshot) -> None:
        """Starts the view's own work on these results."""
        raise NotImplementedError

    def fetch(
        self,
        request: ViewRequest[Product],
        snapshot: Snapshot,
        show: Callable[[Product], object],
        *,
        interrupt: bool = True,
    ) -> None:
        """Shows the request's product: at once if it was made ahead, and else when it has been computed."""
        self._last_fetch += 1
        take = partial(self._take, self._last_fetch, show)
        product = self.live.ready.find(snapshot.results.settings, request)
        if product is None:
            work = partial(request.compute, self.live.pipeline, snapshot.results)
            self.jobs.submit(work, take, interrupt=interrupt)
            if not self._due.isActive():
                self._due.start()
        else:
            self.jobs.cancel()
            take(product)

    def _take(self, fetch: int, show: Callable[[Product], object], product: Product) -> None:
        show(product)
        self._has_product = True
        self._is_overdue = False
        self._due.stop()
        if fetch != self._last_fetch:
            self._due.start()
        self._show_staleness()

    def follow_again(self) -> None:
        """Follows the present results once more, because a control of the view has changed."""
        self._followed = None
        self._catch_up()

    def _catch_up(self) -> None:
        snapshot = self.live.snapshot
        if snapshot is None or snapshot is self._followed or not self.isVisible():
            return
        awaits_other_results = self._shows_previous_project and self.live.is_behind
        if self.document.is_jumping or awaits_other_results:
            return
        if self._followed and _has_nothing_new(snapshot.results, self._followed.results):
            return
        self._followed = snapshot
        self.follow(snapshot)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_again()


def _has_nothing_new(results: Results, before: Results) -> bool:
    """Whether the results are not worth starting again for."""
    if results.settings is not before.settings:
        return False
    # A slow tile sends many pictures, of which only the last counts. Checks change nothing but the captions.
    only_adds_checks = before.has_pending_checks and not before.is_unfinished
    return results.is_unfinished or only_adds_checks
