"""Settings → source → noise → methods → tidying → metrics, each stage cached on its own inputs."""

import math
import threading
import weakref
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from neumann_gui import core
from neumann_gui._shared.cache import Cache
from neumann_gui.core.methods import estimates_of, run_together
from neumann_gui.core.methods.description import Estimate, Request
from neumann_gui.core.methods.own import OwnFailure, OwnMethod
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Settings, Setup, Tile
from neumann_gui.experiment.sources import SETS_OF_TRACES, Scene, scene_of, source_of
from neumann_gui.experiment.tiles import OwnCode

from ._finishing import finished
from ._recipes import Recipe, recipe_of
from ._results import Outcome, Results, State, TileResult

# The cache holds this much, besides the present images and traces.
_CACHE_BYTES = 32 * 2**20
_SECONDS_BETWEEN_LOOKS = 0.02

# What a slow method has given so far, for a caller that does not want to wait for it.
Interim = Callable[[Recipe], Outcome]


class Pipeline:
    """Safe to use from several threads. Call `own_code.stop()` when done, if users' methods may have run."""

    def __init__(self, cache: Cache | None = None) -> None:
        self.cache = cache or Cache(_CACHE_BYTES)
        self.own_code = OwnCode()
        self._turns: weakref.WeakValueDictionary[Hashable, threading.Semaphore] = weakref.WeakValueDictionary()

    def run(
        self,
        settings: Settings,
        progress: core.Progress | None = None,
        *,
        is_preview: bool = False,
        interim: Interim | None = None,
    ) -> Results:
        """Without `interim`, every method runs to its end. With it, the slow ones are left to the caller."""
        progress = progress or core.Progress()
        groups: dict[Setup, list[Tile]] = {settings.setup: []}
        for tile in settings.tiles:
            groups.setdefault(tile.pinned or settings.setup, []).append(tile)
        scenes = {setup: self.scene(setup, progress.part(0, 0, "Drawing the phantom")) for setup in groups}
        geometry = scenes[settings.setup].geometry
        images = 8 * math.prod(geometry.grid.shape) * (2 * len(settings.tiles) + 2)
        wanted = _CACHE_BYTES + SETS_OF_TRACES * geometry.trace_bytes + images
        # A preview must not push out the full-size data that are needed again when the drag ends.
        self.cache.capacity = max(wanted, self.cache.capacity if is_preview else 0)
        done: dict[Tile, TileResult] = {}
        for (setup, tiles), part in zip(groups.items(), progress.split([1] * len(groups)), strict=True):
            recipes = [recipe_of(tile, scenes[setup], self.own_code) for tile in tiles]
            outcomes = self._outcomes(recipes, interim, part.part(0, 0.9))
            done.update(zip(tiles, finished(recipes, outcomes, self.cache, part.part(0.9, 1)), strict=True))
        return Results(settings, scenes[settings.setup], tuple(done[tile] for tile in settings.tiles))

    def scene(self, setup: Setup, progress: core.Progress) -> Scene:
        return scene_of(source_of(setup), self.cache, progress)

    def clean(self, scene: Scene, kind: Kind, progress: core.Progress) -> core.Measurement:
        """The data before noise is added."""
        make = partial(scene.source.clean, kind, scene.geometry, scene.truth, self.cache, progress)
        return self.cache.get(("clean", scene.source.data_key(kind)), make)

    def noisy(
        self, scene: Scene, kind: Kind, progress: core.Progress, acquisition: core.Acquisition | None = None
    ) -> core.Measurement:
        """The data with noise, cut to the samples of `acquisition`, which spares the noise on the rest."""
        clean, noise = self.clean(scene, kind, progress.part(0, 0.9)), scene.source.noise(kind)
        acquisition = acquisition or scene.geometry.acquisition
        data = replace(clean, values=clean.values[:, : acquisition.samples], acquisition=acquisition)
        if noise is None:
            return data
        shape, is_snr = data.values.shape, noise.snr_db is not None
        yardstick = self.cache.get(("size", scene.source.data_key(kind), is_snr), lambda: noise.yardstick(clean))
        draws = self.cache.get(("noise", shape, noise.seed), lambda: noise.draws(shape, progress.part(0.9, 1)))
        return noise.added_to(data, yardstick, draws)

    def requests(self, recipes: Sequence[Recipe], progress: core.Progress) -> list[Request]:
        """For recipes of one scene. Equal data are one object, which is how methods come to share their work."""
        cuts = [recipe.acquisition for recipe in recipes]
        acquisitions = {(cut.samples, cut.spreading): cut for cut in cuts}
        needs = [
            [(kind, (cut.samples, cut.spreading)) for kind in recipe.kinds]
            for recipe, cut in zip(recipes, cuts, strict=True)
        ]
        wanted = list(dict.fromkeys(need for its in needs for need in its))
        steps = progress.split([8] + [1] * (len(wanted) - 1))  # The first may have to simulate.
        data = {
            (kind, cut): self.noisy(recipes[0].scene, kind, step, acquisitions[cut])
            for (kind, cut), step in zip(wanted, steps, strict=False)
        }
        return [
            Request(tuple(data[need] for need in its), recipe.scene.grid, recipe.options)
            for recipe, its in zip(recipes, needs, strict=True)
        ]

    def _outcomes(self, recipes: Sequence[Recipe], interim: Interim | None, progress: core.Progress) -> list[Outcome]:
        sound = {recipe.key: recipe for recipe in recipes if not recipe.problem}
        known = {key: self.cache.peek(("outcome", key)) for key in sound}
        quick = [sound[key] for key, outcome in known.items() if outcome is None and sound[key].method.is_quick]
        slow = [sound[key] for key, outcome in known.items() if outcome is None and not sound[key].method.is_quick]
        steps = progress.split([1] + [0 if interim else 3] * len(slow))
        known.update(zip((recipe.key for recipe in quick), self._run_quick(quick, next(steps)), strict=True))
        for recipe in slow:
            known[recipe.key] = interim(recipe) if interim else deque(self.run_slow(recipe, next(steps)), 1).pop()
        return [Outcome(State.FINAL, problem=r.problem) if r.problem else known[r.key] for r in recipes]

    def _run_quick(self, recipes: Sequence[Recipe], progress: core.Progress) -> list[Outcome]:
        if not recipes:
            return []
        requests = self.requests(recipes, progress.part(0, 0.6))
        runs = [(recipe.method, request) for recipe, request in zip(recipes, requests, strict=True)]
        estimates = run_together(runs, recipes[0].scene.grid, progress.part(0.6, 1, "Reconstructing"))
        outcomes = []
        for recipe, estimate in zip(recipes, estimates, strict=True):
            outcomes.append(Outcome(State.FINAL, estimate.image * recipe.factor, estimate.status))
            self.cache.put(("outcome", recipe.key), outcomes[-1])
        return outcomes

    def run_slow(self, recipe: Recipe, progress: core.Progress) -> Generator[Outcome, None, None]:
        """Each image on the way, and the final outcome last. A failure is that outcome's `problem`."""
        # An export that needs what the window is computing waits for it, and does not compute it again.
        turn = self._turns.setdefault(recipe.key, threading.Semaphore())
        while not turn.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            progress.check()
        try:
            if (outcome := self.cache.peek(("outcome", recipe.key))) is None:
                try:
                    for estimate in self._estimates(recipe, progress.part(0, 1, recipe.method.title)):
                        outcome = Outcome(State.IMPROVING, estimate.image * recipe.factor, estimate.status)
                        yield outcome
                    outcome = replace(outcome, state=State.FINAL)
                except (OwnFailure, ValueError) as error:
                    outcome = Outcome(State.FINAL, problem=str(error))
                self.cache.put(("outcome", recipe.key), outcome)
            yield outcome
        finally:
            turn.release()

    def _estimates(self, recipe: Recipe, progress: core.Progress) -> Iterator[Estimate]:
        (request,) = self.requests([recipe], progress.part(0, 0))
        if isinstance(recipe.method, OwnMethod):
            progress.report(0)
            return self.own_code.sandbox(recipe.method, recipe.text).estimates(recipe.method, request, progress)
        return estimates_of(recipe.method, request, progress)
