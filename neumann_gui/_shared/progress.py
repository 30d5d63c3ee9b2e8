"""Progress reports and cancellation, free of Qt."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence


class Cancelled(Exception):
    """Raised inside a computation whose `Progress` was cancelled."""


class Progress:
    """Pass one to a long computation to follow it, or to stop it from another thread.

    `on_report` receives the finished share, from 0 to 1, and the name of the current step.
    """

    def __init__(self, on_report: Callable[[float, str], None] | None = None) -> None:
        self._on_report = on_report
        self._cancelled = threading.Event()
        # The span of the whole computation that this object reports on, and the name of that step.
        self._start, self._end = 0.0, 1.0
        self._step = ""

    def cancel(self) -> None:
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def check(self) -> None:
        """Raise `Cancelled` if the computation should stop."""
        if self.cancelled:
            raise Cancelled

    def report(self, share: float) -> None:
        """Announce the finished share of this step, from 0 to 1, or raise `Cancelled`."""
        self.check()
        if self._on_report is not None:
            self._on_report(self._overall(share), self._step)

    def part(self, start: float, end: float, step: str = "") -> Progress:
        """The progress of a step that takes this one from `start` to `end`."""
        part = Progress(self._on_report)
        part._cancelled = self._cancelled
        part._start, part._end = self._overall(start), self._overall(end)
        part._step = step or self._step
        return part

    def silent(self) -> Progress:
        """A progress that reports nothing, and is cancelled with this one."""
        silent = Progress()
        silent._cancelled = self._cancelled
        return silent

    def split(self, weights: Sequence[float]) -> Iterator[Progress]:
        """Consecutive parts whose lengths are in proportion to `weights`."""
        total = sum(weights)
        done = 0.0
        for weight in weights:
            yield self.part(done / total, (done + weight) / total)
            done += weight

    def _overall(self, share: float) -> float:
        return self._start + share * (self._end - self._start)
