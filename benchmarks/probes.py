"""How a call of the core behaves while it runs: its answer to Cancel, and its memory."""

import threading
import time
import tracemalloc
from collections.abc import Callable, Iterable
from contextlib import suppress

from neumann_gui import core


def longest_cancel(work: Callable[[core.Progress], object], moments: Iterable[float]) -> float:
    """The longest wait after Cancel, which comes at each of these times after the start, in s."""

    def run(progress: core.Progress) -> None:
        with suppress(core.Cancelled):
            work(progress)

    waits = []
    for moment in moments:
        progress = core.Progress()
        thread = threading.Thread(target=run, args=[progress])
        thread.start()
        time.sleep(moment)
        start = time.perf_counter()
        progress.cancel()
        thread.join()
        waits.append(time.perf_counter() - start)
    return max(waits)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6
