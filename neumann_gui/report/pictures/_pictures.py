"""Results as they are shown: images with their words and colour scales, for the screen and for figures."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import corners_of, grid_round, line_profile, reached_outline, resample
from neumann_gui.experiment.pipeline import Results, TileResult
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import Scene, to_field

from ._captions import (
    differences,
    distinct_titles,
    guess_badge,
    method_title,
    metrics_text,
    percent,
    tile_details,
    tile_label,
    verdict_of,
    with_cause_of_error,
)
from ._edges import edge_strokes
from ._measures import pixels_in, region_box, region_figures
from ._picture import Picture
from ._scales import with_scales


def pictures_of(results: Results) -> list[Picture]:
    scene, display = results.scene, results.settings.display
    pictures = [_tile_picture(results, index) for index in range(len(results.tiles))]
    if scene.truth is not None:
        title = scene.source.truth_title
        details = "{1} × {0} grid".format(*scene.grid.shape)
        if scene.source.is_adjustable:
            details = f"{scene.source.title} · {details}"
        acquisition = scene.geometry.acquisition
        figures = f"{len(acquisition.detectors)} detectors · {acquisition.samples} samples"
        pictures.insert(0, Picture(None, title, details, title, scene, scene.truth, figures=figures))
    if display.show_edges:
        first = pictures[0]
        details = f"{first.details} · edges: green seen, red unseen"
        pictures[0] = replace(first, edges=edge_strokes(first.scene), details=details)
    labels = [picture.label for picture in pictures]
    pictures = [
        replace(picture, label=f"{label} ({labels[: index + 1].count(label)})") if labels.count(label) > 1 else picture
        for index, (picture, label) in enumerate(zip(pictures, labels, strict=True))
    ]
    titles = distinct_titles([picture.title for picture in pictures], [picture.label for picture in pictures])
    return with_scales([replace(each, title=title) for each, title in zip(pictures, titles, strict=True)], display)


def _tile_picture(results: Results, index: int) -> Picture:
    result, display = results.tiles[index], results.settings.display
    recipe, tile, scene = result.recipe, result.tile, result.scene
    title, label = method_title(recipe), tile_label(recipe)
    details = " · ".join(filter(None, (tile_details(recipe), result.outcome.status)))
    state, has_image = result.outcome.state, result.has_image
    picture = Picture(index, title, details, label, scene, result.image, state=state, has_image=has_image)
    picture = replace(picture, guess_badge=guess_badge(scene.source) if recipe.kinds else "")
    if tile.pinned:
        changes = ", ".join(differences(tile.pinned, results.settings.setup))
        picture = replace(picture, pin=f"Pinned: {changes or 'same settings'}")
    if result.problem:
        return replace(picture, verdict=result.problem, exact=False, problem=result.problem)
    if tile.shows == "predicted":
        return _predicted(picture, result)

    # The figures measure what the tile shows: against another tile, if it is subtracted from one.
    metrics, reference = result.metrics, scene.truth
    if tile.shows == "error":
        title = _subtraction(scene.source.truth_title, title)
        picture = replace(picture, title=title, label=f"Error of {label}", is_error=True)
    elif not recipe.has_scale:
        picture, reference = replace(picture, has_own_scale=True), None
    elif result.outcome.image is not None and (minuend := minuend_of(results, index)) is not None:
        name, reference = minuend
        image = (reference - result.reconstruction) * scene.inside
        picture = replace(
            picture, title=_subtraction(name, title), label=f"{name} − {label}", image=image, is_error=True
        )
    if tile.decibels and not picture.is_error:
        picture = replace(picture, has_own_scale=True, decibels=tile.decibels)
    if has_image and reference is not None and (display.show_region or reference is not scene.truth):
        metrics = core.compare(result.reconstruction, reference, _measured_area(scene, display, results.scene.grid))
    is_measured_alone = display.show_region and has_image and metrics is None
    region = region_figures(result.reconstruction, scene, display, results.scene.grid) if is_measured_alone else None
    figures = region.text if region else metrics_text(metrics)
    verdict = verdict_of(recipe)
    return replace(
        picture,
        verdict=with_cause_of_error(verdict, recipe, result.metrics),
        region=region,
        exact=verdict.exact,
        metrics=metrics,
        figures=f"Region: {figures}" if display.show_region and figures else figures,
        covered=reached_outline(scene.geometry.acquisition) if verdict.shows_reach else None,
    )


def _subtraction(first: str, second: str) -> str:
    return f"{first} − {second}".replace(" formula", "")


def minuend_of(results: Results, index: int) -> tuple[str, Array] | None:
    """What the tile is subtracted from in the difference view."""
    other, scene = results.settings.display.difference, results.tiles[index].scene
    if other == -1 and scene.truth is not None:
        return scene.source.truth_title, scene.truth
    if other is None or other == index or not 0 <= other < len(results.tiles):
        return None
    source = results.tiles[other]
    # Subtracting from a blank, or from an image in another unit, would pass for a difference.
    if source.outcome.image is None or not source.recipe.has_scale:
        return None
    name = "Pinned" if source.tile.pinned else method_title(source.recipe)
    return name, resample(source.reconstruction, source.scene.grid, scene.grid)


def _predicted(picture: Picture, result: TileResult) -> Picture:
    title = "Predicted error K f" if result.recipe.predicted_sign > 0 else "Predicted error −K f"
    truth = result.scene.truth
    assert truth is not None
    actual = (truth - result.reconstruction) * result.scene.inside
    size, whole, miss = (math.sqrt(np.square(x).sum()) for x in (result.image, truth, result.image - actual))
    if size <= 1e-6 * whole:
        figures = "K f vanishes on this boundary"
    else:
        figures = f"L2 {percent(size / whole)} · {percent(miss / size)} from the actual error"
    details = "From the integral for K, with no data"
    return replace(picture, title=title, details=details, label=title, is_error=True, figures=figures)


def _measured_area(scene: Scene, display: Display, field: core.Grid) -> Array:
    return pixels_in(region_box(display, field), scene) if display.show_region else scene.inside


def profiled(pictures: Sequence[Picture], display: Display) -> Sequence[Picture]:
    """Beside an image an error would be a flat line, so the difference view plots the differences alone."""
    pictures = [picture for picture in pictures if picture.has_image]
    # Decibels, and sums with no scale, would flatten the other curves.
    pictures = [picture for picture in pictures if not picture.has_own_scale] or pictures
    return [picture for picture in pictures if picture.is_error and display.difference is not None] or pictures


def profiles(pictures: Sequence[Picture], display: Display, field: core.Grid) -> list[tuple[Picture, Array, Array]]:
    """Pictures, each with distances along the profile line and its values there."""
    start, end = (to_field(field, point) for point in display.profile)
    return [(each, *line_profile(each.image, each.scene.grid, start, end)) for each in profiled(pictures, display)]


def needs_own_bars(pictures: Sequence[Picture], display: Display) -> bool:
    """A shared colour bar could stand beside a picture that it is not true of."""
    return not display.shared_scale or any(picture.has_own_scale for picture in pictures)


def field_round(pictures: Sequence[Picture]) -> core.Grid:
    """A field that holds all the pictures, since pinned ones may lie elsewhere. Its size in pixels is arbitrary."""
    return grid_round(np.vstack([corners_of(picture.scene.grid) for picture in pictures]), 301)


def cells(pictures: Sequence[Picture], columns: int, beside_truth: bool) -> list[tuple[int, int]]:
    """Each picture's row and column. With `beside_truth`, the true image keeps a column to itself."""
    if beside_truth and pictures[0].tile is None:
        return [(0, 0)] + [(index // columns, index % columns + 1) for index in range(len(pictures) - 1)]
    return [divmod(index, columns) for index in range(len(pictures))]
