"""Running users' code in a process of its own, which holds no GIL of ours and can crash or be killed.

Process pools such as loky and pebble return one result for each call, and a tile must show every estimate.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path

from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Method, Request

from . import _child
from ._imports import Imported, Stamp, stamp_of
from ._sandbox import End, Reply, Sandbox

_Process = subprocess.Popen[bytes]


class ProcessSandbox(Sandbox):
    """Keeps one child process from call to call, so that the user's imports are paid for once."""

    def __init__(self) -> None:
        super().__init__()
        self._process: _Process | None = None
        self._imported: dict[Path, Stamp | None] = {}

    @property
    def is_outdated(self) -> bool:
        return any(stamp_of(path) != stamp for path, stamp in self._imported.copy().items())

    def _call(self, method: Method, request: Request, progress: Progress) -> Iterator[Reply]:
        process = self._process
        if process is None:
            try:
                process = self._process = _start_child()
            except OSError as error:
                yield End(f"Python cannot be started to run it: {error.strerror}.")
                return
        try:
            end = yield from self._exchange(process, method, request)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            end = End(f"It ended Python without an error message (exit status {process.wait()}), as a crash does.")
        if end.failure:
            self.stop()  # A failure may have left its modules half set up.
        yield end

    def _exchange(self, process: _Process, method: Method, request: Request) -> Generator[Reply, None, End]:
        """Sends a call, yields its estimates, and returns its end."""
        assert process.stdin is not None
        assert process.stdout is not None
        _child.send((method, request), process.stdin)
        while True:
            message = pickle.load(process.stdout)
            if isinstance(message, End):
                return message
            if isinstance(message, Imported):
                # The first stamp stays, since results in the cache may come from that state of the file.
                self._imported.setdefault(message.path, message.stamp)
            else:
                yield message

    def stop(self) -> None:
        """Kills the child and all that it has started. It never waits, since the window calls it."""
        process = self._process
        self._process = None
        if process is not None:
            _kill_with_descendants(process)
            threading.Thread(target=_clean_up, args=(process,), name="neumann-own-method-end", daemon=True).start()


def _start_child() -> _Process:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {_child.__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _kill_with_descendants(process: _Process) -> None:
    import psutil

    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    if sys.platform != "win32":
        # After a crash its workers have another parent, but they are still in its process group.
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()
    process.kill()


def _clean_up(process: _Process) -> None:
    """Closes the pipes, which waits for whoever is reading them, and collects the exit status."""
    with suppress(OSError), process:
        pass
