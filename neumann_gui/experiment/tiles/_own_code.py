"""Which of the user's code may run, and where it does."""

import threading
from collections.abc import Hashable
from pathlib import Path

from neumann_gui.core.methods.own import OwnMethod, ProcessSandbox, PythonFile, Sandbox

from ._methods import file_name


class OwnCode:
    """A Python file runs only once it is allowed to, and a project cannot allow it. Safe in several threads."""

    def __init__(self) -> None:
        # For each path that a tile may name, the file that runs in its place.
        self._allowed: dict[Path, Path] = {}
        self._sandboxes: dict[Hashable, tuple[Hashable, Sandbox]] = {}
        self._lock = threading.Lock()

    def allow(self, named: Path, actual: Path | None = None) -> None:
        self._allowed[named] = actual or named

    def is_allowed(self, named: Path) -> bool:
        return named in self._allowed

    def forbid_all(self) -> None:
        self._allowed = {}

    def text_of(self, named: Path) -> PythonFile:
        """The file as it is now. Raises ValueError if it is not allowed, or cannot be read."""
        if (actual := self._allowed.get(named)) is None:
            raise ValueError(f"{file_name(named)} has not been run, since opening a project runs no code.")
        return PythonFile.read(actual)

    def sandbox(self, method: OwnMethod, text: PythonFile | None) -> Sandbox:
        """One for each method, so that none waits for another. A saved file starts afresh."""
        owner, version = (text.path, text) if text else (method.name, method)
        with self._lock:
            before = self._sandboxes.get(owner)
            if before is None or before[0] != version:
                if before:
                    before[1].stop()
                self._sandboxes[owner] = (version, ProcessSandbox() if method.is_portable else Sandbox())
            return self._sandboxes[owner][1]

    def stop(self) -> None:
        with self._lock:
            for _, sandbox in self._sandboxes.values():
                sandbox.stop()
            self._sandboxes.clear()
