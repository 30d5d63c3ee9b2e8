"""Detector positions in an array or a table: as coordinates, as angles, or as both radii and angles."""

import re
from collections.abc import Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array, Point, as_points
from neumann_gui._shared.limits import MAX_DETECTORS
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import LENGTH_UNITS, Entry, in_radians, is_counting, length_unit, stated_unit, words

from ._points import check_could_be_points, coordinate_columns, height_off_plane, plane_of

_POSITION_WORDS = {"pos", "position", "positions", "coords", "coordinates", "xy", "xyz", "yx", "locations"}
_ANGLE_WORDS = {"angle", "angles", "theta", "phi", "deg", "degrees", "rad"}
_RADIUS_WORDS = {"r", "radius", "rho"}
_DIRECTION_WORDS = {"n", "normal", "normals", "orientation", "direction", "dir"}
_REVERSED_ORDERS = {"yx", "zx", "zyx"}
# These match a whole name, with its words joined.
_DETECTORS = "(?:det|detector|detection|sensor|transducer|element|elem|receiver|array|probe|scan|view)s?"
_ANGLES_NAME = re.compile(rf"({_DETECTORS})?(angles?|thetas?|phi)(deg|degrees|rad|radians)?")
_DETECTOR_POSITIONS_NAME = re.compile(rf"({_DETECTORS})?({'|'.join(_POSITION_WORDS)}|geometry)|detectors|sensors")


@dataclass(frozen=True, eq=False)
class Positions:
    """(n, 2) `points` in the file's own unit, which is `unit` metres. The unit is a guess unless `unit_stated`.

    Where the file gives `angles` alone, the points lie on the unit circle.
    """

    points: Array
    unit: float
    unit_stated: bool
    facing: Point | None = None
    angles: Array | None = None
    # How far the farthest point lay off the plane, in the unit of the points.
    off_plane: float = 0.0

    @classmethod
    def laid_flat(cls, points: Array, unit: float, unit_stated: bool) -> "Positions":
        """Points in 2D or 3D, laid in their plane."""
        projection = plane_of(points)
        return cls(points @ projection, unit, unit_stated, off_plane=height_off_plane(points, projection))

    @classmethod
    def on_ring(cls, angles: Array) -> "Positions":
        return cls(as_points(np.exp(1j * angles)), unit=1.0, unit_stated=False, angles=angles)


def _has_word(caption: str, wanted: AbstractSet[str]) -> bool:
    return not wanted.isdisjoint(words(caption))


def names_positions(name: str) -> bool:
    """Whether the name speaks of positions, be they the detectors' or not."""
    return _has_word(name, _POSITION_WORDS)


def names_angles(name: str) -> bool:
    return bool(_ANGLES_NAME.fullmatch("".join(words(name))))


def names_detector_positions(name: str) -> bool:
    """Whether the name can mean nothing else, unlike ``source_positions`` or ``x_coordinates``."""
    without_unit = "".join(word for word in words(name) if word not in LENGTH_UNITS)
    return bool(_DETECTOR_POSITIONS_NAME.fullmatch(without_unit))


def positions_in(entry: Entry) -> Positions:
    """Read one array as coordinates, as angles, or as radii and angles. Its name and captions tell which."""
    entry.check()
    headed = _headed_coordinates(entry)
    if headed is not None:
        return headed
    caption = " ".join((entry.name, *entry.captions.columns, *entry.captions.rows))
    speaks_of_angles = _has_word(caption, _ANGLE_WORDS)
    speaks_of_coordinates = _has_word(caption, _POSITION_WORDS | {"x", "y", "z"})
    is_vector = len(entry.long_axes) == 1 and 3 <= entry.size <= MAX_DETECTORS
    if is_vector and (speaks_of_angles or not speaks_of_coordinates):
        return Positions.on_ring(in_radians(entry.load(), caption))
    if speaks_of_angles:
        return _polar_coordinates(entry)
    return _bare_coordinates(entry, caption)


def positions_in_vectors(entries: Sequence[Entry]) -> Positions | None:
    """Read positions from separate variables x, y and perhaps z, if there are such of one length."""
    vectors = [entry for entry in entries if len(entry.long_axes) == 1]
    names = [vector.last_name for vector in vectors]
    coordinates = [vectors[index] for index in _coordinate_indices(names)]
    if len({vector.size for vector in coordinates}) != 1:
        return None
    check_could_be_points((coordinates[0].size, len(coordinates)), "it")
    columns = np.stack([vector.load().ravel() for vector in coordinates], axis=1).astype(float)
    return _with_units(columns, [vector.last_name for vector in coordinates])


def _headed_coordinates(entry: Entry) -> Positions | None:
    """Read the columns or rows of a table that are headed x, y and z, if it has such."""
    if len(entry.shape) != 2:
        return None
    for captions, coordinate_axis in ((entry.captions.columns, 1), (entry.captions.rows, 0)):
        indices = _coordinate_indices(captions)
        if indices:
            detector_count = entry.shape[1 - coordinate_axis]
            check_could_be_points((detector_count, len(indices)), entry.subject)
            columns = np.moveaxis(entry.load(), coordinate_axis, 1)[:, indices]
            return _with_units(columns, [captions[index] for index in indices])
    return None


def _bare_coordinates(entry: Entry, caption: str) -> Positions:
    """Read a table whose coordinates are known by their order alone."""
    check_could_be_points(entry.shape, entry.subject)
    table = entry.load()
    if entry.captions.columns and table.shape[1] == 2 and is_counting(table[:, 0]):
        raise Problem("beside the index it has one coordinate for each detector, but needs 2 or 3")
    columns = coordinate_columns(table)
    if _has_word(entry.name, _REVERSED_ORDERS):
        columns = columns[:, ::-1]
    return _with_units(columns, [caption] * columns.shape[1])


def _polar_coordinates(entry: Entry) -> Positions:
    """Read a table with a column of angles, and perhaps one of radii and one of indices."""
    captions = entry.captions.columns
    angle_columns = [index for index, caption in enumerate(captions) if _has_word(caption, _ANGLE_WORDS)]
    radius_columns = [index for index, caption in enumerate(captions) if _has_word(caption, _RADIUS_WORDS)]
    other_count = len(captions) - len(angle_columns) - len(radius_columns)
    if len(angle_columns) != 1 or len(radius_columns) > 1 or other_count > 1:
        raise Problem(
            f"{entry.subject} gives angles, so it needs a column headed angle, and at most a radius and an index"
        )
    check_could_be_points((entry.shape[0], 2), entry.subject)
    table = entry.load()
    angles = in_radians(table[:, angle_columns[0]], captions[angle_columns[0]])
    if not radius_columns:
        return Positions.on_ring(angles)
    radii = table[:, radius_columns[0]]
    radius_caption = captions[radius_columns[0]]
    return _with_units(as_points(radii * np.exp(1j * angles)), [radius_caption, radius_caption])


def _coordinate_indices(captions: Sequence[str]) -> list[int]:
    """Which captions name x, y and z, in that order. The list is empty unless at least two different ones do."""
    indices = []
    for axis in "xyz":
        spellings = {axis, f"{axis}pos", f"pos{axis}", f"{axis}d", f"{axis}det"}
        for index, caption in enumerate(captions):
            if _has_word(caption, spellings) and not _has_word(caption, _DIRECTION_WORDS):
                indices.append(index)
                break
    if len(indices) < 2 or len(set(indices)) < len(indices):
        return []
    return indices


def _with_units(columns: Array, captions: Sequence[str]) -> Positions:
    """Bring columns of coordinates to one unit, and into their plane. With no unit stated, their size suggests one."""
    column_units = [stated_unit(caption, LENGTH_UNITS) for caption in captions]
    stated_units = [unit for unit in column_units if unit]
    if stated_units:
        unit = stated_units[0]
        is_sure = True
    else:
        half_width = float(np.ptp(columns, axis=0).max()) / 2
        guesses = [length_unit(caption, half_width) for caption in captions]
        unit, _ = guesses[0]
        is_sure = all(is_plausible for _, is_plausible in guesses)
    points = columns * [(column_unit or unit) / unit for column_unit in column_units]
    return Positions.laid_flat(points, unit, unit_stated=is_sure)
