"""The program of the process in which a user's code runs. Calls come on its stdin, and replies leave on its stdout."""

import os
import pickle
import queue
import signal
import sys
import threading
from contextlib import suppress
from typing import IO

from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Method, Request

from ._imports import report_own_imports
from ._sandbox import replies_of

# How much the user's code gives way to the other tiles.
_NICENESS = 5


def send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def serve() -> None:
    """Answers calls until the parent ends, which closes the pipe."""
    from_parent = os.fdopen(os.dup(0), "rb")
    to_parent = os.fdopen(os.dup(1), "wb")
    _free_standard_streams()
    _keep_from_forks(from_parent, to_parent)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)

    own_id = os.getpid()
    sending = threading.Lock()

    def tell_parent(message: object) -> None:
        if os.getpid() == own_id:  # Workers that the user's code forks import modules too.
            with sending:
                send(message, to_parent)

    report_own_imports(tell_parent)
    calls: queue.SimpleQueue[tuple[Method, Request]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(from_parent, calls), daemon=True).start()
    while True:
        method, request = calls.get()
        for reply in replies_of(method, request, Progress()):
            tell_parent(reply)


def _free_standard_streams() -> None:
    """Keeps the user's print() and input() away from the pipes."""
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        os.dup2(2, 1)
    except OSError:  # A windowed program has no stderr.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.stdout = sys.stderr


def _keep_from_forks(*pipes: IO[bytes]) -> None:
    """A forked worker that held the pipes open would hide a crash of this process from the parent."""
    descriptors = [pipe.fileno() for pipe in pipes]

    def let_go() -> None:
        nothing = os.open(os.devnull, os.O_RDWR)
        for descriptor in descriptors:
            os.dup2(nothing, descriptor, inheritable=False)

    if sys.platform != "win32":
        os.register_at_fork(after_in_child=let_go)


def _listen(from_parent: IO[bytes], calls: queue.SimpleQueue[tuple[Method, Request]]) -> None:
    """Has a thread of its own, so that the parent's end is noticed during a call too."""
    try:
        while True:
            calls.put(pickle.load(from_parent))
    finally:
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(os.getpid(), signal.SIGKILL)  # This process leads the group of all that it has started.
        os._exit(0)
