"""Results as they are shown: images with their words and colour scales, for the screen and for figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import core
from ..core._checks import Array, peak
from ..core._grid import line_profile, resample
from ..files._figures import Scale
from . import _captions
from ._geometry import covered_outline, to_field
from ._pipeline import predicted_sign
from ._results import Results, Scene, TileResult
from ._settings import Display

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
    scale: Scale = Scale(0, 1, "gray")  # noqa: RUF009


def pictures_of(results: Results) -> list[Picture]:
    scene, display = results.scene, results.settings.display
    pictures = [_tile_picture(results, index) for index in range(len(results.tiles))]
    if scene.truth is not None:
        title = _truth_title(scene)
        details = f"{scene.grid.size} × {scene.grid.size} pixels"
        if not scene.setup.recording:
            details = f"{_captions.phantom_title(scene.setup)} · {details}"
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
    title, details = _captions.method_title(tile), _captions.tile_details(tile, scene)
    label = f"{title} · {_captions.data_title(tile, scene)}" + (" · paper" if tile.scheme == "paper" else "")
    picture = Picture(index, title, details, label, scene, result.image)
    if tile.pinned:
        changes = ", ".join(_captions.differences(tile.pinned, results.settings.setup))
        picture = replace(picture, pin=f"Pinned: {changes or 'same settings'}", label=f"{label} · pinned")
    if result.problem:
        return replace(picture, verdict=result.problem, exact=False)
    if tile.shows == "predicted":
        return _predicted(picture, result)

    reasons = _captions.reasons_inexact(tile, scene)
    metrics = _region_metrics(result, display, results.scene.grid) if display.show_region else result.metrics
    figures = _captions.metrics_text(metrics)
    picture = replace(
        picture,
        verdict=f"Not exact: {'; '.join(reasons)}" if reasons else _captions.exact_verdict(tile, scene),
        exact=not reasons,
        metrics=metrics,
        figures=f"Region: {figures}" if display.show_region and figures else figures,
        covered=covered_outline(scene.geometry) if scene.is_cut_short else None,
    )
    if tile.shows == "error":
        return replace(
            picture, title=_subtraction(_truth_title(scene), title), label=f"Error of {label}", is_error=True
        )
    if (minuend := _minuend(results, index)) is not None:
        name, image = minuend
        image = (image - result.image) * scene.inside
        return replace(picture, title=_subtraction(name, title), label=f"{name} − {label}", image=image, is_error=True)
    return picture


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
    return _captions.method_title(source.tile), resample(source.reconstruction, source.scene.grid, scene.grid)


def _predicted(picture: Picture, result: TileResult) -> Picture:
    title = "Predicted error K f" if predicted_sign(result.tile) > 0 else "Predicted error −K f"
    truth = result.scene.truth
    assert truth is not None
    actual = (truth - result.reconstruction) * result.scene.inside
    size, whole, miss = (math.sqrt(np.square(x).sum()) for x in (result.image, truth, result.image - actual))
    if size <= 1e-6 * whole:
        figures = "K f vanishes on this boundary"
    else:
        figures = f"L2 {_captions.percent(size / whole)} · {_captions.percent(miss / size)} from the actual error"
    details = "From the integral for K, with no data"
    return replace(picture, title=title, details=details, label=title, is_error=True, figures=figures)


def _region_metrics(result: TileResult, display: Display, field: core.Grid) -> core.Metrics | None:
    scene = result.scene
    if scene.truth is None:
        return None
    low, high = np.sort([to_field(field, corner) for corner in display.region], axis=0)
    columns, rows = ((axis >= low[i]) & (axis <= high[i]) for i, axis in enumerate((scene.grid.x, scene.grid.y)))
    return core.compare(result.reconstruction, scene.truth, scene.inside & columns & rows[:, None])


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
    return [replace(picture, scale=scales[picture.is_error]) for picture in pictures]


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
    is_signed = -low > _SIGNED_SHARE * high
    colours: str = display.colours
    if pictures[0].is_error or colours == "diverging" or (colours == "automatic" and is_signed):
        reach = (peak(ranges) or 1.0) * display.window
        return Scale(-reach, reach, "diverging")
    span = (high - low) or 1.0
    middle, half = low + display.level * span, display.window * span / 2
    return Scale(middle - half, middle + half, "gray" if colours == "automatic" else colours)


def profiles(pictures: Sequence[Picture], display: Display, field: core.Grid) -> list[tuple[Array, Array]]:
    """Each picture's distances along the profile line, and its values there."""
    start, end = (to_field(field, point) for point in display.profile)
    return [line_profile(picture.image, picture.scene.grid, start, end) for picture in pictures]


def cells(pictures: Sequence[Picture], columns: int, beside_truth: bool) -> list[tuple[int, int]]:
    """Each picture's row and column. With `beside_truth`, the true image keeps a column to itself."""
    if beside_truth and pictures[0].tile is None:
        return [(0, 0)] + [(index // columns, index % columns + 1) for index in range(len(pictures) - 1)]
    return [divmod(index, columns) for index in range(len(pictures))]
