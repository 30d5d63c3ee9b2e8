"""The back-projection, as it builds up from more and more detectors."""

import itertools
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import coarsened
from neumann_gui.core.methods import run_together
from neumann_gui.core.methods.description import Request
from neumann_gui.core.signals import undistorted
from neumann_gui.experiment.pipeline import Pipeline, Recipe

from ._movie import FRAMES, LARGEST_GRID, Animation, Movie, colour_indices
from ._picture import Picture

# The number of detectors in the build-up grows with this power of the time, since the first ones change the most.
_GROWTH_POWER = 1.8
# A few detectors give a faint image. It is divided by this power of their share of all detectors.
_BRIGHTENING_POWER = 0.6


def buildup_movie(pipeline: Pipeline, recipe: Recipe, picture: Picture, progress: core.Progress) -> Movie:
    """Return the recipe's image from more and more of its detectors, with the title and the scale of `picture`."""
    if recipe.problem:
        raise ValueError(recipe.problem)
    if not recipe.method.sums_detectors:
        raise ValueError(
            f"“{recipe.method.title}” is no sum over detectors, so it has no build-up. Select another tile."
        )
    (request,) = pipeline.requests([recipe], progress.part(0, 0.1))
    grid = coarsened(recipe.scene.grid, LARGEST_GRID)
    # Undoing a loss or a response judges the noise from all detectors, so it comes before they are taken apart.
    all_data = [undistorted(data, grid, progress=progress.silent()) for data in request.data]
    detectors = all_data[0].acquisition.detectors
    counts = _detector_counts(len(detectors))
    steps = progress.part(0.1, 1).split([1] * len(counts))

    total = np.zeros(grid.shape)
    frames = []
    for (start, stop), step in zip(itertools.pairwise([0, *counts]), steps, strict=False):
        data_sets = tuple(_of_detectors(data, slice(start, stop)) for data in all_data)
        (estimate,) = run_together([(recipe.method, Request(data_sets, grid, request.options))], grid, step)
        total += recipe.factor * estimate.image
        gain = (len(detectors) / stop) ** _BRIGHTENING_POWER
        frames.append(colour_indices(total * gain, picture.scale))
    return Movie(
        frames=np.array(frames),
        grid=grid,
        scale=picture.scale,
        marks=counts,
        animation=Animation.BUILD_UP,
        title=picture.label,
        detectors=detectors,
        element_width=all_data[0].acquisition.element_width,
        guess_badge=picture.guess_badge,
    )


def _detector_counts(total: int) -> Array:
    """Return how many detectors each frame has summed. They come one by one at first, and then in groups."""
    if total <= FRAMES:
        return np.arange(1, total + 1)
    elapsed_shares = np.linspace(0, 1, FRAMES + 1)[1:]
    counts = np.ceil(elapsed_shares**_GROWTH_POWER * total)
    return np.unique(counts.astype(int))


def _of_detectors(data: core.Measurement, rows: slice) -> core.Measurement:
    """Return the data of some detectors, which keep the weights that they have in the whole sum."""
    detectors = data.acquisition.detectors
    chosen = core.Detectors(
        detectors.positions[rows], detectors.normals[rows], detectors.weights[rows], detectors.boundary
    )
    return replace(data, values=data.values[rows], acquisition=replace(data.acquisition, detectors=chosen))
