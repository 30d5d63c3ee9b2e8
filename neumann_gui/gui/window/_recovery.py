"""A copy of unsaved work that outlives a crash."""

import contextlib
import json
import time
import uuid
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from neumann_gui.experiment.projects import SUFFIX, load_project, save_project
from neumann_gui.experiment.settings import Settings, paths
from neumann_gui.files.access import readable_name
from neumann_gui.gui.prompts import Messages
from neumann_gui.gui.state import LiveResults

_DELAY_MS = 1500


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees a lock.
    return lock


class Recovery(QObject):
    """Each window keeps its own copy under a lock. A copy whose lock is free was left by a crash."""

    def __init__(self, live: LiveResults, messages: Messages, folder: Path) -> None:
        super().__init__(live)
        self._document, self._messages, self._folder = live.document, messages, folder
        self._live = live
        self._path = folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_for(self._path)
        self._jobs = live.new_thread(quiet=True, on_failure=self._warn_once)
        self._has_warned = self.is_paused = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.keep)
        self._document.changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def keep(self, replacing: Path | None = None) -> None:
        if not self.is_paused:
            unsaved = self._document.settings if self._document.is_modified else None
            home = self._document.path
            self._jobs.enqueue(lambda _: self._write(unsaved, home, replacing), lambda _: None)

    def _write(self, settings: Settings | None, home: Path | None, replacing: Path | None) -> None:
        if settings is None:
            _remove(self._path)
            return
        with contextlib.suppress(OSError):  # Saving reports it.
            self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        save_project(self._path, settings)
        name = readable_name(home) if home else paths.RECORDING_NAME.get(settings) or "an untitled project"
        with contextlib.suppress(OSError):  # The work is safe without it.
            self._path.with_suffix(".json").write_text(json.dumps({"name": name, "path": home and str(home)}))
        if replacing:
            _remove(replacing)

    def _warn_once(self, text: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._messages.warn("recovery", f"No recovery copy can be kept, so save often. {text}")

    def offer(self) -> None:
        """Offer the newest copy that a crash left, until it is recovered or discarded."""
        left = [path for path in self._folder.glob(f"*{SUFFIX}") if path != self._path and _lock_for(path).tryLock(0)]
        if left:
            newest = max(left, key=lambda path: path.stat().st_mtime)
            when = time.strftime("%d %B at %H:%M", time.localtime(newest.stat().st_mtime)).lstrip("0")
            self._messages.tell(
                "recovery", f"The app closed unexpectedly, and left unsaved work on {_about(newest)[0]}, from {when}.",
                ("Recover", partial(self._recover, newest)), ("Discard", partial(_remove, newest)), briefly=False,
            )  # fmt: skip

    def _recover(self, path: Path) -> None:
        def use(settings: Settings) -> None:
            self._live.open_project(settings, _about(path)[1], is_saved=False)
            self.keep(replacing=path)

        def fail(error: Exception) -> None:
            self._messages.warn("recovery", str(error), ("Discard", partial(_remove, path)))

        self._jobs.enqueue(lambda _: load_project(path), use, fail)

    def finish(self) -> None:
        """Call after the threads have stopped."""
        self._timer.stop()
        _remove(self._path)
        self._lock.unlock()


def _about(copy: Path) -> tuple[str, Path | None]:
    """The name of the work in a copy, and its own file."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        about = json.loads(copy.with_suffix(".json").read_text())
        return str(about["name"]), about["path"] and Path(about["path"])
    return "a project", None


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()
