"""The region's means along a stack, as a chart with words on its gaps, and as a table."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.writing import Cell
from neumann_gui.report.drawing import AxisLabels, Chart, Curve, colour_of_curve

from ._picture import Picture
from ._stack_means import FrameMeans, StackMeans
from ._words import joined

_NM_PER_METRE = 1e9
_MOST_NAMED = 4


class MeansTable(NamedTuple):
    header: list[str]
    rows: list[list[Cell]]


def _has_wavelengths(means: StackMeans) -> bool:
    name, length = means.origin.axes[means.axis]
    return name == "Wavelength" and len(means.origin.wavelengths) >= length


def places_along(means: StackMeans) -> Array:
    """Return where each frame lies on the chart's x axis: at its wavelength in nm, or else at its number from 1."""
    count = len(means.frames)
    if _has_wavelengths(means):
        return np.array([round(wavelength * _NM_PER_METRE, 6) for wavelength in means.origin.wavelengths[:count]])
    return np.arange(1.0, count + 1)


def _measured(pictures: Sequence[Picture]) -> dict[int, Picture]:
    """Return the pictures that get a curve, by the indices of their tiles."""
    return {picture.tile: picture for picture in pictures if picture.tile is not None and not picture.is_speed_map}


def _values(means: StackMeans, tile: int) -> Array:
    return np.array([frame.tiles[tile].value if frame else math.nan for frame in means.frames])


def _other_axes_text(means: StackMeans) -> str:
    others = [axis for axis in range(len(means.origin.axes)) if axis != means.axis]
    return ", ".join(means.origin.place_text(axis) for axis in others)


def means_chart(means: StackMeans, pictures: Sequence[Picture]) -> Chart:
    """Return a curve for each tile. Here and below, the `plain_pictures` give the tiles their names."""
    places = places_along(means)
    order = np.argsort(places, kind="stable")  # A scanner may go through its wavelengths in any order.
    curves = []
    for tile, picture in _measured(pictures).items():
        values = _values(means, tile)[order]
        curves.append(Curve(picture.title, places[order], values, colour_of_curve(tile), has_dots=True))
    name, _ = means.origin.axes[means.axis]
    along = "Wavelength (nm)" if _has_wavelengths(means) else name
    return Chart(curves, AxisLabels(joined([along, _other_axes_text(means)], ", "), "Region's mean"))


def _problems(frame: FrameMeans, pictures: Sequence[Picture]) -> list[str]:
    """Return why the frame leaves a gap in some curves. A problem that not all tiles have names its tiles."""
    measured = _measured(pictures)
    titles_by_problem: dict[str, list[str]] = {}
    for tile, picture in measured.items():
        if problem := frame.tiles[tile].problem:
            titles_by_problem.setdefault(problem, []).append(picture.title)
    return [
        problem if len(titles) == len(measured) else f"{', '.join(titles)}: {problem}"
        for problem, titles in titles_by_problem.items()
    ]


def _places_text(means: StackMeans, indices: Sequence[int]) -> str:
    if len(indices) == len(means.frames):
        return "all frames"
    text = ", ".join(means.origin_at(index).place_text(means.axis) for index in indices[:_MOST_NAMED])
    if len(indices) > _MOST_NAMED:
        text += f" and {len(indices) - _MOST_NAMED} more"
    return text


def gaps_text(means: StackMeans, pictures: Sequence[Picture]) -> str:
    """Return the places at which a curve has no value, in a few words, or an empty text if there are none."""
    indices = [index for index, frame in enumerate(means.frames) if frame and _problems(frame, pictures)]
    return f"gap at {_places_text(means, indices)}" if indices else ""


def means_remarks(means: StackMeans, pictures: Sequence[Picture]) -> list[str]:
    """Return a sentence for each cause of gaps and for each remark on the data, with the frames that it concerns."""
    indices_by_remark: dict[tuple[str, str], list[int]] = {}
    for index, frame in enumerate(means.frames):
        if frame is None:
            continue
        for problem in _problems(frame, pictures):
            indices_by_remark.setdefault(("Gap at", problem), []).append(index)
        if frame.remark:
            indices_by_remark.setdefault(("At", frame.remark), []).append(index)
    return [
        f"{opening} {_places_text(means, indices)}: {remark}"
        for (opening, remark), indices in indices_by_remark.items()
    ]


def means_table(means: StackMeans, pictures: Sequence[Picture]) -> MeansTable:
    """Return a row for each frame and tile, in the file's order. A gap has no mean, and a remark that says why."""
    places = places_along(means).tolist()
    rows: list[list[Cell]] = []
    for index, frame in enumerate(means.frames):
        assert frame is not None
        wavelength = places[index] if _has_wavelengths(means) else None
        place = means.origin_at(index).text
        for tile, picture in _measured(pictures).items():
            value, problem = frame.tiles[tile]
            mean = None if problem else value
            rows.append([index + 1, wavelength, place, tile + 1, picture.label, mean, problem or frame.remark])
    return MeansTable(["number", "wavelength_nm", "place", "tile", "label", "mean", "remark"], rows)
