"""From a method's image to what its tile shows: tidied, measured, and subtracted if it shows an error."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from neumann_gui import core
from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache

from ._recipes import Recipe
from ._results import Outcome, State, TileResult


def finished(
    recipes: Sequence[Recipe], outcomes: Sequence[Outcome], cache: Cache, progress: core.Progress
) -> list[TileResult]:
    def tidied(item: tuple[Recipe, Outcome]) -> tuple[Array, core.Metrics | None]:
        recipe, outcome = item
        compute = partial(_tidied, recipe, outcome, progress.part(0, 0, "Denoising"))
        if outcome.state is not State.FINAL or outcome.image is None:
            return compute()
        reference = recipe.scene.setup.at("recording.reference")
        # The phantom of a simulation is part of the key already, unless the image is made from no data.
        truth = reference if recipe.kinds else recipe.scene.source.truth_key
        return cache.get(("tidied", recipe.key, tuple(recipe.tidying.items()), truth), compute)

    items = list(zip(recipes, outcomes, strict=True))
    return [
        TileResult(recipe, outcome, _shown(recipe, outcome, image, cache, progress.part(0.5, 1)), image, metrics)
        for (recipe, outcome), (image, metrics) in zip(
            items, parallel.run(tidied, items, progress.part(0, 0.5)), strict=True
        )
    ]


def _tidied(recipe: Recipe, outcome: Outcome, progress: core.Progress) -> tuple[Array, core.Metrics | None]:
    scene = recipe.scene
    if outcome.image is None:
        return np.zeros(scene.grid.shape), None
    image = outcome.image
    if recipe.tidying:
        image = core.tidy(image, scene.grid, scene.inside, **recipe.tidying, progress=progress)
    if scene.truth is None or outcome.is_stand_in or not recipe.has_scale:
        return image, None
    return image, core.compare(image, scene.truth, scene.inside)


def _shown(recipe: Recipe, outcome: Outcome, image: Array, cache: Cache, progress: core.Progress) -> Array:
    scene, truth = recipe.scene, recipe.scene.truth
    if outcome.image is None:
        return image
    if recipe.tile.shows == "image" or truth is None:
        return _as_displayed(recipe, image)
    if recipe.tile.shows == "error":
        return np.asarray((truth - image) * scene.inside)
    step = progress.part(0, 1, "Evaluating K")
    predicted = cache.get(
        ("K", *map(scene.setup.at, ("phantom", "boundary", "view", "recording"))),
        lambda: core.error_operator(truth, scene.grid, scene.geometry.boundary, progress=step),
    )
    return predicted * recipe.predicted_sign


def _as_displayed(recipe: Recipe, image: Array) -> Array:
    if recipe.tile.envelope:
        image = core.envelope(image, recipe.depth_direction) * recipe.scene.inside
    return core.decibels(image, recipe.tile.decibels) if recipe.tile.decibels else image
