"""Running users' code so that it can fail, crash or never end without harm to the program."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

import numpy as np

from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Estimate, Method, Request

from ._failures import explain_failure

# An estimate, the words for a failure, or None for the end.
_Reply = Estimate | str | None

_SECONDS_BETWEEN_LOOKS = 0.02
# A call that nobody waits for any more may end by itself for this long, which spares starting the process anew.
_SECONDS_OF_GRACE = 1.5
_SERVE = f"from {__name__} import serve; serve()"


class OwnFailure(Exception):
    """A user's code failed. The message has the file and the line."""


def _replies(method: Method, request: Request, progress: Progress) -> Iterator[_Reply]:
    try:
        yield from method.run(request, {}, progress)
    except GeneratorExit:
        raise
    except BaseException as error:  # sys.exit() included
        yield explain_failure(error)
    else:
        yield None


class Sandbox:
    """Runs one call at a time, on a thread that can be left behind. For functions that only this process has."""

    def __init__(self) -> None:
        self._turn = threading.Lock()

    def estimates(self, method: Method, request: Request, progress: Progress) -> Iterator[Estimate]:
        """Raises `OwnFailure` for whatever goes wrong, and `Cancelled` at once when `progress` is cancelled."""
        while not self._turn.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            progress.check()
        replies: queue.SimpleQueue[_Reply] = queue.SimpleQueue()
        is_over = threading.Event()

        def work() -> None:
            try:
                for reply in self._call(method, request, progress):
                    replies.put(reply)
            finally:
                is_over.set()
                self._turn.release()

        threading.Thread(target=work, name="neumann-own-method", daemon=True).start()
        reply: _Reply = Estimate(np.empty(0))
        try:
            while isinstance(reply, Estimate):
                progress.check()
                with suppress(queue.Empty):
                    if isinstance(reply := replies.get(timeout=_SECONDS_BETWEEN_LOOKS), Estimate):
                        yield reply
        finally:
            if isinstance(reply, Estimate):
                timer = threading.Timer(_SECONDS_OF_GRACE, lambda: None if is_over.is_set() else self.stop())
                timer.daemon = True
                timer.start()
        progress.check()
        if reply is not None:
            raise OwnFailure(reply)

    def _call(self, method: Method, request: Request, progress: Progress) -> Iterator[_Reply]:
        return _replies(method, request, progress)

    def stop(self) -> None:
        """A thread cannot be stopped. As a daemon, it does not keep the program from ending."""


class ProcessSandbox(Sandbox):
    """Runs the calls in a process of their own, which holds no GIL of ours and can be killed."""

    def __init__(self) -> None:
        super().__init__()
        self._child: subprocess.Popen[bytes] | None = None

    def _call(self, method: Method, request: Request, progress: Progress) -> Iterator[_Reply]:
        try:
            child = self._child = self._child or _start_child()
        except OSError as error:
            yield f"Python cannot be started to run it: {error.strerror}."
            return
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            _send((method, request), child.stdin)
            while isinstance(reply := pickle.load(child.stdout), Estimate):
                yield reply
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self.stop()
            reply = f"It ended Python without an error message (exit status {child.wait()}), as a crash does."
        if isinstance(reply, str) and self._child:
            self.stop()  # Whatever it has imported may be what the user mends next.
        yield reply

    def stop(self) -> None:
        import psutil

        child, self._child = self._child, None
        if child is None:
            return
        with suppress(psutil.Error):
            for process in psutil.Process(child.pid).children(recursive=True):
                process.kill()
        child.kill()
        with suppress(OSError), child:  # Closes the pipes, and waits.
            pass


def _start_child() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _SERVE],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """The child's side. It ends with its parent, whose end closes the pipe."""
    # The pipes move out of the way, so that the user's print() and input() cannot reach them.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    with suppress(OSError):  # A windowed program has no stderr.
        os.dup2(2, 1)
    sys.stdout = sys.stderr
    if hasattr(os, "nice"):
        os.nice(5)  # The other tiles go first.
    calls: queue.SimpleQueue[tuple[Method, Request]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        for reply in _replies(*calls.get(), Progress()):
            _send(reply, answers)
