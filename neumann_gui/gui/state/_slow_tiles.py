"""The runs of slow methods, each on a thread of its own, so that no other tile waits for them."""

import math
import time
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import resample
from neumann_gui.experiment.pipeline import Outcome, Pipeline, Recipe, Results, State

from ._job_thread import JobThread, describe

# Each picture costs the window some 30 ms, which the run would rather have.
_SECONDS_BETWEEN_PICTURES = 0.12
# In a drag a run rests this long after its first picture. If the pointer moves on, the next preview then has all cores.
_REST_IN_DRAG = 0.25
_SECONDS_BETWEEN_LOOKS = 0.02


def _tile_identity(recipe: Recipe) -> Hashable:
    """What stays the same about a tile while its settings and options change."""
    tile = recipe.tile
    return tile.formula, tile.file, tile.data, tile.pinned


def _sleep(seconds: float, progress: core.Progress) -> None:
    """Raises `Cancelled` as soon as the progress is."""
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        progress.check()
        time.sleep(_SECONDS_BETWEEN_LOOKS)


class _LastImage(NamedTuple):
    values: Array
    grid: core.Grid


@dataclass(eq=False)
class _Run:
    """One slow method at work on one recipe, with its newest outcome."""

    recipe: Recipe
    thread: JobThread
    outcome: Outcome = Outcome(State.WAITING)  # noqa: RUF009

    @property
    def is_going(self) -> bool:
        return self.outcome.state in (State.WAITING, State.IMPROVING)


class SlowTiles(QObject):
    """Starts and ends the runs. Workers call `interim`; all other methods belong to the GUI thread."""

    # A run has something new to show.
    advanced = Signal()

    def __init__(self, pipeline: Pipeline, new_thread: Callable[[], JobThread], parent: QObject) -> None:
        super().__init__(parent)
        self._pipeline = pipeline
        self._new_thread = new_thread
        self._threads: list[JobThread] = []
        self._runs: dict[Hashable, _Run] = {}  # By the recipe's key.
        self._last_images: dict[Hashable, _LastImage] = {}  # By the tile's identity.

    def interim(self, recipe: Recipe) -> Outcome:
        """What the recipe's run has given, or else the tile's last image as a stand-in."""
        run = self._runs.get(recipe.key)
        last = self._last_images.get(_tile_identity(recipe))
        outcome = run.outcome if run else Outcome(State.WAITING)
        if outcome.image is None and not outcome.problem and last:
            stand_in = resample(last.values, last.grid, recipe.scene.grid)
            return replace(outcome, image=stand_in, is_stand_in=True)
        return outcome

    def follow(self, results: Results, *, in_drag: bool) -> None:
        """Start the runs that these results wait for, and end those that they have no use for."""
        slow_tiles = [tile for tile in results.tiles if not tile.recipe.method.is_quick and not tile.recipe.problem]
        recipes = [tile.recipe for tile in slow_tiles]
        occupied = self._end_outdated_runs(recipes, in_drag=in_drag)
        for tile in slow_tiles:
            needs_run = tile.outcome.state is not State.FINAL and tile.recipe.key not in self._runs
            if needs_run and _tile_identity(tile.recipe) not in occupied:
                self._start(tile.recipe, rest=_REST_IN_DRAG if in_drag else 0.0)
        identities = {_tile_identity(recipe) for recipe in recipes}
        self._last_images = {identity: last for identity, last in self._last_images.items() if identity in identities}

    def _end_outdated_runs(self, recipes: list[Recipe], *, in_drag: bool) -> set[Hashable]:
        """End the runs of other recipes than these. Returns the identities of the tiles whose old run goes on.

        In a drag each run may give its first picture before the next begins, or none would ever show.
        """
        wanted_keys = {recipe.key for recipe in recipes}
        identities = {_tile_identity(recipe) for recipe in recipes}
        occupied = set()
        for key, run in list(self._runs.items()):
            if key in wanted_keys:
                continue
            identity = _tile_identity(run.recipe)
            if in_drag and run.outcome.state is State.WAITING and identity in identities:
                occupied.add(identity)
            else:
                self._end(self._runs.pop(key))
        return occupied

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

    def _idle_thread(self) -> JobThread:
        for thread in self._threads:
            if not thread.is_busy:
                return thread
        thread = self._new_thread()
        self._threads.append(thread)
        return thread

    def _start(self, recipe: Recipe, rest: float = 0.0) -> None:
        run = _Run(recipe, self._idle_thread())
        self._runs[recipe.key] = run

        def work(progress: core.Progress) -> Outcome:
            shown_at = -math.inf
            with closing(self._pipeline.run_slow(recipe, progress)) as outcomes:
                for outcome in outcomes:
                    if outcome.state is State.IMPROVING and time.monotonic() - shown_at > _SECONDS_BETWEEN_PICTURES:
                        is_first = shown_at == -math.inf
                        shown_at = time.monotonic()
                        run.thread.post(partial(self._take, run, outcome))
                        if is_first:
                            _sleep(rest, progress)
            return outcome

        def fail(error: Exception) -> None:
            self._take(run, Outcome(State.FINAL, problem=describe(error)))

        run.thread.submit(work, partial(self._take, run), fail)

    def _take(self, run: _Run, outcome: Outcome) -> None:
        if run.is_going:
            run.outcome = outcome
            if outcome.image is not None:
                self._last_images[_tile_identity(run.recipe)] = _LastImage(outcome.image, run.recipe.scene.grid)
            self.advanced.emit()
