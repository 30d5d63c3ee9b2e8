"""Detector positions from a table, an array or an IPASC file."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, reading
from neumann_gui.files.entries import LENGTH_UNITS, Entry, guess_length_unit, is_counting, stated_unit, words
from neumann_gui.files.formats import choose, listed, open_entries, open_hdf5

from ._ipasc import detector_positions, is_ipasc
from ._points import check_could_be_points, coordinate_columns, could_be_points, in_their_plane

_POSITION_WORDS = {"pos", "position", "positions", "coords", "coordinates", "xy", "xyz", "locations"}
_POLAR_WORDS = {"angle", "theta", "phi", "deg", "degrees", "rad"}
_DIRECTION_WORDS = {"n", "normal", "normals", "orientation", "direction", "dir"}


@dataclass(frozen=True, eq=False)
class Positions:
    """(n, 2) `points` in the file's own unit, which is `unit` metres; a guess unless `unit_stated`."""

    points: Array
    unit: float
    unit_stated: bool


def read_positions(path: PathLike, name: str | None = None, *, decimal: str | None = None) -> Positions:
    """Read 2 or 3 coordinates for each detector, in rows or columns. Points in 3D are laid in their plane."""
    if not name and is_ipasc(path):
        with reading(path), open_hdf5(path) as file:
            return Positions(detector_positions(file), 1.0, True)
    with open_entries(path, decimal=decimal) as entries:
        tables = [entry for entry in listed(entries) if could_be_points(entry.shape)]
        if not name and not tables and (vectors := _coordinate_vectors(entries)):
            columns = np.stack([vector.load().ravel() for vector in vectors], axis=1)
            return _with_units(columns.astype(float), [vector.name for vector in vectors])
        named = [entry for entry in tables if names_positions(entry.name)]
        return positions_in(choose(entries, name, (named or tables).__contains__))


def names_positions(name: str) -> bool:
    return not _POSITION_WORDS.isdisjoint(words(name))


def positions_in(entry: Entry) -> Positions:
    entry.check()
    if len(entry.shape) == 2:
        for captions, axis in ((entry.captions.columns, 1), (entry.captions.rows, 0)):
            if chosen := _named_coordinates(captions):
                check_could_be_points((entry.shape[1 - axis], len(chosen)), entry.subject)
                columns = np.moveaxis(entry.load(), axis, 1)[:, chosen]
                return _with_units(columns, [captions[at] for at in chosen])
    caption = " ".join((entry.name, *entry.captions.columns, *entry.captions.rows))
    if not _POLAR_WORDS.isdisjoint(words(caption)):
        raise Problem(f"{entry.subject} gives angles, but positions are read as x, y and optionally z")
    check_could_be_points(entry.shape, entry.subject)
    table = entry.load()
    if entry.captions.columns and table.shape[1] == 2 and is_counting(table[:, 0]):
        raise Problem("beside the index it has one coordinate for each detector, but needs 2 or 3")
    columns = coordinate_columns(table)
    return _with_units(columns, [caption] * columns.shape[1])


def _named_coordinates(captions: Sequence[str]) -> list[int]:
    """Which captions name x, y and z, in that order; none unless at least two do."""
    found = []
    for axis in "xyz":
        for at, caption in enumerate(captions):
            parts = words(caption)
            if not {axis, f"{axis}pos", f"pos{axis}"}.isdisjoint(parts) and _DIRECTION_WORDS.isdisjoint(parts):
                found.append(at)
                break
    return found if len(set(found)) == len(found) >= 2 else []


def _coordinate_vectors(entries: Sequence[Entry]) -> list[Entry]:
    """Separate variables x, y and perhaps z of one length."""
    vectors = [entry for entry in listed(entries) if len(entry.long_axes) == 1]
    chosen = [vectors[at] for at in _named_coordinates([vector.name for vector in vectors])]
    if len({vector.size for vector in chosen}) != 1:
        return []
    check_could_be_points((chosen[0].size, len(chosen)), "it")
    return chosen


def _with_units(columns: Array, captions: Sequence[str]) -> Positions:
    units = [stated_unit(caption, LENGTH_UNITS) for caption in captions]
    unit = next((unit for unit in units if unit), None)
    if unit is None:
        points = in_their_plane(columns)
        return Positions(points, guess_length_unit(points), False)
    return Positions(in_their_plane(columns * [(own or unit) / unit for own in units]), unit, True)
