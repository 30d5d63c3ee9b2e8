"""Running users' code so that it can fail or never end without harm to the program."""

import queue
import threading
from collections.abc import Iterator
from dataclasses import dataclass

from neumann_gui._shared.progress import Progress
from neumann_gui.core.methods.description import Estimate, Method, Request

from ._failures import explain_failure

_SECONDS_BETWEEN_LOOKS = 0.02
# A call that nobody waits for any more may end by itself for this long, which spares starting its process anew.
_SECONDS_OF_GRACE = 1.5


class OwnFailure(Exception):
    """A user's code failed. The message has the file and the line."""


@dataclass(frozen=True)
class End:
    """The last reply to a call. `failure` is empty if the call went well."""

    failure: str = ""


Reply = Estimate | End


def replies_of(method: Method, request: Request, progress: Progress) -> Iterator[Reply]:
    try:
        yield from method.run(request, {}, progress)
    except GeneratorExit:
        raise
    except BaseException as error:  # A call of sys.exit() must not end the program either.
        yield End(explain_failure(error))
    else:
        yield End()


class Sandbox:
    """Runs one call at a time, on a thread that can be left behind. For functions that only this process has."""

    def __init__(self) -> None:
        self._running = threading.Lock()

    def estimates(self, method: Method, request: Request, progress: Progress) -> Iterator[Estimate]:
        """Raises `OwnFailure` for whatever goes wrong, and `Cancelled` at once when `progress` is cancelled."""
        while not self._running.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            progress.check()
        replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        has_ended = threading.Event()

        def call() -> None:
            try:
                for reply in self._call(method, request, progress):
                    replies.put(reply)
            finally:
                has_ended.set()
                self._running.release()

        threading.Thread(target=call, name="neumann-own-method", daemon=True).start()
        try:
            reply = _next_reply(replies, progress)
            while isinstance(reply, Estimate):
                yield reply
                reply = _next_reply(replies, progress)
        except BaseException:  # The caller has cancelled, or wants no further estimates.
            self._stop_unless_soon(has_ended)
            raise
        progress.check()
        if reply.failure:
            raise OwnFailure(reply.failure)

    def _stop_unless_soon(self, has_ended: threading.Event) -> None:
        def stop_if_running() -> None:
            if not has_ended.wait(_SECONDS_OF_GRACE):
                self.stop()

        threading.Thread(target=stop_if_running, name="neumann-own-method-grace", daemon=True).start()

    def _call(self, method: Method, request: Request, progress: Progress) -> Iterator[Reply]:
        return replies_of(method, request, progress)

    @property
    def is_outdated(self) -> bool:
        """Whether a module of the user's that the code has imported has been saved since."""
        return False

    def stop(self) -> None:
        """A thread cannot be stopped. As a daemon, it does not keep the program from ending."""


def _next_reply(replies: queue.SimpleQueue[Reply], progress: Progress) -> Reply:
    while True:
        progress.check()
        try:
            return replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
        except queue.Empty:
            continue
