"""The two animations: the wave on its way out, and the back-projection building up."""

import itertools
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
from neumann_gui.experiment.pipeline import Pipeline, Recipe, Results, recipe_of
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.sources import Scene
from neumann_gui.experiment.tiles import with_options
from neumann_gui.report.drawing import Scale

from ._picture import Picture
from ._pictures import pictures_of
from ._verdicts import guess_badge
from ._words import joined

FRAME_SECONDS = 0.04

_FRAMES = 120
_LARGEST_GRID = 301
_COLOUR_COUNT = 256
# The wave is shown this share past the boundary, so that it is seen to cross.
_MARGIN = 0.12
# The wave travels at least this many radii, which is a little more than once across.
_LEAST_RADII = 2.1
# The number of detectors in the build-up grows with this power of the time, since the first ones change the most.
_GROWTH_POWER = 1.8
# A few detectors give a faint image. It is divided by this power of their share of all detectors.
_BRIGHTENING_POWER = 0.6


@dataclass(frozen=True, eq=False)
class Movie:
    # Colour indices from 0 to 255 on `scale`, as [frame, row, column].
    frames: Array
    grid: core.Grid
    scale: Scale
    # For each frame, the wave's time in seconds, or the number of detectors that the build-up has summed.
    marks: Array
    is_wave: bool
    title: str
    detectors: core.Detectors
    guess_badge: str

    def caption(self, frame: int) -> str:
        if self.is_wave:
            moment = f"t = {self.marks[frame] * 1e6:.2f} µs"
        else:
            moment = f"{self.marks[frame]} of {self.marks[-1]} detectors"
        return joined([moment, self.guess_badge])

    def values(self, frame: int) -> Array:
        """Return the values that a frame's colours stand for, as [row, column]."""
        shares = (self.frames[frame] + 0.5) / _COLOUR_COUNT
        return np.asarray(self.scale.low + shares * (self.scale.high - self.scale.low))


def _colour_indices(values: Array, scale: Scale) -> Array:
    indices = (values - scale.low) * (_COLOUR_COUNT / (scale.high - scale.low))
    np.clip(indices, 0, _COLOUR_COUNT - 1, out=indices)
    return np.asarray(indices, np.uint8)


def tile_to_animate(results: Results, selected: int, is_wave: bool) -> int:
    """Return the index of the selected tile. The wave belongs to the present settings, so it avoids a pinned one."""
    selected = min(selected, len(results.tiles) - 1)
    if is_wave and results.tiles[selected].tile.pinned:
        for index, result in enumerate(results.tiles):
            if not result.tile.pinned:
                return index
    return selected


def movie_of(pipeline: Pipeline, results: Results, index: int, is_wave: bool, progress: core.Progress) -> Movie:
    """Return one of the animations for the tile at `index`. With no true image, the wave starts from the tile's."""
    result = results.tiles[index]
    if is_wave:
        truth = result.scene.truth
        initial_pressure = result.reconstruction if truth is None else truth
        return _wave_movie(result.scene, initial_pressure, progress)

    # The build-up shows the sum alone, without what is done to the finished image.
    uncorrected_tile = with_options(result.tile, {CORRECT.name: False})
    plain_tile = with_fields(uncorrected_tile, shows="image", envelope=False, decibels=0)
    recipe = recipe_of(plain_tile, result.scene, pipeline.own_code)
    plain_result = replace(result, recipe=recipe, image=result.reconstruction)
    settings = results.settings.changed(paths.DIFFERENCE.to(None))
    picture = pictures_of(Results(settings, result.scene, (plain_result,)))[-1]
    return _buildup_movie(pipeline, recipe, picture, progress)


def _wave_movie(scene: Scene, initial_pressure: Array, progress: core.Progress) -> Movie:
    """Return the wave that starts from an image on the scene's grid, until it has passed all detectors."""
    geometry = scene.geometry
    acquisition = geometry.acquisition
    grid = _wave_grid(scene)
    painter = Painter(grid, scene.grid.center, half_side(scene.grid))
    painter.picture(initial_pressure)

    _nearest, farthest = scene.distances
    distance_to_pass = max(_LEAST_RADII * geometry.radius, farthest)
    recorded_distance = max(acquisition.reach, grid.spacing)
    distances = np.linspace(0, min(recorded_distance, distance_to_pass), _FRAMES)
    pressures = wave_field(painter.image, grid, distances, progress)

    # The wave weakens as it spreads, so the scale is set once it is under way.
    limit = 0.9 * peak(pressures[_FRAMES // 3]) or 1.0
    scale = Scale(-limit, limit, "diverging")
    title = "Pressure" if scene.source.is_adjustable else "Pressure, simulated from the image"
    if acquisition.spreading == "spherical":
        title += " (as a 2D wave)"
    return Movie(
        frames=np.array([_colour_indices(pressure, scale) for pressure in pressures]),
        grid=grid,
        scale=scale,
        marks=distances / acquisition.sound_speed,
        is_wave=True,
        title=title,
        detectors=geometry.detectors,
        guess_badge=guess_badge(scene.source),
    )


def _wave_grid(scene: Scene) -> core.Grid:
    """Return a square grid that holds the field and the boundary with a margin, and is small enough to animate."""
    field = scene.grid
    field_half_side = half_side(field)
    boundary_half_side = float(np.abs(scene.geometry.boundary.outline - field.center).max())
    half_width = max(boundary_half_side, field_half_side) * (1 + _MARGIN)
    spacing = max(field.spacing, 2 * half_width / (1 + _MARGIN) / (_LARGEST_GRID - 1))
    field_steps = round(2 * field_half_side / spacing)
    border_steps = math.ceil((half_width - field_half_side) / spacing)
    steps = field_steps + 2 * border_steps
    return core.Grid(steps + 1, steps / 2 * spacing, field.center)


def _buildup_movie(pipeline: Pipeline, recipe: Recipe, picture: Picture, progress: core.Progress) -> Movie:
    """Return the recipe's image from more and more of its detectors, with the title and the scale of `picture`."""
    if recipe.problem:
        raise ValueError(recipe.problem)
    if not recipe.method.sums_detectors:
        raise ValueError(
            f"“{recipe.method.title}” is no sum over detectors, so it has no build-up. Select another tile."
        )
    (request,) = pipeline.requests([recipe], progress.part(0, 0.1))
    grid = coarsened(recipe.scene.grid, _LARGEST_GRID)
    detectors = request.data[0].acquisition.detectors
    counts = _detector_counts(len(detectors))
    steps = progress.part(0.1, 1).split([1] * len(counts))

    total = np.zeros(grid.shape)
    frames = []
    for (start, stop), step in zip(itertools.pairwise([0, *counts]), steps, strict=False):
        data_sets = tuple(_of_detectors(data, slice(start, stop)) for data in request.data)
        (estimate,) = run_together([(recipe.method, Request(data_sets, grid, request.options))], grid, step)
        total += recipe.factor * estimate.image
        gain = (len(detectors) / stop) ** _BRIGHTENING_POWER
        frames.append(_colour_indices(total * gain, picture.scale))
    return Movie(
        frames=np.array(frames),
        grid=grid,
        scale=picture.scale,
        marks=counts,
        is_wave=False,
        title=picture.label,
        detectors=detectors,
        guess_badge=picture.guess_badge,
    )


def _detector_counts(total: int) -> Array:
    """Return how many detectors each frame has summed. They come one by one at first, and then in groups."""
    if total <= _FRAMES:
        return np.arange(1, total + 1)
    elapsed_shares = np.linspace(0, 1, _FRAMES + 1)[1:]
    counts = np.ceil(elapsed_shares**_GROWTH_POWER * total)
    return np.unique(counts.astype(int))


def _of_detectors(data: core.Measurement, rows: slice) -> core.Measurement:
    """Return the data of some detectors, which keep the weights that they have in the whole sum."""
    detectors = data.acquisition.detectors
    chosen = core.Detectors(
        detectors.positions[rows], detectors.normals[rows], detectors.weights[rows], detectors.boundary
    )
    return replace(data, values=data.values[rows], acquisition=replace(data.acquisition, detectors=chosen))
