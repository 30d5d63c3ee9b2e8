"""A background thread that runs one job at a time and hands the outcome to the GUI thread."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QThread, Signal

from neumann_gui._shared.limits import NO_MEMORY
from neumann_gui._shared.progress import Cancelled, Progress

Product = TypeVar("Product")

_SECONDS_BETWEEN_REPORTS = 0.04
# Compiling needs more than the 512 KB that macOS gives a thread.
_STACK_BYTES = 16 * 2**20


@dataclass(eq=False)
class _Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    progress: Progress = field(default_factory=Progress)


def describe(error: BaseException) -> str:
    """The message for a failure. A ValueError is bad input and speaks to the user; anything else is our fault."""
    if isinstance(error, MemoryError):
        return NO_MEMORY
    if isinstance(error, ValueError):
        return str(error)
    logging.getLogger("neumann_gui").error("Unexpected failure", exc_info=error)
    return f"Something went wrong ({type(error).__name__}: {error}). Your work is unchanged."


class JobThread(QThread):
    """All methods but `run` and `post` belong to the GUI thread, and so do all callbacks."""

    progressed = Signal(float, str)
    busy_changed = Signal()
    failed = Signal(str)
    _posted = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.setStackSize(_STACK_BYTES)
        # None in this queue tells the thread to end.
        self._waiting: deque[_Job | None] = deque()
        self._wake = threading.Condition()
        self._unfinished: list[_Job] = []
        self._last_report = 0.0
        self._is_stopped = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return bool(self._unfinished)

    def enqueue(
        self,
        work: Callable[[Progress], Product],
        done: Callable[[Product], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Run `work` after all earlier jobs. Its result goes to `done`, or its exception to `failed`."""
        if self._is_stopped:
            return
        job = _Job(work, done, failed or self._report_failure, Progress(self._report))
        self._unfinished.append(job)
        with self._wake:
            self._waiting.append(job)
            self._wake.notify()
        if not self.isRunning():
            self.start()
        self.busy_changed.emit()

    def submit(
        self,
        work: Callable[[Progress], Product],
        done: Callable[[Product], object],
        failed: Callable[[Exception], object] | None = None,
        *,
        interrupt: bool = True,
    ) -> None:
        """Run in place of all earlier jobs. Without `interrupt`, one that has begun may finish first."""
        self._drop_waiting()
        if interrupt:
            self._cancel_begun()
        self.enqueue(work, done, failed)

    def cancel(self) -> None:
        self._drop_waiting()
        self._cancel_begun()
        self.busy_changed.emit()

    def stop(self) -> None:
        """Cancel all jobs and wait for the thread to end. It takes no jobs afterwards."""
        self.cancel()
        self._is_stopped = True
        with self._wake:
            self._waiting.append(None)
            self._wake.notify()
        self.wait()
        self._unfinished.clear()

    def post(self, call: Callable[[], object]) -> None:
        """Have the GUI thread make this call."""
        self._posted.emit(call)

    def _drop_waiting(self) -> None:
        with self._wake:
            self._unfinished = [job for job in self._unfinished if job not in self._waiting]
            self._waiting.clear()

    def _cancel_begun(self) -> None:
        for job in self._unfinished:
            job.progress.cancel()

    def run(self) -> None:
        while self._run_next():
            pass

    def _run_next(self) -> bool:
        """Wait for a job and run it. Returns False when the thread is to end."""
        with self._wake:
            self._wake.wait_for(lambda: self._waiting)
            job = self._waiting.popleft()
        if job is None:
            return False
        try:
            product = job.work(job.progress)
            self.post(partial(self._finish, job, job.done, product))
        except Cancelled:
            self.post(partial(self._finish, job, job.done, None))
        except Exception as error:
            self.post(partial(self._finish, job, job.failed, error))
        return True

    def _report(self, share: float, step: str) -> None:
        now = time.monotonic()
        if now - self._last_report > _SECONDS_BETWEEN_REPORTS:
            self._last_report = now
            self.post(partial(self.progressed.emit, share, step))

    def _call(self, call: Callable[[], object]) -> None:
        if not self._is_stopped:
            call()

    def _finish(self, job: _Job, callback: Callable[[Any], object], outcome: object) -> None:
        self._unfinished.remove(job)
        self.busy_changed.emit()
        if not job.progress.cancelled:
            callback(outcome)

    def _report_failure(self, error: Exception) -> None:
        self.failed.emit(describe(error))
