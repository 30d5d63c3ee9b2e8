"""The wave on its way out, and the reversed wave on its way back."""

import math
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, peak
from neumann_gui.core.geometry import coarsened, half_side
from neumann_gui.core.images import Painter
from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.methods.time_reversal import reversed_wave
from neumann_gui.core.waves import wave_field
from neumann_gui.experiment.pipeline import Pipeline, Recipe
from neumann_gui.experiment.sources import Scene
from neumann_gui.report.drawing import Scale

from ._medium_pictures import speed_outlines
from ._movie import FRAMES, LARGEST_GRID, Animation, Movie, colour_indices
from ._verdicts import guess_badge

# The wave is shown this share past the boundary, so that it is seen to cross.
_MARGIN = 0.12
# The wave travels at least this many radii, which is a little more than once across.
_LEAST_RADII = 2.1
_REVERSED_SCALE = 0.7


def wave_movie(scene: Scene, initial_pressure: Array, progress: core.Progress) -> Movie:
    """Return the wave that starts from an image on the scene's grid, until it has passed all detectors."""
    geometry = scene.geometry
    acquisition = geometry.acquisition
    grid = _wave_grid(scene)
    painter = Painter(grid, scene.grid.center, half_side(scene.grid))
    painter.picture(initial_pressure)

    _nearest, farthest = scene.distances
    distance_to_pass = max(_LEAST_RADII * geometry.radius, farthest)
    recorded_distance = max(acquisition.reach, grid.spacing)
    distances = np.linspace(0, min(recorded_distance, distance_to_pass), FRAMES)
    times = distances / acquisition.sound_speed
    if acquisition.speed_map:
        from neumann_gui.core.waves.medium import forward_frames

        pressures = forward_frames(painter.image, grid, acquisition.speed_map, acquisition.sound_speed, times, progress)
    else:
        pressures = wave_field(painter.image, grid, distances, progress)

    # The wave weakens as it spreads, so the scale is set once it is under way.
    limit = 0.9 * peak(pressures[FRAMES // 3]) or 1.0
    scale = Scale(-limit, limit, "diverging")
    title = "Pressure" if scene.source.is_adjustable else "Pressure, simulated from the image"
    if acquisition.spreading == "spherical":
        title += " (as a 2D wave)"
    if acquisition.attenuation:
        title += " (without the loss)"
    return Movie(
        frames=np.array([colour_indices(pressure, scale) for pressure in pressures]),
        grid=grid,
        scale=scale,
        marks=times,
        animation=Animation.WAVE,
        outlines=speed_outlines(scene.setup, grid),
        title=title,
        detectors=geometry.detectors,
        element_width=geometry.acquisition.element_width,
        guess_badge=guess_badge(scene.source),
    )


def reversed_movie(pipeline: Pipeline, recipe: Recipe, progress: core.Progress) -> Movie:
    """Return the tile's data played backward, through the medium that it assumes, until they gather into the image."""
    if not recipe.kinds:
        raise ValueError(f"“{recipe.method.title}” has no data to play backward. Select another tile.")
    scene = recipe.scene
    acquisition = recipe.case.acquisition
    crossing = replace(acquisition, samples=samples_needed(acquisition, "finite-time"))
    data = pipeline.noisy(scene, recipe.kinds[0], progress.part(0, 0.1), crossing)
    grid = coarsened(scene.grid, LARGEST_GRID)
    times, pressures = reversed_wave(data, grid, FRAMES, progress.part(0.1, 1))
    # The wave is much weaker on its way than the image that it ends in, which may be a little off the scale.
    limit = _REVERSED_SCALE * peak(pressures[-1]) or 1.0
    scale = Scale(-limit, limit, "diverging")
    title = f"{scene.source.data_title(recipe.kinds[0])}, played backward"
    if recipe.assumptions.ignores_speeds:
        title += " through water"
    return Movie(
        frames=np.array([colour_indices(pressure, scale) for pressure in pressures]),
        grid=grid,
        scale=scale,
        marks=times,
        animation=Animation.REVERSED_WAVE,
        outlines=speed_outlines(scene.setup, grid) if acquisition.speed_map else (),
        title=title,
        detectors=acquisition.detectors,
        element_width=acquisition.element_width,
        guess_badge=guess_badge(scene.source),
    )


def _wave_grid(scene: Scene) -> core.Grid:
    """Return a square grid that holds the field and the boundary with a margin, and is small enough to animate."""
    field = scene.grid
    field_half_side = half_side(field)
    boundary_half_side = float(np.abs(scene.geometry.boundary.outline - field.center).max())
    half_width = max(boundary_half_side, field_half_side) * (1 + _MARGIN)
    spacing = max(field.spacing, 2 * half_width / (1 + _MARGIN) / (LARGEST_GRID - 1))
    field_steps = round(2 * field_half_side / spacing)
    border_steps = math.ceil((half_width - field_half_side) / spacing)
    steps = field_steps + 2 * border_steps
    return core.Grid(steps + 1, steps / 2 * spacing, field.center)
