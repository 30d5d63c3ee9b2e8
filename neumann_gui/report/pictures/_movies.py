"""Which movie a tile has for each kind of animation."""

from dataclasses import replace

from neumann_gui import core
from neumann_gui.core.methods.formulas import CORRECT
from neumann_gui.experiment.pipeline import Pipeline, Results, recipe_of
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.tiles import with_options

from ._buildup_movie import buildup_movie
from ._movie import Animation, Movie
from ._pictures import pictures_of
from ._wave_movies import reversed_movie, wave_movie


def tile_to_animate(results: Results, selected: int, animation: Animation) -> int:
    """Return the index of the selected tile. The wave belongs to the present settings, so it avoids a pinned one."""
    selected = min(selected, len(results.tiles) - 1)
    if animation is Animation.WAVE and results.tiles[selected].tile.pinned:
        for index, result in enumerate(results.tiles):
            if not result.tile.pinned:
                return index
    return selected


def movie_of(pipeline: Pipeline, results: Results, index: int, animation: Animation, progress: core.Progress) -> Movie:
    """Return one of the animations for the tile at `index`. With no true image, the wave starts from the tile's."""
    result = results.tiles[index]
    if animation is Animation.REVERSED_WAVE:
        return reversed_movie(pipeline, result.recipe, progress)
    if animation is Animation.WAVE:
        truth = result.scene.truth
        initial_pressure = result.reconstruction if truth is None else truth
        return wave_movie(result.scene, initial_pressure, progress)

    # The build-up shows the sum alone, without what is done to the finished image.
    uncorrected_tile = with_options(result.tile, {CORRECT.name: False})
    plain_tile = with_fields(uncorrected_tile, shows="image", envelope=False, decibels=0)
    recipe = recipe_of(plain_tile, result.scene, pipeline.own_code)
    plain_result = replace(result, recipe=recipe, image=result.reconstruction)
    settings = results.settings.changed(paths.DIFFERENCE.to(None))
    picture = pictures_of(Results(settings, result.scene, (plain_result,)))[-1]
    return buildup_movie(pipeline, recipe, picture, progress)
