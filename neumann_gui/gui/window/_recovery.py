"""A copy of unsaved work that outlives a crash."""

import contextlib
import json
import time
import uuid
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from neumann_gui.experiment.projects import SUFFIX, Project, load_with_slides, save_project
from neumann_gui.experiment.settings import Settings, paths
from neumann_gui.files.access import readable_name
from neumann_gui.gui.prompts import Messages, Offer
from neumann_gui.gui.state import LiveResults

_DELAY_MS = 1500


class _About(NamedTuple):
    """The name of the project in a copy, and that project's own file. A JSON file beside the copy holds them."""

    name: str
    path: Path | None


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees a lock.
    return lock


class Recovery(QObject):
    """Each window keeps its own copy under a lock. A copy whose lock is free was left by a crash."""

    def __init__(self, live: LiveResults, messages: Messages, folder: Path) -> None:
        super().__init__(live)
        self._live = live
        self._document = live.document
        self._messages = messages
        self._folder = folder
        self._path = folder / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = _lock_for(self._path)
        self._jobs = live.new_thread(quiet=True, on_failure=self._warn_once)
        self._has_warned = False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.keep)
        self._document.changed.connect(self._schedule)
        self._document.zoomed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def keep(self, replacing: Path | None = None) -> None:
        """Bring the copy up to date. An older copy, `replacing`, is removed once this one is written."""
        if self._document.is_set_aside:
            return
        project = Project(self._document.settings, self._document.deck.slides)
        unsaved = project if self._document.is_modified else None
        project_path = self._document.path
        self._jobs.enqueue(lambda _: self._write(unsaved, project_path, replacing), lambda _: None)

    def _write(self, project: Project | None, project_path: Path | None, replacing: Path | None) -> None:
        if project is None:
            _remove(self._path)
            return
        with contextlib.suppress(OSError):  # Saving reports it.
            self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        save_project(self._path, project.settings, project.slides)
        _write_about(self._path, project.settings, project_path)
        if replacing:
            _remove(replacing)

    def _warn_once(self, text: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self._messages.warn("recovery", f"No recovery copy can be kept, so save often. {text}")

    def offer(self) -> None:
        """Offer the newest copy that a crash left, until it is recovered or discarded."""
        other_copies = [path for path in self._folder.glob(f"*{SUFFIX}") if path != self._path]
        abandoned = [path for path in other_copies if _lock_for(path).tryLock(0)]
        if not abandoned:
            return
        newest = max(abandoned, key=lambda path: path.stat().st_mtime)
        when = time.strftime("%d %B at %H:%M", time.localtime(newest.stat().st_mtime)).lstrip("0")
        text = f"The app closed unexpectedly, and left unsaved work on {_read_about(newest).name}, from {when}."
        recover = Offer("Recover", partial(self._recover, newest))
        discard = Offer("Discard", partial(_remove, newest))
        self._messages.tell("recovery", text, recover, discard, briefly=False)

    def _recover(self, path: Path) -> None:
        def use(project: Project) -> None:
            self._live.open_project(project, _read_about(path).path, is_saved=False)
            self.keep(replacing=path)

        def fail(error: Exception) -> None:
            self._messages.warn("recovery", str(error), Offer("Discard", partial(_remove, path)))

        self._jobs.enqueue(lambda _: load_with_slides(path), use, fail)

    def finish(self) -> None:
        """Remove this window's copy. Call this after the threads have stopped."""
        self._timer.stop()
        _remove(self._path)
        self._lock.unlock()


def _write_about(copy: Path, settings: Settings, project_path: Path | None) -> None:
    if project_path:
        about = _About(readable_name(project_path), project_path)
    else:
        about = _About(paths.RECORDING_NAME.get(settings) or "an untitled project", None)
    with contextlib.suppress(OSError):  # The work is safe without it.
        copy.with_suffix(".json").write_text(json.dumps(about._asdict(), default=str))


def _read_about(copy: Path) -> _About:
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        fields = json.loads(copy.with_suffix(".json").read_text())
        project_path = Path(fields["path"]) if fields["path"] else None
        return _About(str(fields["name"]), project_path)
    return _About("a project", None)


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()
