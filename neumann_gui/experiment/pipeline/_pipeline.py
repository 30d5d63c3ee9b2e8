"""Settings → source → noise → methods → tidying → metrics, each stage cached on its own inputs."""

import math
import threading
import weakref
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from neumann_gui import core
from neumann_gui._shared.cache import Cache
from neumann_gui.core.methods import estimates_of, run_together
from neumann_gui.core.methods.description import Estimate, Request
from neumann_gui.core.methods.own import OwnFailure, OwnMethod
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Settings, Setup, Tile
from neumann_gui.experiment.sources import SETS_OF_TRACES, DataSet, Scene, scene_of, source_of
from neumann_gui.experiment.tiles import OwnCode

from ._assumptions import Assumptions
from ._checks import Checks, FocusCheck, checked_focus, focus_key, without_noise
from ._finishing import finished
from ._kept_frames import KeptFrames
from ._noise import with_noise
from ._recipes import Recipe, RecipeKey, recipe_of
from ._results import Outcome, Results, State, TileResult

# The cache holds this much, besides the present images and traces.
_CACHE_BYTES = 32 * 2**20
_SECONDS_BETWEEN_LOOKS = 0.02
# For the progress bar: how much longer than the others the first data take, as they may have to be simulated; and a
# slow method than all quick ones together.
_FIRST_DATA_WEIGHT = 8
_SLOW_METHOD_WEIGHT = 3

# What a slow method has given so far, for a caller that does not want to wait for it.
Interim = Callable[[Recipe], Outcome]


class _DataNeed(NamedTuple):
    """One set of data that a method reads. Methods with equal needs get the same object."""

    kind: Kind
    samples: int
    assumptions: Assumptions


class Pipeline:
    """Safe to use from several threads. Call `own_code.stop()` when done, if users' methods may have run."""

    def __init__(self, cache: Cache | None = None, own_code: OwnCode | None = None) -> None:
        self.cache = cache or Cache(_CACHE_BYTES)
        self.own_code = own_code or OwnCode()
        self._kept_frames = KeptFrames()
        self._slow_locks: weakref.WeakValueDictionary[RecipeKey, threading.Semaphore] = weakref.WeakValueDictionary()

    def run(
        self,
        settings: Settings,
        progress: core.Progress | None = None,
        *,
        is_preview: bool = False,
        interim: Interim | None = None,
        checks: bool = True,
    ) -> Results:
        """Without `interim`, every method runs to its end. With it, the slow ones are left to the caller.

        Without `checks`, the tiles get only those checks that are in the cache. `check` makes the others.
        """
        progress = progress or core.Progress()
        tiles_by_setup: dict[Setup, list[Tile]] = {settings.setup: []}
        for tile in settings.tiles:
            tiles_by_setup.setdefault(tile.pinned or settings.setup, []).append(tile)
        scenes = {setup: self.scene(setup, progress.part(0, 0, "Drawing the phantom")) for setup in tiles_by_setup}
        main_scene = scenes[settings.setup]
        self._size_cache(main_scene, len(settings.tiles), is_preview)

        results: dict[Tile, TileResult] = {}
        steps = progress.split([1] * len(tiles_by_setup))
        for (setup, tiles), step in zip(tiles_by_setup.items(), steps, strict=True):
            recipes = [recipe_of(tile, scenes[setup], self.own_code) for tile in tiles]
            outcomes = self._outcomes(recipes, interim, step.part(0, 0.9))
            tile_results = finished(recipes, outcomes, self.cache, step.part(0.9, 1))
            results.update(zip(tiles, tile_results, strict=True))
        unchecked = Results(settings, main_scene, tuple(results[tile] for tile in settings.tiles))
        return self.check(unchecked, progress.part(1, 1, "Checking") if checks else None)

    def check(self, results: Results, progress: core.Progress | None) -> Results:
        """The results with what their data say of them. With no `progress`, nothing is computed."""
        plots_agreement = results.settings.display.show_agreement
        tiles = [replace(tile, checks=self._checks(tile.recipe, plots_agreement, progress)) for tile in results.tiles]
        return replace(results, tiles=tuple(tiles))

    def _checks(self, recipe: Recipe, plots_agreement: bool, progress: core.Progress | None) -> Checks:
        checks = Checks()
        if recipe.problem or not recipe.kinds:
            return checks
        if plots_agreement or not recipe.scene.source.is_adjustable:
            focus = self._focus_check(recipe, progress)
            checks = Checks(focus, is_pending=focus is None)
        if noiseless := without_noise(recipe):
            outcome = self.cache.peek(noiseless.key)
            if outcome is None and progress:
                (outcome,) = self._run_quick([noiseless], progress).values()
            if outcome is None:
                return replace(checks, is_pending=True)
            return replace(checks, noiseless=outcome.image)
        return checks

    def _focus_check(self, recipe: Recipe, progress: core.Progress | None) -> FocusCheck | None:
        key = focus_key(recipe)
        check: FocusCheck | None = self.cache.peek(key)
        if check is None and progress:
            scene = recipe.scene
            data = self.noisy(scene, recipe.kinds[0], progress, recipe.case.acquisition)
            # A simulation's speed is known, so only a recording's is searched.
            check = checked_focus(data, scene.grid, progress, searches=not scene.source.is_adjustable)
            self.cache.put(key, check)
        return check

    def _size_cache(self, scene: Scene, tile_count: int, is_preview: bool) -> None:
        # Each tile has a raw and a tidied image, and the phantom is kept with and without its last mark.
        image_bytes = 8 * math.prod(scene.grid.shape) * (2 * tile_count + 2)
        capacity = _CACHE_BYTES + SETS_OF_TRACES * scene.geometry.trace_bytes + image_bytes
        if is_preview:  # It must not push out the full-size data, which are needed again when the drag ends.
            capacity = max(capacity, self.cache.capacity)
        self.cache.capacity = capacity

    def kept_frames(self, key: Hashable) -> KeptFrames:
        """The frames that are kept under this key. Those of any other key are let go."""
        kept = self._kept_frames
        if kept.key != key:
            kept = KeptFrames(key)
            self._kept_frames = kept
        return kept

    def scene(self, setup: Setup, progress: core.Progress) -> Scene:
        return scene_of(source_of(setup), self.cache, progress)

    def clean(self, scene: Scene, kind: Kind, progress: core.Progress) -> core.Measurement:
        """The data before noise is added."""
        return self.cache.call(DataSet.compute, scene.source.data_set(kind), progress)

    def noisy(
        self, scene: Scene, kind: Kind, progress: core.Progress, acquisition: core.Acquisition | None = None
    ) -> core.Measurement:
        """The data with noise, cut to the samples of `acquisition`, which spares the noise on the rest."""
        acquisition = acquisition or scene.geometry.acquisition
        clean = self.clean(scene, kind, progress.part(0, 0.9))
        data = replace(clean, values=clean.values[:, : acquisition.samples], acquisition=acquisition)
        noise = scene.source.noise(kind)
        if noise is None:
            return data
        return with_noise(data, scene.source.data_set(kind), noise, self.cache, progress.part(0.9, 1))

    def requests(self, recipes: Sequence[Recipe], progress: core.Progress) -> list[Request]:
        """What the methods of one scene work on. Equal data are one object, which lets methods share their work."""
        acquisitions: dict[tuple[int, Assumptions], core.Acquisition] = {}
        needs_by_recipe: list[list[_DataNeed]] = []
        for recipe in recipes:
            acquisition = recipe.acquisition
            acquisitions[acquisition.samples, recipe.assumptions] = acquisition
            needs_by_recipe.append([_DataNeed(kind, acquisition.samples, recipe.assumptions) for kind in recipe.kinds])

        distinct_needs = list(dict.fromkeys(need for needs in needs_by_recipe for need in needs))
        steps = progress.split([_FIRST_DATA_WEIGHT] + [1] * (len(distinct_needs) - 1))
        data: dict[_DataNeed, core.Measurement] = {}
        for need in distinct_needs:
            data[need] = self.noisy(
                recipes[0].scene, need.kind, next(steps), acquisitions[need.samples, need.assumptions]
            )

        return [
            Request(tuple(data[need] for need in needs), recipe.scene.grid, recipe.options)
            for recipe, needs in zip(recipes, needs_by_recipe, strict=True)
        ]

    def _outcomes(self, recipes: Sequence[Recipe], interim: Interim | None, progress: core.Progress) -> list[Outcome]:
        runnable = {recipe.key: recipe for recipe in recipes if not recipe.problem}
        outcomes: dict[RecipeKey, Outcome] = {}
        quick: list[Recipe] = []
        slow: list[Recipe] = []
        for key, recipe in runnable.items():
            if cached := self.cache.peek(key):
                outcomes[key] = cached
            elif recipe.method.is_quick:
                quick.append(recipe)
            else:
                slow.append(recipe)

        slow_weight = 0 if interim else _SLOW_METHOD_WEIGHT
        steps = progress.split([1] + [slow_weight] * len(slow))
        outcomes.update(self._run_quick(quick, next(steps)))
        for recipe in slow:
            if interim:
                outcomes[recipe.key] = interim(recipe)
            else:
                outcomes[recipe.key] = self._final_outcome(recipe, next(steps))
        return [
            Outcome(State.FINAL, problem=recipe.problem) if recipe.problem else outcomes[recipe.key]
            for recipe in recipes
        ]

    def _run_quick(self, recipes: Sequence[Recipe], progress: core.Progress) -> dict[RecipeKey, Outcome]:
        if not recipes:
            return {}
        requests = self.requests(recipes, progress.part(0, 0.6))
        runs = [(recipe.method, request) for recipe, request in zip(recipes, requests, strict=True)]
        estimates = run_together(runs, recipes[0].scene.grid, progress.part(0.6, 1, "Reconstructing"))
        outcomes = {}
        for recipe, estimate in zip(recipes, estimates, strict=True):
            outcomes[recipe.key] = Outcome(State.FINAL, estimate.image * recipe.factor, estimate.status)
            self.cache.put(recipe.key, outcomes[recipe.key])
        return outcomes

    def _final_outcome(self, recipe: Recipe, progress: core.Progress) -> Outcome:
        last = Outcome(State.WAITING)
        for outcome in self.run_slow(recipe, progress):
            last = outcome
        return last

    def run_slow(self, recipe: Recipe, progress: core.Progress) -> Generator[Outcome, None, None]:
        """Yields each image on the way, and the final outcome last. A failure is that outcome's `problem`."""
        # An export that needs what the window is computing waits for it, and does not compute it again.
        lock = self._slow_locks.setdefault(recipe.key, threading.Semaphore())
        while not lock.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            progress.check()
        try:
            outcome = self.cache.peek(recipe.key)
            if outcome is None:
                outcome = yield from self._improve(recipe, progress.part(0, 1, recipe.method.title))
                if not outcome.problem:  # Its cause may pass, as a lack of memory does.
                    self.cache.put(recipe.key, outcome)
            yield outcome
        finally:
            lock.release()

    def _improve(self, recipe: Recipe, progress: core.Progress) -> Generator[Outcome, None, Outcome]:
        """Yields each image on the way, and returns the final outcome."""
        outcome = Outcome(State.WAITING)
        try:
            for estimate in self._estimates(recipe, progress):
                outcome = Outcome(State.IMPROVING, estimate.image * recipe.factor, estimate.status, fit=estimate.fit)
                yield outcome
        except (OwnFailure, ValueError) as error:
            return Outcome(State.FINAL, problem=str(error))
        return replace(outcome, state=State.FINAL)

    def _estimates(self, recipe: Recipe, progress: core.Progress) -> Iterator[Estimate]:
        (request,) = self.requests([recipe], progress.part(0, 0))
        if isinstance(recipe.method, OwnMethod):
            progress.report(0)
            sandbox = self.own_code.sandbox(recipe.method, recipe.text)
            return sandbox.estimates(recipe.method, request, progress)
        return estimates_of(recipe.method, request, progress)
