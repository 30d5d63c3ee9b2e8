"""Keeps results following the document, and owns all background threads."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, preview_of
from neumann_gui.experiment.projects import Project
from neumann_gui.experiment.settings import Settings
from neumann_gui.experiment.tiles import python_files_of
from neumann_gui.report.pictures import pictures_of

from ._document import Document
from ._job_thread import JobThread, describe
from ._ready import ReadyResults, Snapshot, inputs_of
from ._saved_files import SavedFiles
from ._slow_tiles import SlowTiles

# Results that come sooner than this never look stale, so that nothing flickers.
STALE_AFTER_MS = 250
# Results are checked once they have stood this long, so that checks take no time from a run of changes.
_CHECK_AFTER_MS = 80


_Computation = Callable[[core.Progress], Snapshot]


class LiveResults(QObject):
    """Computes a `Snapshot` in the background whenever the document changes, and emits `shown` when it is ready."""

    shown = Signal()
    failed = Signal(str)
    stale_changed = Signal()
    busy_changed = Signal()
    progressed = Signal(float, str)
    cancelled = Signal()
    # Slow tiles were stopped short, while the other pictures are up to date.
    stopped = Signal()
    # A Python file has been allowed to run, or saved.
    code_changed = Signal()

    def __init__(self, document: Document, parent: QObject, pipeline: Pipeline | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.pipeline = pipeline or Pipeline()
        self.ready = ReadyResults(self.pipeline.own_code)
        self.snapshot: Snapshot | None = None
        self.is_stale = False
        self._threads: list[JobThread] = []
        self._quiet_threads: list[JobThread] = []
        self._jobs = self.new_thread()
        self._slow_tiles = SlowTiles(self.pipeline, self.new_thread, self)
        self._slow_tiles.advanced.connect(self._compute_again)
        # Checks hold up nothing else, so they show no progress, and a stack plays on without waiting for them.
        self._checker = self.new_thread(quiet=True)
        self._check_timer = QTimer(self, singleShot=True, interval=_CHECK_AFTER_MS)
        self._check_timer.timeout.connect(self._check)
        self._checked_work: _Computation | None = None
        self._python_files = SavedFiles(self.pipeline.own_code, self)
        self._python_files.saved.connect(self._compute_again)
        self._python_files.saved.connect(self.code_changed)
        self._requested_inputs: Settings | None = None
        self._requested_preview = False
        self._requested_in_drag = False
        self._last_work: _Computation | None = None
        self._shown_work: _Computation | None = None
        # The settings of the last snapshot that was no preview.
        self._last_full_settings: Settings | None = None
        self._stale_timer = QTimer(self, singleShot=True, interval=STALE_AFTER_MS)
        self._stale_timer.timeout.connect(self._look_stale)
        document.changed.connect(self.follow)
        document.drag_ended.connect(self.follow)

    def new_thread(
        self, *, name: str = "", quiet: bool = False, on_failure: Callable[[str], object] | None = None
    ) -> JobThread:
        """A thread that stops with these results. A quiet one shows no progress and ignores Cancel.

        Unless `on_failure` takes them, its failures show like refused edits: until the next change.
        Its progress goes by `name`, or else by those of its steps.
        """
        thread = JobThread(self)
        thread.failed.connect(on_failure or self.document.refused)
        if quiet:
            self._quiet_threads.append(thread)
        else:
            self._threads.append(thread)
            thread.progressed.connect(lambda share, step: self.progressed.emit(share, name or step))
            thread.busy_changed.connect(self.busy_changed)
        return thread

    @property
    def is_busy(self) -> bool:
        """Whether any thread that shows progress has work, be it a slow tile, a file or an export."""
        return any(thread.is_busy for thread in self._threads)

    @property
    def is_computing(self) -> bool:
        """Whether a snapshot is being computed."""
        return self._jobs.is_busy

    @property
    def is_checking(self) -> bool:
        """Whether the captions still wait for what the data say of the pictures."""
        return self._check_timer.isActive() or self._checker.is_busy

    @property
    def is_behind(self) -> bool:
        """Whether the snapshot is of earlier settings, and that of the present ones is on its way."""
        return self.is_computing and self._shown_work is not self._last_work

    def follow(self) -> None:
        """Compute what the document asks for, unless that is under way or done."""
        settings = self.document.settings
        inputs = inputs_of(settings)
        in_drag = self.document.is_dragging
        must_refine_preview = self._requested_preview and not in_drag
        if inputs == self._requested_inputs and not must_refine_preview:
            return
        ready = self.ready.find_snapshot(settings)
        preview = preview_of(settings, self._last_full_settings) if in_drag and not ready else None
        is_preview = preview is not None
        # In a drag each picture is finished before the newest is begun, or none would ever show.
        continues_drag = in_drag and self._requested_in_drag
        self._requested_inputs = inputs
        self._requested_preview = is_preview
        self._requested_in_drag = in_drag
        self._check_timer.stop()
        self._checker.cancel()
        self._watch_python_files()
        self._last_work = partial(self._compute, preview or settings, is_preview)
        if ready:
            self._jobs.cancel()
            self._lend_to_pipeline(ready)
            self._show(self._last_work, ready)
            return
        self._submit(self._last_work, interrupt=not continues_drag)
        if not self._stale_timer.isActive():
            self._stale_timer.start()

    def _lend_to_pipeline(self, snapshot: Snapshot) -> None:
        """Put slow tiles' images into the cache, so that a change of colours or an export does not run them again."""
        for tile in snapshot.results.tiles:
            if not tile.recipe.method.is_quick and not tile.problem:
                self.pipeline.cache.put(tile.recipe.key, tile.outcome)

    def _submit(self, work: _Computation, *, interrupt: bool) -> None:
        self._jobs.submit(work, partial(self._show, work), self._fail, interrupt=interrupt)

    def _compute_again(self) -> None:
        """Repeat the last computation. All but the news from a slow tile or a saved file comes from the cache."""
        if self._last_work:
            self._submit(self._last_work, interrupt=False)

    def resume(self) -> None:
        """Take up again what `cancel` stopped."""
        self.follow()
        self._slow_tiles.resume()

    @property
    def files_not_allowed(self) -> list[Path]:
        """The Python files that the tiles name, and that the user has not yet allowed to run.

        Those of the slides count too, except in a presentation, where the slide in sight is all that matters.
        """
        files = python_files_of(self.document.settings)
        if not self.document.is_set_aside:
            for slide in self.document.deck.slides:
                files += python_files_of(slide.settings)
        return [path for path in dict.fromkeys(files) if not self.pipeline.own_code.is_allowed(path)]

    def allow(self, *paths: Path) -> None:
        """Let these Python files run, now and whenever they are saved."""
        for path in paths:
            self.pipeline.own_code.allow(path)
        self._watch_python_files()
        self._compute_again()
        self.code_changed.emit()

    def open_project(self, project: Project, path: Path | None, *, is_saved: bool = True) -> None:
        """Show a project that was read from a file. Its Python files must be allowed anew before they run."""
        self.pipeline.own_code.forbid_all()
        self._requested_inputs = None
        self.document.replace(project.settings, path, is_saved=is_saved, slides=project.slides)

    def _watch_python_files(self) -> None:
        python_files = python_files_of(self.document.settings)
        self._python_files.watch(path for path in python_files if self.pipeline.own_code.is_allowed(path))

    def _compute(self, settings: Settings, is_preview: bool, progress: core.Progress) -> Snapshot:
        results = self.pipeline.run(
            settings, progress, is_preview=is_preview, interim=self._slow_tiles.interim, checks=False
        )
        return Snapshot(results, pictures_of(results), is_preview)

    def _show(self, work: _Computation, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._shown_work = work
        if not snapshot.is_preview:
            self._last_full_settings = snapshot.results.settings
        self._stale_timer.stop()
        if work is not self._last_work:
            self._stale_timer.start()
        self._set_stale(False)
        self._slow_tiles.follow(snapshot.results, in_drag=self.document.is_dragging)
        is_final = work is self._last_work and not snapshot.is_preview
        if is_final and snapshot.results.has_pending_checks and not self.is_checking:
            self._check_timer.start()
        self.shown.emit()

    def _check(self) -> None:
        """Makes the shown results' checks, which the next computation then finds in the cache."""
        if self.snapshot and self._checked_work is not self._last_work:
            self._checked_work = self._last_work
            self._checker.submit(partial(self.pipeline.check, self.snapshot.results), lambda _: self._compute_again())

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
        """Cancel the work of all threads that show progress, and keep the last pictures."""
        was_behind = self.is_behind
        was_computing = self.is_computing
        stopped_slow_tiles = self._slow_tiles.stop()
        for thread in self._threads:
            thread.cancel()
        if was_behind:
            self._requested_inputs = None
            self._last_work = None
            self._look_stale()
            self.cancelled.emit()
        elif was_computing or stopped_slow_tiles:
            self._compute_again()
            if stopped_slow_tiles:
                self.stopped.emit()

    def stop(self) -> None:
        """End all threads for good. All are cancelled first, so that they wind down together."""
        threads = self._threads + self._quiet_threads
        for thread in threads:
            thread.cancel()
        for thread in threads:
            thread.stop()
        self._stale_timer.stop()
        self._check_timer.stop()
        self._python_files.watch(())
        self.pipeline.own_code.stop()
