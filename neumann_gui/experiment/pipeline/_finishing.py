"""From a method's image to what its tile shows: tidied, measured, and subtracted if it shows an error."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.experiment.settings import Stored
from neumann_gui.experiment.sources import Source

from ._recipes import Recipe, RecipeKey, Tidying
from ._results import Outcome, State, TileResult


class _Tidied(NamedTuple):
    image: Array
    metrics: core.Metrics | None


class _TidiedKey(NamedTuple):
    recipe: RecipeKey
    tidying: Tidying
    # It gives the true image, which the metrics need.
    source: Source


class _PredictionInputs(NamedTuple):
    truth: Stored
    grid: core.Grid
    boundary: core.Boundary


def finished(
    recipes: Sequence[Recipe], outcomes: Sequence[Outcome], cache: Cache, progress: core.Progress
) -> list[TileResult]:
    def tidy_tile(index: int) -> _Tidied:
        return _cached_tidied(recipes[index], outcomes[index], cache, progress.part(0, 0, "Denoising"))

    all_tidied = parallel.run(tidy_tile, range(len(recipes)), progress.part(0, 0.5))
    results = []
    for recipe, outcome, tidied in zip(recipes, outcomes, all_tidied, strict=True):
        shown = tidied.image
        if outcome.image is not None:
            shown = _shown(recipe, tidied.image, cache, progress.part(0.5, 1))
        results.append(TileResult(recipe, outcome, shown, tidied.image, tidied.metrics))
    return results


def _cached_tidied(recipe: Recipe, outcome: Outcome, cache: Cache, progress: core.Progress) -> _Tidied:
    if outcome.state is not State.FINAL or outcome.image is None:
        return _tidied(recipe, outcome, progress)
    key = _TidiedKey(recipe.key, recipe.tidying, recipe.scene.source.for_scene())
    return cache.get(key, lambda: _tidied(recipe, outcome, progress))


def _tidied(recipe: Recipe, outcome: Outcome, progress: core.Progress) -> _Tidied:
    scene = recipe.scene
    if outcome.image is None:
        return _Tidied(np.zeros(scene.grid.shape), None)
    image = outcome.image
    if recipe.tidying.keywords:
        image = core.tidy(image, scene.grid, scene.inside, **recipe.tidying.keywords, progress=progress)
    if scene.truth is None or outcome.is_stand_in or not recipe.has_scale:
        return _Tidied(image, None)
    return _Tidied(image, core.compare(image, scene.truth, scene.inside))


def _shown(recipe: Recipe, image: Array, cache: Cache, progress: core.Progress) -> Array:
    scene = recipe.scene
    if recipe.tile.shows == "image" or scene.truth is None:
        return _as_displayed(recipe, image)
    if recipe.tile.shows == "error":
        return np.asarray((scene.truth - image) * scene.inside)
    inputs = _PredictionInputs(Stored(scene.truth), scene.grid, scene.geometry.boundary)
    return recipe.predicted_sign * cache.call(_predicted_error, inputs, progress.part(0, 1, "Evaluating K"))


def _predicted_error(inputs: _PredictionInputs, cache: Cache, progress: core.Progress) -> Array:
    return core.error_operator(inputs.truth.values, inputs.grid, inputs.boundary, progress=progress)


def _as_displayed(recipe: Recipe, image: Array) -> Array:
    if recipe.tile.envelope:
        image = core.envelope(image, recipe.depth_direction) * recipe.scene.inside
    if recipe.tile.decibels:
        image = core.decibels(image, recipe.tile.decibels)
    return image
