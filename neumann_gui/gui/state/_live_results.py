"""Keeps results following the document, and owns all background threads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results, preview_of
from neumann_gui.experiment.settings import MIDDLE_LINE, Page, Settings, with_fields
from neumann_gui.experiment.tiles import python_files_of
from neumann_gui.report.pictures import Picture, pictures_of

from ._document import Document
from ._job_thread import JobThread, describe
from ._saved_files import SavedFiles
from ._slow_tiles import SlowTiles

# Results that come sooner than this never look stale, so that nothing flickers.
_PATIENCE_MS = 250


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The results that the views draw, until the next ones come."""

    results: Results
    pictures: list[Picture]
    is_preview: bool


def _inputs(settings: Settings) -> Settings:
    """The settings without those that the views draw straight from the document."""
    display = with_fields(settings.display, figure="tiles", columns=0, show_profile=False, profile=MIDDLE_LINE)
    return with_fields(settings, display=display, page=Page(), title="", note="", hint="")


class LiveResults(QObject):
    shown = Signal()
    failed = Signal(str)
    stale_changed = Signal()
    busy_changed = Signal()
    progressed = Signal(float, str)
    cancelled = Signal()
    # Slow tiles were stopped short, while the other pictures are up to date.
    stopped = Signal()

    def __init__(self, document: Document, parent: QObject, pipeline: Pipeline | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.pipeline = pipeline or Pipeline()
        self.snapshot: Snapshot | None = None
        self.is_stale = False
        self._threads: list[JobThread] = []
        self._quiet_threads: list[JobThread] = []
        self._jobs = self.new_thread()
        self._slow_tiles = SlowTiles(self.pipeline, self.new_thread, self)
        self._slow_tiles.advanced.connect(self._compute_again)
        self._python_files = SavedFiles(self)
        self._python_files.saved.connect(self._compute_again)
        self._requested: object = None
        self._last_work: Callable[[core.Progress], Snapshot] | None = None
        self._shown_work: object = None
        self._finished: Settings | None = None
        self._requested_preview = self._requested_in_drag = False
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MS)
        self._patience.timeout.connect(self._look_stale)
        document.changed.connect(self.follow)
        document.drag_ended.connect(self.follow)

    def new_thread(self, *, quiet: bool = False, on_failure: Callable[[str], object] | None = None) -> JobThread:
        """A thread that stops with these results. A quiet one shows no progress and ignores Cancel.

        Unless `on_failure` takes them, its failures show like refused edits: until the next change.
        """
        thread = JobThread(self)
        thread.failed.connect(on_failure or self.document.refused)
        (self._quiet_threads if quiet else self._threads).append(thread)
        if not quiet:
            thread.progressed.connect(self.progressed)
            thread.busy_changed.connect(self.busy_changed)
        return thread

    @property
    def is_busy(self) -> bool:
        return any(thread.is_busy for thread in self._threads)

    @property
    def is_computing(self) -> bool:
        return self._jobs.is_busy

    @property
    def is_behind(self) -> bool:
        """Whether the snapshot is of earlier settings, and that of the present ones is on its way."""
        return self.is_computing and self._shown_work is not self._last_work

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
        self._watch_python_files()
        self._last_work = work = partial(self._compute, preview or settings, preview is not None)
        self._jobs.submit(work, partial(self._show, work), self._fail, interrupt=interrupt)
        if not self._patience.isActive():
            self._patience.start()

    def _compute_again(self) -> None:
        """The settings are the same, so all but what a slow tile or a saved file brings comes from the cache."""
        if self._last_work:
            self._jobs.submit(self._last_work, partial(self._show, self._last_work), self._fail, interrupt=False)

    def resume(self) -> None:
        self.follow()
        self._slow_tiles.resume()

    @property
    def files_not_allowed(self) -> list[Path]:
        return [path for path in python_files_of(self.document.settings) if not self.pipeline.own_code.is_allowed(path)]

    def allow(self, *paths: Path) -> None:
        """Let these Python files run, now and whenever they are saved."""
        for path in paths:
            self.pipeline.own_code.allow(path)
        self._watch_python_files()
        self._compute_again()

    def open_project(self, settings: Settings, path: Path | None, *, is_saved: bool = True) -> None:
        """Settings from a file, which is theirs if `path` is given. What earlier work could run, they cannot."""
        self.pipeline.own_code.forbid_all()
        self._requested = None
        self.document.replace(settings, path, is_saved=is_saved)

    def _watch_python_files(self) -> None:
        self._python_files.watch(filter(self.pipeline.own_code.is_allowed, python_files_of(self.document.settings)))

    def _compute(self, settings: Settings, is_preview: bool, progress: core.Progress) -> Snapshot:
        results = self.pipeline.run(settings, progress, is_preview=is_preview, interim=self._slow_tiles.interim)
        return Snapshot(results, pictures_of(results), is_preview)

    def _show(self, work: object, snapshot: Snapshot) -> None:
        self.snapshot, self._shown_work = snapshot, work
        if not snapshot.is_preview:
            self._finished = snapshot.results.settings
        self._patience.stop()
        if work is not self._last_work:
            self._patience.start()
        self._set_stale(False)
        self._slow_tiles.follow(snapshot.results, in_drag=self.document.is_dragging)
        self.shown.emit()

    def _fail(self, error: Exception) -> None:
        if not self._jobs.is_busy:
            self._slow_tiles.stop()
            self._look_stale()
            self.failed.emit(describe(error))

    def _look_stale(self) -> None:
        self._set_stale(True)

    def _set_stale(self, is_stale: bool) -> None:
        if is_stale != self.is_stale:
            self.is_stale = is_stale
            self.stale_changed.emit()

    def cancel(self) -> None:
        is_current = self._shown_work is self._last_work
        was_computing, was_running = self._jobs.is_busy, self._slow_tiles.stop()
        for thread in self._threads:
            thread.cancel()
        if was_computing and not is_current:
            self._requested = self._last_work = None
            self._look_stale()
            self.cancelled.emit()
        elif was_computing or was_running:
            self._compute_again()
            if was_running:
                self.stopped.emit()

    def stop(self) -> None:
        threads = self._threads + self._quiet_threads
        for thread in threads:
            thread.cancel()
        for thread in threads:
            thread.stop()
        self._patience.stop()
        self._python_files.watch(())
        self.pipeline.own_code.stop()
