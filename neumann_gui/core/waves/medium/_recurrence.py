"""The Chebyshev recurrence on a wave grid, upward from an image or downward from the detectors.

Upward, term k is Tₖ(X) f with X = 1 − 2L/Λ². Downward runs Clenshaw's recurrence, which is the transpose of that.
"""

import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._kernels import BAND, Points, Steps, advance, new_counters
from ._wave_grid import WaveGrid, aligned_zeros

# Steps are taken in batches of about this many nodes, some 20 ms. Cancel and other jobs get their turn between those.
_NODES_PER_BATCH = 30_000_000
# Reading a point takes as long as stepping this many nodes.
_NODES_PER_POINT = 80
_SNAPSHOT_NODES_PER_BATCH = 6_000_000
# Seconds for which a thread sleeps when it is held up. It wakes on a free core, if there is one.
_FIRST_PAUSE = 1e-3
_NO_WINDOW = (slice(0, 0), slice(0, 0))


class Batch(NamedTuple):
    """What some steps gave. Their `terms` are those that they started from, in the order of the steps."""

    terms: Array
    # [step, point, channel]
    at_points: Array
    # [step, row, column]
    snapshots: Array


class Recurrence:
    """One run on a grid. It keeps snapshots of the part `window` of each term."""

    def __init__(self, grid: WaveGrid, points: Points, window: tuple[slice, slice] = _NO_WINDOW) -> None:
        self._grid = grid
        self._points = points
        self._window = window
        # Even terms lie in the first field, and odd ones in the second.
        self.fields = aligned_zeros((2, *grid.shape))
        self._window_shape = self.fields[0][window].shape

        work = self.fields[0].size + _NODES_PER_POINT * len(points.rows)
        snapshot_size = max(1, self.fields[0][window].size)
        self._steps_per_batch = max(1, min(_NODES_PER_BATCH // work, _SNAPSHOT_NODES_PER_BATCH // snapshot_size))

    def upward(self, progress: Progress) -> Iterator[Batch]:
        """All terms, from the term 0 that has been put into `fields[0]`."""
        yield self._read(range(1), progress)
        self.fields[1] /= 2  # T₁ = X, where all later terms have 2X.
        for terms in self._batches(range(1, self._grid.terms), progress):
            yield self._read(terms, progress)

    def downward(self, sources: Callable[[Array], Array], lowest: int, progress: Progress) -> Iterator[Batch]:
        """All terms down to `lowest`. `sources(terms)` gives the [term, point, channel] that are added to them."""
        for terms in self._batches(range(self._grid.terms, lowest, -1), progress):
            yield self._advance(terms, sources(np.array(terms) - 1), progress)

    def transposed(self, sources: Callable[[Array], Array], progress: Progress) -> Array:
        """The transpose of `upward`: the sum over k of Tₖ(X)ᵀ applied to the sources of term k."""
        for _ in self.downward(sources, 1, progress):
            pass
        # The last step has X in place of 2X. So everything else in it is doubled, and the result halved.
        self.fields[0] *= 2
        self._advance(range(1, 0, -1), 2 * sources(np.array([0])), progress)
        # X is symmetric but for the gains, which the kernel has multiplied the sources by.
        return np.asarray(self.fields[0] / (2 * self._grid.medium.gains))

    def _batches(self, terms: range, progress: Progress) -> Iterator[range]:
        for part in parallel.chunks(len(terms), self._steps_per_batch):
            yield terms[part]
            progress.report(part.stop / len(terms))

    def _read(self, terms: range, progress: Progress) -> Batch:
        return self._advance(terms, np.empty((len(terms), len(self._points.rows), 2), np.float32), progress)

    def _advance(self, terms: range, at_points: Array, progress: Progress) -> Batch:
        progress.check()
        rows, columns = self._window
        snapshots = np.empty((len(terms), *self._window_shape), np.float32)
        steps = Steps(terms.start, terms.step, at_points, snapshots, rows.start, columns.start)
        counters = new_counters(len(self._grid.rows))
        all_taken = threading.Event()

        def work(_: int) -> None:
            pause = _FIRST_PAUSE
            while not advance(self.fields, self._grid.medium, self._points, steps, counters):
                all_taken.wait(pause)
                pause *= 8  # If no core is free, each try only gets in the way.
            all_taken.set()

        # A thread needs a few bands to itself, or it would mostly wait for its neighbours.
        threads = min(parallel.CORES, max(1, len(self._grid.rows) // (3 * BAND)))
        parallel.run(work, range(threads), Progress())
        return Batch(np.array(terms), at_points, snapshots)
