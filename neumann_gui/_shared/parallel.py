"""Work shared among all cores.

A plain thread pool over kernels that release the GIL: numba's own parallel layer aborts when two
threads use it at once.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from .progress import Progress

Item = TypeVar("Item")
Product = TypeVar("Product")


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


CORES = _usable_cores()


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One pool per process, since a forked child inherits the pool but not its threads."""
    return ThreadPoolExecutor(CORES, thread_name_prefix="neumann-core")


def _submit(work: Callable[[Item], Product], item: Item) -> Future[Product]:
    try:
        return _pool(os.getpid()).submit(work, item)
    except RuntimeError:  # Python shuts all pools when the main thread ends, though other threads may go on.
        done: Future[Product] = Future()
        done.set_result(work(item))
        return done


class _SerialBlas:
    """Keeps BLAS to one thread while any pool work runs; its idle threads would spin on our cores.

    The first thread to enter sets the limit, and the last to leave lifts it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._libraries: Any = None
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._set_limit()
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._lift_limit()

    def _set_limit(self) -> None:
        if self._libraries is None:
            from threadpoolctl import ThreadpoolController

            self._libraries = ThreadpoolController().select(user_api="blas")
        self._limit = self._libraries.limit(limits=1)
        self._give_up_control()

    def _lift_limit(self) -> None:
        self._limit.restore_original_limits()
        self._give_up_control()

    def _give_up_control(self) -> None:
        """Let the next change of the limit come from any thread.

        threadpoolctl 3.8 obeys only the thread that first changed OpenBLAS's limit, until that thread leaves a `with`
        block of limits or ends. To Python a QThread never ends. So leave a block here that changes nothing.
        """
        with self._libraries.limit(limits=None):
            pass


serial_blas = _SerialBlas()


def chunks(count: int, size: int) -> list[slice]:
    """Consecutive slices of `size` items that cover `count` items. The last may be shorter."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def each(work: Callable[[Item], Product], items: Sequence[Item], progress: Progress) -> Iterator[Product]:
    """Yield `work(item)` for all items. They come in order, so that sums do not depend on the number of cores.

    `work` must not call `each` itself.
    """
    pending: deque[Future[Product]] = deque()
    # Only a few tasks are queued ahead, so that results do not pile up and other jobs get their turn.
    ahead = 2 * CORES
    progress.report(0.0)
    with serial_blas():
        try:
            pending.extend(_submit(work, item) for item in items[:ahead])
            for done in range(len(items)):
                outcome = pending.popleft().result()
                if done + ahead < len(items):
                    pending.append(_submit(work, items[done + ahead]))
                progress.report((done + 1) / len(items))
                yield outcome
        finally:
            for future in pending:
                future.cancel()
            # Tasks that have begun cannot be cancelled, and may still write to the caller's arrays.
            wait([future for future in pending if not future.cancelled()])


def run(work: Callable[[Item], Product], items: Sequence[Item], progress: Progress) -> list[Product]:
    """All results of `each`, as a list."""
    return list(each(work, items, progress))


def call_with_native_threads(work: Callable[[], Product]) -> Product:
    """The result of `work`, which calls a library that starts OpenMP threads of its own, as finufft does.

    GNU OpenMP ties its threads to the thread that called it. If that one forks, the child waits for ever for threads
    that it did not inherit. So the call is made on a thread of the pool, which a child makes anew.
    `work` must not call `each`.
    """
    return _submit(lambda _: work(), None).result()
