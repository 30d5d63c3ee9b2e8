"""Results as they are shown: images with their words and colour scales, for the screen and for figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, peak
from neumann_gui.core.geometry import line_profile, resample
from neumann_gui.experiment.pipeline import Results, Scene, TileResult, predicted_sign
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import covered_outline, to_field
from neumann_gui.report.drawing import Scale

from ._captions import (
    differences,
    method_title,
    metrics_text,
    percent,
    phantom_title,
    tile_details,
    tile_label,
    verdict,
)

# An image counts as signed when its negative values reach this share of its positive ones.
_SIGNED_SHARE = 0.35


@dataclass(frozen=True, eq=False)
class Picture:
    """`tile` is an index into the settings' tiles, or None for the true image."""

    tile: int | None
    title: str
    details: str
    # The name in legends and exports.
    label: str
    scene: Scene
    image: Array
    is_error: bool = False
    verdict: str = ""
    exact: bool | None = None
    metrics: core.Metrics | None = None
    figures: str = ""
    pin: str = ""
    covered: Array | None = None
    is_off_scale: bool = False
    scale: Scale = Scale(0, 1, "gray")  # noqa: RUF009


def pictures_of(results: Results) -> list[Picture]:
    scene, display = results.scene, results.settings.display
    pictures = [_tile_picture(results, index) for index in range(len(results.tiles))]
    if scene.truth is not None:
        title = _truth_title(scene)
        details = f"{scene.grid.size} × {scene.grid.size} grid"
        if not scene.setup.recording:
            details = f"{phantom_title(scene.setup)} · {details}"
        acquisition = scene.geometry.acquisition
        figures = f"{len(acquisition.detectors)} detectors · {acquisition.samples} samples"
        pictures.insert(0, Picture(None, title, details, title, scene, scene.truth, figures=figures))
    labels = [picture.label for picture in pictures]
    pictures = [
        replace(picture, label=f"{label} ({labels[: index + 1].count(label)})") if labels.count(label) > 1 else picture
        for index, (picture, label) in enumerate(zip(pictures, labels, strict=True))
    ]
    return _scaled(pictures, display)


def _tile_picture(results: Results, index: int) -> Picture:
    result, display = results.tiles[index], results.settings.display
    tile, scene = result.tile, result.scene
    title, label = method_title(tile), tile_label(tile, scene)
    picture = Picture(index, title, tile_details(tile, scene), label, scene, result.image)
    if tile.pinned:
        changes = ", ".join(differences(tile.pinned, results.settings.setup))
        picture = replace(picture, pin=f"Pinned: {changes or 'same settings'}")
    if result.problem:
        return replace(picture, verdict=result.problem, exact=False)
    if tile.shows == "predicted":
        return _predicted(picture, result)

    # The figures measure what the tile shows: against another tile, if it is subtracted from one.
    metrics, reference = result.metrics, scene.truth
    if tile.shows == "error":
        title = _subtraction(_truth_title(scene), title)
        picture = replace(picture, title=title, label=f"Error of {label}", is_error=True)
    elif (minuend := _minuend(results, index)) is not None:
        name, reference = minuend
        image = (reference - result.image) * scene.inside
        picture = replace(
            picture, title=_subtraction(name, title), label=f"{name} − {label}", image=image, is_error=True
        )
    if reference is not None and (display.show_region or reference is not scene.truth):
        metrics = core.compare(result.reconstruction, reference, _measured_area(scene, display, results.scene.grid))
    figures = metrics_text(metrics)
    exact, words = verdict(tile, scene)
    return replace(
        picture,
        verdict=words,
        exact=exact,
        metrics=metrics,
        figures=f"Region: {figures}" if display.show_region and figures else figures,
        covered=covered_outline(scene.geometry) if scene.is_cut_short else None,
    )


def _truth_title(scene: Scene) -> str:
    return "Reference" if scene.setup.recording else "Phantom"


def _subtraction(first: str, second: str) -> str:
    return f"{first} − {second}".replace(" formula", "")


def _minuend(results: Results, index: int) -> tuple[str, Array] | None:
    """What the tile is subtracted from in the difference view."""
    other, scene = results.settings.display.difference, results.tiles[index].scene
    if other == -1 and scene.truth is not None:
        return _truth_title(scene), scene.truth
    if other is None or other == index or not 0 <= other < len(results.tiles):
        return None
    source = results.tiles[other]
    name = "Pinned" if source.tile.pinned else method_title(source.tile)
    return name, resample(source.reconstruction, source.scene.grid, scene.grid)


def _predicted(picture: Picture, result: TileResult) -> Picture:
    title = "Predicted error K f" if predicted_sign(result.tile) > 0 else "Predicted error −K f"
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
    if not display.show_region:
        return scene.inside
    low, high = np.sort([to_field(field, corner) for corner in display.region], axis=0)
    columns, rows = ((axis >= low[i]) & (axis <= high[i]) for i, axis in enumerate((scene.grid.x, scene.grid.y)))
    return np.asarray(scene.inside & columns & rows[:, None])


def _scaled(pictures: list[Picture], display: Display) -> list[Picture]:
    if not display.shared_scale:
        return [replace(picture, scale=_scale([picture], display)) for picture in pictures]
    # The true image alone sets the images' scale, so that it holds still while settings change.
    truth = [picture for picture in pictures if picture.tile is None and picture.image.any()]
    groups = {
        True: [p for p in pictures if p.is_error],
        False: truth or [p for p in pictures if not p.is_error],
    }
    scales = {is_error: _scale(group, display) for is_error, group in groups.items() if group}
    return [
        replace(p, scale=scales[p.is_error], is_off_scale=_is_off(p, scales[p.is_error], display)) for p in pictures
    ]


def _is_off(picture: Picture, scale: Scale, display: Display) -> bool:
    """Whether much of the picture lies far outside a scale that the user has not narrowed."""
    values = picture.image[::3, ::3]
    far = np.abs(values - (scale.low + scale.high) / 2) > 0.9 * (scale.high - scale.low)
    return (display.window, display.level) == (1, 0.5) and bool(far.mean() > 0.08)


def _range(picture: Picture) -> tuple[float, float]:
    """A reconstruction's range leaves out its few wildest pixels."""
    values = picture.image if picture.tile is None else picture.image[picture.scene.inside]
    if not values.size:
        return 0.0, 0.0
    if picture.tile is None:
        return float(values.min()), float(values.max())
    low, high = np.percentile(values[:: 1 + values.size // 30_000], [0.1, 99.9])
    return (float(low), float(high)) if high > low else (float(values.min()), float(values.max()))


def _scale(pictures: Sequence[Picture], display: Display) -> Scale:
    ranges = np.array([_range(picture) for picture in pictures] + [(0, 0)])
    low, high = float(ranges.min()), float(ranges.max())
    setup = pictures[0].scene.setup
    # Without their lowest frequencies, reconstructions swing about zero whatever the phantom does.
    is_signed = -low > _SIGNED_SHARE * high or (setup.band.on and not setup.recording)
    colours: str = display.colours
    if pictures[0].is_error or colours == "diverging" or (colours == "automatic" and is_signed):
        reach = (peak(ranges) or 1.0) * display.window
        return Scale(-reach, reach, "diverging")
    span = (high - low) or 1.0
    middle, half = low + display.level * span, display.window * span / 2
    return Scale(middle - half, middle + half, "gray" if colours == "automatic" else colours)


def profiles(pictures: Sequence[Picture], display: Display, field: core.Grid) -> list[tuple[Picture, Array, Array]]:
    """Pictures, each with distances along the profile line and its values there.

    Beside an image an error would be a flat line, so the difference view plots the differences alone.
    """
    start, end = (to_field(field, point) for point in display.profile)
    errors = [picture for picture in pictures if picture.is_error and display.difference is not None]
    return [(each, *line_profile(each.image, each.scene.grid, start, end)) for each in errors or pictures]


def field_round(pictures: Sequence[Picture]) -> core.Grid:
    """A square that holds all the pictures, since pinned ones may lie elsewhere. Its size in pixels is arbitrary."""
    grids = [picture.scene.grid for picture in pictures]
    corners = np.array([np.add(grid.center, side * grid.half_width) for grid in grids for side in (-1, 1)])
    low, high = corners.min(0), corners.max(0)
    return core.Grid(301, float((high - low).max()) / 2, tuple((low + high) / 2))


def cells(pictures: Sequence[Picture], columns: int, beside_truth: bool) -> list[tuple[int, int]]:
    """Each picture's row and column. With `beside_truth`, the true image keeps a column to itself."""
    if beside_truth and pictures[0].tile is None:
        return [(0, 0)] + [(index // columns, index % columns + 1) for index in range(len(pictures) - 1)]
    return [divmod(index, columns) for index in range(len(pictures))]
