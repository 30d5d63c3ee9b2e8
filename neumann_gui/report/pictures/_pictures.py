"""Results as they are shown: images with their words and colour scales, for the screen and for figures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import reached_outline
from neumann_gui.core.geometry import resample
from neumann_gui.experiment.pipeline import Results, TileResult
from neumann_gui.experiment.sources import Scene
from neumann_gui.experiment.tiles import is_speed_map

from ._captions import (
    cut_text,
    distinct_labels,
    distinct_titles,
    method_title,
    metrics_text,
    shortened,
    tile_details,
    tile_label,
    tile_reservations,
)
from ._edges import with_unseen_edges
from ._judgement import Standing
from ._measures import pixels_in, region_box, region_figures
from ._medium_pictures import as_speed_map, with_outlines
from ._merits import agreement_merit, error_merit, region_merit
from ._physics_words import physics_phrases
from ._picture import Merit, Picture
from ._pins import pin_text
from ._scales import with_scales
from ._stack_scale import with_held_ranges
from ._verdicts import guess_badge, judgement_of
from ._words import joined, percent

# The value of `Display.difference` with which the tiles are subtracted from the true image, and not from a tile.
FROM_TRUTH = -1
# A predicted error under this share of the true image is rounding.
_VANISHING_SHARE = 1e-6


class Baseline(NamedTuple):
    """The image from which the difference view subtracts a tile, on that tile's grid."""

    title: str
    image: Array


def pictures_of(results: Results) -> list[Picture]:
    """Return the true image, if there is one, followed by a picture for each tile."""
    display = results.settings.display
    pictures = [_with_own_name(_tile_picture(results, index), results) for index in range(len(results.tiles))]
    if results.scene.truth is not None:
        pictures.insert(0, _truth_picture(results.scene, results.scene.truth))
    if display.show_edges:
        pictures[0] = with_unseen_edges(pictures[0])
    if display.show_outlines:
        pictures = [with_outlines(picture) for picture in pictures]
    pictures = with_held_ranges(pictures, results.settings)
    return with_scales(_with_distinct_names(pictures), display)


def plain_pictures(results: Results) -> list[Picture]:
    """Return a picture for each tile that is named for its reconstruction, whatever the window subtracts that from."""
    pictures = [_plain_picture(results, index) for index in range(len(results.tiles))]
    return _with_distinct_names(
        [
            replace(picture, is_speed_map=is_speed_map(result.tile))
            for picture, result in zip(pictures, results.tiles, strict=True)
        ]
    )


def baseline_of(results: Results, index: int) -> Baseline | None:
    """Return what the difference view subtracts the tile at `index` from, or None if the tile is shown as it is."""
    chosen = results.settings.display.difference
    scene = results.tiles[index].scene
    if chosen == FROM_TRUTH and scene.truth is not None:
        return Baseline(scene.source.truth_title, scene.truth)
    if chosen is None or chosen == index or not 0 <= chosen < len(results.tiles):
        return None
    other = results.tiles[chosen]
    # Subtracting from a blank, or from an image in another unit, would pass for a difference.
    if other.outcome.image is None or not other.recipe.has_scale:
        return None
    title = "Pinned" if other.tile.pinned else method_title(other.recipe)
    return Baseline(other.tile.name or title, resample(other.reconstruction, other.scene.grid, scene.grid))


def _truth_picture(scene: Scene, truth: Array) -> Picture:
    rows, columns = scene.grid.shape
    details = f"{columns} × {rows} grid"
    acquisition = scene.geometry.acquisition
    if scene.source.is_adjustable:
        details = joined([scene.source.title, *physics_phrases(scene.setup, acquisition), details, cut_text(scene)])
    return Picture(
        tile=None,
        title=scene.source.truth_title,
        details=details,
        label=scene.source.truth_title,
        scene=scene,
        image=truth,
        reservations=(cut_text(scene),) if scene.is_cut else (),
        figures=f"{len(acquisition.detectors)} detectors · {acquisition.samples} samples",
    )


def _with_own_name(picture: Picture, results: Results) -> Picture:
    """Return the picture under the name that the user gave its tile. The details then say what it shows."""
    assert picture.tile is not None
    result = results.tiles[picture.tile]
    name = result.tile.name
    if not name:
        return picture
    details = joined([picture.title, picture.details])
    baseline = baseline_of(results, picture.tile)
    if baseline and picture.is_error and result.tile.shows == "image":
        return replace(picture, title=f"{baseline.title} − {name}", details=details)
    return replace(picture, title=name, label=tile_label(result.recipe), details=details)


def _with_distinct_names(pictures: list[Picture]) -> list[Picture]:
    labels = distinct_labels([picture.label for picture in pictures])
    titles = distinct_titles([picture.title for picture in pictures], labels)
    return [
        replace(picture, title=title, label=label)
        for picture, title, label in zip(pictures, titles, labels, strict=True)
    ]


def _tile_picture(results: Results, index: int) -> Picture:
    result = results.tiles[index]
    picture = _plain_picture(results, index)
    if result.problem:
        return replace(
            picture,
            verdict=result.problem,
            exact=False,
            problem=result.problem,
            standing=Standing.DOUBTFUL,
            headline="No image",
        )
    if is_speed_map(result.tile):
        return _with_figures(as_speed_map(picture), result, None, results)
    if result.tile.shows == "predicted":
        return _as_predicted_error(picture, result)

    # The figures measure what the tile shows: against another tile, if it is subtracted from one.
    reference = result.scene.truth
    if result.tile.shows == "error":
        picture = _as_error(picture)
    elif not result.recipe.has_scale:
        picture = replace(picture, has_own_scale=True)
        reference = None
    elif result.outcome.image is not None:
        baseline = baseline_of(results, index)
        if baseline is not None:
            picture = _as_difference(picture, result, baseline)
            reference = baseline.image
    if result.tile.decibels and not picture.is_error:
        picture = replace(picture, has_own_scale=True, decibels=result.tile.decibels)
    picture = _with_figures(picture, result, reference, results)
    return _with_verdict(picture, result)


def _plain_picture(results: Results, index: int) -> Picture:
    """Return the tile's image with the words that say what it is, but with no verdict and no figures."""
    result = results.tiles[index]
    recipe = result.recipe
    pinned = result.tile.pinned
    return Picture(
        tile=index,
        title=method_title(recipe),
        details=joined([tile_details(recipe), result.outcome.status]),
        reservations=tile_reservations(recipe),
        label=tile_label(recipe),
        scene=result.scene,
        image=result.image,
        state=result.outcome.state,
        has_image=result.has_image,
        guess_badge=guess_badge(result.scene.source) if recipe.kinds else "",
        pin=pin_text(pinned, results.settings.setup) if pinned else "",
    )


def _as_error(picture: Picture) -> Picture:
    title = shortened(f"{picture.scene.source.truth_title} − {picture.title}")
    return replace(picture, title=title, label=f"Error of {picture.label}", is_error=True)


def _as_difference(picture: Picture, result: TileResult, baseline: Baseline) -> Picture:
    return replace(
        picture,
        title=shortened(f"{baseline.title} − {picture.title}"),
        label=f"{baseline.title} − {picture.label}",
        image=(baseline.image - result.reconstruction) * result.scene.inside,
        is_error=True,
    )


def _as_predicted_error(picture: Picture, result: TileResult) -> Picture:
    title = "Predicted error K f" if result.recipe.predicted_sign > 0 else "Predicted error −K f"
    truth = result.scene.truth
    assert truth is not None
    actual_error = (truth - result.reconstruction) * result.scene.inside
    predicted_norm = _norm(result.image)
    truth_norm = _norm(truth)
    if predicted_norm <= _VANISHING_SHARE * truth_norm:
        figures = "K f vanishes on this boundary"
    else:
        mismatch = _norm(result.image - actual_error) / predicted_norm
        figures = f"L2 {percent(predicted_norm / truth_norm)} · {percent(mismatch)} from the actual error"
    details = "From the integral for K, with no data"
    merit = Merit("predicted", percent(predicted_norm / truth_norm)) if truth_norm else None
    return replace(
        picture, title=title, details=details, reservations=(), label=title, is_error=True, figures=figures, merit=merit
    )


def _norm(image: Array) -> float:
    return float(np.sqrt(np.square(image).sum()))


def _with_figures(picture: Picture, result: TileResult, reference: Array | None, results: Results) -> Picture:
    """Return the picture with its metrics against `reference`, or else with the statistics of the marked region."""
    display = results.settings.display
    scene = result.scene
    field = results.scene.grid
    # The pipeline has compared the whole image with the true one. Any other comparison is made here.
    metrics = result.metrics
    if result.has_image and reference is not None:
        if display.show_region:
            metrics = core.compare(result.reconstruction, reference, pixels_in(region_box(display, field), scene))
        elif reference is not scene.truth:
            metrics = core.compare(result.reconstruction, reference, scene.inside)

    region = None
    if display.show_region and result.has_image and metrics is None:
        region = region_figures(result.reconstruction, scene, display, field)
    figures = region.text if region else metrics_text(metrics)
    if display.show_region and figures:
        figures = f"Region: {figures}"
    merit = None
    if region:
        merit = region_merit(region)
        if region.remark:
            picture = replace(picture, reservations=(*picture.reservations, region.remark))
    elif metrics:
        is_against_truth = reference is None or reference is scene.truth
        merit = error_merit(metrics, is_against_truth=is_against_truth, in_region=display.show_region)
    return replace(picture, metrics=metrics, region=region, figures=figures, merit=merit)


def _with_verdict(picture: Picture, result: TileResult) -> Picture:
    judgement = judgement_of(result)
    return replace(
        picture,
        verdict=judgement.text,
        exact=judgement.exact,
        standing=judgement.standing,
        headline=judgement.headline,
        merit=picture.merit or agreement_merit(result.checks),
        better_speed=judgement.better_speed,
        covered=reached_outline(result.scene.geometry.acquisition) if judgement.shows_reach else None,
    )
