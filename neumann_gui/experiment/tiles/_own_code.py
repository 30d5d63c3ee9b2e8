"""Which of the user's code may run, and where it does."""

import threading
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from neumann_gui.core.methods.own import OwnMethod, ProcessSandbox, PythonFile, Sandbox, stamp_of

from ._methods import file_name


class _Running(NamedTuple):
    """A sandbox, and the code that it has loaded."""

    code: PythonFile | OwnMethod
    sandbox: Sandbox


@dataclass
class _Saves:
    """How often a file, or a module that it imports, has been seen to change."""

    stamp: Hashable
    count: int = 0


class OwnCode:
    """A Python file runs only once it is allowed to, and a project cannot allow it. Safe in several threads."""

    def __init__(self) -> None:
        # For each path that a tile may name, the file that runs in its place.
        self._allowed: dict[Path, Path] = {}
        self._saves: dict[Path, _Saves] = {}
        # By the path of a file, or the name of any other method.
        self._running: dict[Path | str, _Running] = {}
        self._lock = threading.Lock()

    def allow(self, named: Path, actual: Path | None = None) -> None:
        self._allowed[named] = actual or named

    def is_allowed(self, named: Path) -> bool:
        return named in self._allowed

    def forbid_all(self) -> None:
        self._allowed = {}

    def text_of(self, named: Path) -> PythonFile:
        """The file as it is now. Raises ValueError if it is not allowed, or cannot be read."""
        actual = self._allowed.get(named)
        if actual is None:
            raise ValueError(f"{file_name(named)} has not been run, since opening a project runs no code.")
        return PythonFile.read(actual, self.revision_of(named))

    def revision_of(self, named: Path) -> int:
        """A number that rises whenever the file is saved, or a module of the user's that it has imported."""
        path = self._allowed.get(named, named)
        stamp = stamp_of(path)
        with self._lock:
            saves = self._saves.setdefault(path, _Saves(stamp))
            is_import_saved = path in self._running and self._running[path].sandbox.is_outdated
            if is_import_saved:
                self._running.pop(path).sandbox.stop()
            if is_import_saved or stamp != saves.stamp:
                saves.stamp = stamp
                saves.count += 1
            return saves.count

    def sandbox(self, method: OwnMethod, text: PythonFile | None) -> Sandbox:
        """The method's own sandbox, so that no method waits for another. Changed code gets a new one."""
        owner = text.path if text else method.name
        code = text or method
        with self._lock:
            running = self._running.get(owner)
            if running and running.code == code:
                return running.sandbox
            if running:
                running.sandbox.stop()
            sandbox = ProcessSandbox() if method.is_portable else Sandbox()
            self._running[owner] = _Running(code, sandbox)
            return sandbox

    def stop(self) -> None:
        with self._lock:
            for running in self._running.values():
                running.sandbox.stop()
            self._running.clear()
