"""The runs of slow methods, each on a thread of its own, so that no other tile waits for them."""

import math
import time
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import resample
from neumann_gui.experiment.pipeline import Outcome, Pipeline, Recipe, Results, State

from ._job_thread import JobThread, describe

# Each picture costs the window some 30 ms, which the run would rather have.
_SECONDS_BETWEEN_PICTURES = 0.12


def _lineage(recipe: Recipe) -> Hashable:
    """What stays the same about a tile while its settings and options change."""
    tile = recipe.tile
    return tile.formula, tile.file, tile.data, tile.pinned


@dataclass(eq=False)
class _Run:
    recipe: Recipe
    thread: JobThread
    outcome: Outcome = Outcome(State.WAITING)  # noqa: RUF009

    @property
    def is_going(self) -> bool:
        return self.outcome.state in (State.WAITING, State.IMPROVING)


class SlowTiles(QObject):
    """All but `interim` belongs to the GUI thread."""

    # A run has something new to show.
    advanced = Signal()

    def __init__(self, pipeline: Pipeline, new_thread: Callable[[], JobThread], parent: QObject) -> None:
        super().__init__(parent)
        self._pipeline, self._new_thread = pipeline, new_thread
        self._threads: list[JobThread] = []
        self._runs: dict[Hashable, _Run] = {}
        self._last_images: dict[Hashable, tuple[Array, core.Grid]] = {}

    def interim(self, recipe: Recipe) -> Outcome:
        """What the recipe's run has given, or else the tile's last image as a stand-in."""
        run, last = self._runs.get(recipe.key), self._last_images.get(_lineage(recipe))
        outcome = run.outcome if run else Outcome(State.WAITING)
        if outcome.image is None and not outcome.problem and last:
            return replace(outcome, image=resample(*last, recipe.scene.grid), is_stand_in=True)
        return outcome

    def follow(self, results: Results, *, in_drag: bool) -> None:
        """Start the runs that these results wait for, and end those that they have no use for."""
        slow = [tile for tile in results.tiles if not tile.recipe.method.is_quick and not tile.recipe.problem]
        wanted, lineages = {tile.recipe.key for tile in slow}, {_lineage(tile.recipe) for tile in slow}
        lingering = set()
        for key, run in list(self._runs.items()):
            if key in wanted:
                continue
            # In a drag each run may give its first picture before the next begins, or none would ever show.
            if in_drag and run.outcome.state is State.WAITING and _lineage(run.recipe) in lineages:
                lingering.add(_lineage(run.recipe))
            else:
                self._end(self._runs.pop(key))
        for tile in slow:
            is_due = tile.outcome.state is not State.FINAL and tile.recipe.key not in self._runs
            if is_due and _lineage(tile.recipe) not in lingering:
                self._start(tile.recipe)
        self._last_images = {each: last for each, last in self._last_images.items() if each in lineages}

    def stop(self) -> bool:
        """End all runs and keep what they have given. False if none was going."""
        going = [run for run in self._runs.values() if run.is_going]
        for run in going:
            self._end(run)
        return bool(going)

    def resume(self) -> None:
        for run in list(self._runs.values()):
            if run.outcome.state is State.STOPPED:
                self._start(run.recipe)
        self.advanced.emit()

    @staticmethod
    def _end(run: _Run) -> None:
        if run.is_going:
            run.outcome = replace(run.outcome, state=State.STOPPED)
            run.thread.cancel()

    def _start(self, recipe: Recipe) -> None:
        if not (idle := [thread for thread in self._threads if not thread.is_busy]):
            idle = [self._new_thread()]
            self._threads += idle
        run = self._runs[recipe.key] = _Run(recipe, idle[0])

        def work(progress: core.Progress) -> Outcome:
            shown_at = -math.inf
            with closing(self._pipeline.run_slow(recipe, progress)) as outcomes:
                for outcome in outcomes:
                    if outcome.state is State.IMPROVING and time.monotonic() - shown_at > _SECONDS_BETWEEN_PICTURES:
                        shown_at = time.monotonic()
                        run.thread.post(partial(self._take, run, outcome))
            return outcome

        def fail(error: Exception) -> None:
            self._take(run, Outcome(State.FINAL, problem=describe(error)))

        run.thread.submit(work, partial(self._take, run), fail)

    def _take(self, run: _Run, outcome: Outcome) -> None:
        if run.is_going:
            run.outcome = outcome
            if outcome.image is not None:
                self._last_images[_lineage(run.recipe)] = (outcome.image, run.recipe.scene.grid)
            self.advanced.emit()
