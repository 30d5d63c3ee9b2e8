"""Keeps results following the document, and owns all background threads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results, preview_of
from neumann_gui.experiment.settings import Display, Settings
from neumann_gui.report.pictures import Picture, pictures_of

from ._document import Document
from ._job_thread import JobThread, describe

# Results that come sooner than this never look stale, so that nothing flickers.
_PATIENCE_MS = 250
# Views draw these straight from the document.
_NEEDS_NO_COMPUTING = {name: Display().at(name) for name in ("figure", "columns", "show_profile", "profile")}


@dataclass(frozen=True, eq=False)
class Snapshot:
    results: Results
    pictures: list[Picture]
    is_preview: bool


def _inputs(settings: Settings) -> object:
    return settings.setup, settings.tiles, settings.display.model_copy(update=_NEEDS_NO_COMPUTING)


class LiveResults(QObject):
    shown = Signal()
    failed = Signal(str)
    stale_changed = Signal()
    busy_changed = Signal()
    progressed = Signal(float, str)
    cancelled = Signal()

    def __init__(self, document: Document, parent: QObject, pipeline: Pipeline | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.pipeline = pipeline or Pipeline()
        self.snapshot: Snapshot | None = None
        self.is_stale = False
        self._threads: list[JobThread] = []
        self._quiet_threads: list[JobThread] = []
        self._jobs = self.new_thread()
        self._requested: object = None
        self._finished: Settings | None = None
        self._requested_preview = self._requested_in_drag = False
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._look_stale)
        document.changed.connect(self.follow)
        document.drag_ended.connect(self.follow)

    def new_thread(self, *, quiet: bool = False, on_failure: Callable[[str], object] | None = None) -> JobThread:
        """A thread that stops with the engine. A quiet one shows no progress and ignores Cancel.

        Unless `on_failure` takes them, its failures show like refused edits: until the next change.
        """
        jobs = JobThread(self)
        jobs.failed.connect(on_failure or self.document.refused)
        (self._quiet_threads if quiet else self._threads).append(jobs)
        if not quiet:
            jobs.progressed.connect(self.progressed)
            jobs.busy_changed.connect(self.busy_changed)
        return jobs

    @property
    def is_busy(self) -> bool:
        return any(jobs.is_busy for jobs in self._threads)

    @property
    def is_computing(self) -> bool:
        return self._jobs.is_busy

    def follow(self) -> None:
        """Compute what the document asks for, unless that is under way or done."""
        settings, in_drag = self.document.settings, self.document.is_dragging
        if _inputs(settings) == self._requested and (in_drag or not self._requested_preview):
            return
        preview = preview_of(settings, self._finished) if in_drag else None
        # In a drag each picture is finished before the newest is begun, or none would ever show.
        interrupt = not (in_drag and self._requested_in_drag)
        self._requested, self._requested_preview = _inputs(settings), preview is not None
        self._requested_in_drag = in_drag
        work = partial(self._compute, preview or settings, preview is not None)
        self._jobs.submit(work, self._show, self._fail, interrupt=interrupt)
        if not self._patience.isActive():
            self._patience.start()

    def _compute(self, settings: Settings, is_preview: bool, progress: core.Progress) -> Snapshot:
        results = self.pipeline.run(settings, progress, is_preview=is_preview)
        return Snapshot(results, pictures_of(results), is_preview)

    def _show(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        if not snapshot.is_preview:
            self._finished = snapshot.results.settings
        self._patience.stop()
        if self._jobs.is_busy:
            self._patience.start()
        self._set_stale(False)
        self.shown.emit()

    def _fail(self, error: Exception) -> None:
        if not self._jobs.is_busy:
            self._look_stale()
            self.failed.emit(describe(error))

    def _look_stale(self) -> None:
        self._set_stale(True)

    def _set_stale(self, is_stale: bool) -> None:
        if is_stale != self.is_stale:
            self.is_stale = is_stale
            self.stale_changed.emit()

    def cancel(self) -> None:
        was_computing = self._jobs.is_busy
        for jobs in self._threads:
            jobs.cancel()
        if was_computing:
            self._requested = None
            self._look_stale()
            self.cancelled.emit()

    def stop(self) -> None:
        workers = self._threads + self._quiet_threads
        for jobs in workers:
            jobs.cancel()
        for jobs in workers:
            jobs.stop()
        self._patience.stop()
