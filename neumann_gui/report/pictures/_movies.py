"""The two animations: the wave on its way out, and the back-projection building up."""

import math
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, peak
from neumann_gui.core.geometry import coarsened, half_side
from neumann_gui.core.images import Painter
from neumann_gui.core.methods import run_together
from neumann_gui.core.methods.description import Request
from neumann_gui.core.methods.formulas import CORRECT
from neumann_gui.core.waves import wave_field
from neumann_gui.experiment.pipeline import Pipeline, Results, TileResult, recipe_of
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.sources import Scene
from neumann_gui.experiment.tiles import with_options
from neumann_gui.report.drawing import Scale

from ._captions import guess_badge
from ._picture import Picture
from ._pictures import pictures_of

FRAME_SECONDS = 0.04

_FRAMES = 120
_LARGEST_GRID = 301
# The wave is shown this far past the boundary, so that it is seen to cross.
_MARGIN = 0.12


@dataclass(frozen=True, eq=False)
class Movie:
    """`frames` are colour indices from 0 to 255. Each has its time, or its number of detectors, in `marks`."""

    frames: Array
    grid: core.Grid
    scale: Scale
    marks: Array
    is_wave: bool
    title: str
    detectors: core.Detectors
    guess_badge: str

    def caption(self, frame: int) -> str:
        mark = self.marks[frame]
        place = f"t = {mark * 1e6:.2f} µs" if self.is_wave else f"{mark} of {self.marks[-1]} detectors"
        return " · ".join(filter(None, (place, self.guess_badge)))


def colour_indices(values: Array, scale: Scale) -> Array:
    places = (values - scale.low) * (256 / (scale.high - scale.low))
    return np.asarray(np.clip(places, 0, 255, out=places), np.uint8)


def tile_to_animate(results: Results, selected: int, is_wave: bool) -> int:
    """The wave belongs to the present settings, so it passes over a pinned tile."""
    order = [min(selected, len(results.tiles) - 1), *range(len(results.tiles))]
    return next((index for index in order if not (is_wave and results.tiles[index].tile.pinned)), order[0])


def movie_of(pipeline: Pipeline, results: Results, index: int, is_wave: bool, progress: core.Progress) -> Movie:
    """One of the animations, for the tile at `index`. With no true image, the wave starts from the tile's."""
    result = results.tiles[index]
    if is_wave:
        truth = result.scene.truth
        return _wave_movie(result.scene, result.reconstruction if truth is None else truth, progress)
    settings = results.settings.changed(paths.DIFFERENCE.to(None))
    tile = with_fields(with_options(result.tile, {CORRECT.name: False}), shows="image", envelope=False, decibels=0)
    plain = replace(result, recipe=recipe_of(tile, result.scene, pipeline.own_code), image=result.reconstruction)
    picture = pictures_of(Results(settings, result.scene, (plain,)))[-1]
    return _buildup_movie(pipeline, plain, picture, progress)


def _wave_movie(scene: Scene, source: Array, progress: core.Progress) -> Movie:
    """The wave that starts from `source`, an image on the scene's grid, until it has passed all detectors."""
    geometry, field = scene.geometry, scene.grid
    reach = float(np.abs(geometry.boundary.outline - field.center).max())
    side = half_side(field)
    half_width = max(reach, side) * (1 + _MARGIN)
    spacing = max(field.spacing, 2 * half_width / (1 + _MARGIN) / (_LARGEST_GRID - 1))
    border = math.ceil((half_width - side) / spacing)
    inner = round(2 * side / spacing)
    grid = core.Grid(inner + 2 * border + 1, (inner / 2 + border) * spacing, field.center)
    painter = Painter(grid, field.center, side)
    painter.picture(source)

    acquisition = geometry.acquisition
    distances = np.linspace(
        0, min(max(acquisition.reach, spacing), max(2.1 * geometry.radius, scene.distances[1])), _FRAMES
    )
    frames = wave_field(painter.image, grid, distances, progress)
    # The wave weakens as it spreads, so the scale is set once it is under way.
    strength = 0.9 * peak(frames[_FRAMES // 3]) or 1.0
    scale = Scale(-strength, strength, "diverging")
    indices = np.array([colour_indices(frame, scale) for frame in frames])
    title = "Pressure" if scene.source.is_adjustable else "Pressure, simulated from the image"
    return Movie(
        indices,
        grid,
        scale,
        distances / acquisition.sound_speed,
        True,
        title + " (as a 2D wave)" * (acquisition.spreading == "spherical"),
        geometry.detectors,
        guess_badge(scene.source),
    )


def _buildup_movie(pipeline: Pipeline, result: TileResult, picture: Picture, progress: core.Progress) -> Movie:
    """The tile's plain formula from more and more of its detectors: one by one at first, then in groups."""
    scene, recipe = result.scene, result.recipe
    if recipe.problem:
        raise ValueError(recipe.problem)
    if not recipe.method.sums_detectors:
        raise ValueError(
            f"“{recipe.method.title}” is no sum over detectors, so it has no build-up. Select another tile."
        )
    (request,) = pipeline.requests([recipe], progress.part(0, 0.1))
    grid = coarsened(scene.grid, _LARGEST_GRID)
    acquisition = request.data[0].acquisition
    everyone = acquisition.detectors
    ends = np.unique(np.ceil(np.linspace(0, 1, _FRAMES + 1)[1:] ** 1.8 * len(everyone)).astype(int))
    if len(everyone) <= _FRAMES:
        ends = np.arange(1, len(everyone) + 1)

    total, frames = np.zeros(grid.shape), []
    for start, end, step in zip([0, *ends], ends, progress.part(0.1, 1).split([1] * len(ends)), strict=False):
        rows = slice(start, end)
        few = core.Detectors(
            everyone.positions[rows], everyone.normals[rows], everyone.weights[rows], everyone.boundary
        )
        theirs = replace(acquisition, detectors=few)
        sets = tuple(replace(data, values=data.values[rows], acquisition=theirs) for data in request.data)
        (part,) = run_together([(recipe.method, Request(sets, grid, request.options))], grid, step)
        total += recipe.factor * part.image
        # A few detectors give a faint image, so each frame is brightened by the share still to come.
        frames.append(colour_indices(total * (len(everyone) / end) ** 0.6, picture.scale))
    return Movie(np.array(frames), grid, picture.scale, ends, False, picture.label, everyone, picture.guess_badge)
