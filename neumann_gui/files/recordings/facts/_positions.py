"""Detector positions in an array or a table: as coordinates, as angles, or as both radii and angles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array, Point, as_points
from neumann_gui._shared.limits import MAX_DETECTORS
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import LENGTH_UNITS, Entry, in_radians, is_counting, length_unit, stated_unit, words

from ._points import check_could_be_points, coordinate_columns, plane_of

_POSITION_WORDS = {"pos", "position", "positions", "coords", "coordinates", "xy", "xyz", "yx", "locations"}
_OF_DETECTORS = "(?:det|detector|detection|sensor|transducer|element|elem|receiver|array|probe|scan|view)s?"
_POLAR_WORDS = {"angle", "angles", "theta", "phi", "deg", "degrees", "rad"}
_DIRECTION_WORDS = {"n", "normal", "normals", "orientation", "direction", "dir"}


@dataclass(frozen=True, eq=False)
class Positions:
    """(n, 2) `points` in the file's own unit, which is `unit` metres; a guess unless `unit_stated`.

    Where the file gives angles alone, there are those in place of the points.
    """

    points: Array
    unit: float
    unit_stated: bool
    facing: Point | None = None
    angles: Array | None = None

    @classmethod
    def on_ring(cls, angles: Array) -> "Positions":
        return cls(as_points(np.exp(1j * angles)), 1.0, False, angles=angles)


def names_positions(name: str) -> bool:
    return not _POSITION_WORDS.isdisjoint(words(name))


def names_angles(name: str) -> bool:
    return bool(
        re.fullmatch(rf"({_OF_DETECTORS})?(angles?|thetas?|phi)(deg|degrees|rad|radians)?", "".join(words(name)))
    )


def names_detector_positions(name: str) -> bool:
    """Whether the name can mean nothing else, unlike ``source_positions`` or ``x_coordinates``."""
    own = "".join(word for word in words(name) if word not in LENGTH_UNITS)
    return bool(re.fullmatch(rf"({_OF_DETECTORS})?({'|'.join(_POSITION_WORDS)}|geometry)|detectors|sensors", own))


def positions_in(entry: Entry) -> Positions:
    entry.check()
    if len(entry.shape) == 2:
        for captions, axis in ((entry.captions.columns, 1), (entry.captions.rows, 0)):
            if chosen := _named_coordinates(captions):
                check_could_be_points((entry.shape[1 - axis], len(chosen)), entry.subject)
                columns = np.moveaxis(entry.load(), axis, 1)[:, chosen]
                return with_units(columns, [captions[at] for at in chosen])
    caption = " ".join((entry.name, *entry.captions.columns, *entry.captions.rows))
    if len(entry.long_axes) == 1 and 3 <= entry.size <= MAX_DETECTORS:
        if not _POLAR_WORDS.isdisjoint(words(caption)) or not (
            names_positions(caption) or {"x", "y", "z"} & set(words(caption))
        ):
            return Positions.on_ring(in_radians(entry.load(), caption))
    elif not _POLAR_WORDS.isdisjoint(words(caption)):
        return _polar(entry)
    check_could_be_points(entry.shape, entry.subject)
    table = entry.load()
    if entry.captions.columns and table.shape[1] == 2 and is_counting(table[:, 0]):
        raise Problem("beside the index it has one coordinate for each detector, but needs 2 or 3")
    columns = coordinate_columns(table)
    if {"yx", "zx", "zyx"} & set(words(entry.name)):
        columns = columns[:, ::-1]
    return with_units(columns, [caption] * columns.shape[1])


def _polar(entry: Entry) -> Positions:
    captions = entry.captions.columns
    angles, radii = (
        [at for at, caption in enumerate(captions) if names & set(words(caption))]
        for names in (_POLAR_WORDS, {"r", "radius", "rho"})
    )
    if len(angles) != 1 or len(radii) > 1 or len(captions) > 2 + len(radii):
        raise Problem(
            f"{entry.subject} gives angles, so it needs a column headed angle, and at most a radius and an index"
        )
    check_could_be_points((entry.shape[0], 2), entry.subject)
    table = entry.load()
    turned = in_radians(table[:, angles[0]], captions[angles[0]])
    if not radii:
        return Positions.on_ring(turned)
    return with_units(as_points(table[:, radii[0]] * np.exp(1j * turned)), [captions[radii[0]]] * 2)


def _named_coordinates(captions: Sequence[str]) -> list[int]:
    """Which captions name x, y and z, in that order; none unless at least two do."""
    found = []
    for axis in "xyz":
        for at, caption in enumerate(captions):
            parts = words(caption)
            if not {axis, f"{axis}pos", f"pos{axis}", f"{axis}d", f"{axis}det"}.isdisjoint(
                parts
            ) and _DIRECTION_WORDS.isdisjoint(parts):
                found.append(at)
                break
    return found if len(set(found)) == len(found) >= 2 else []


def positions_in_vectors(entries: Sequence[Entry]) -> Positions | None:
    """From separate variables x, y and perhaps z of one length."""
    vectors = [entry for entry in entries if len(entry.long_axes) == 1]
    chosen = [vectors[at] for at in _named_coordinates([vector.last_name for vector in vectors])]
    if len({vector.size for vector in chosen}) != 1:
        return None
    check_could_be_points((chosen[0].size, len(chosen)), "it")
    columns = np.stack([vector.load().ravel() for vector in chosen], axis=1).astype(float)
    return with_units(columns, [vector.last_name for vector in chosen])


def with_units(columns: Array, captions: Sequence[str]) -> Positions:
    radius = float(np.ptp(columns, axis=0).max()) / 2
    units = [length_unit(caption, radius) for caption in captions]
    stated = [stated_unit(caption, LENGTH_UNITS) for caption in captions]
    unit = next(filter(None, stated), units[0][0])
    points = columns * [(own or unit) / unit for own in stated]
    return Positions(points @ plane_of(points), unit, any(stated) or all(is_sure for _, is_sure in units))
