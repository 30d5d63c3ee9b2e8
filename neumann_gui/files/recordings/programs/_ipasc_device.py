"""The device in an IPASC file: where its detectors are, and which way they face."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Boundary, Circle, ClosedCurve, ConvexCurve, Detectors, Ellipse, Line, Polygon
from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.formats import IPASC_DEVICE, child, is_group
from neumann_gui.files.recordings.facts import Facts, check_could_be_points, check_position_count

from ._ipasc_fields import EXTRAS, META, numbers_at, text_at


def detector_groups(file: Any) -> Any:
    """The HDF5 group that holds one group for each detector, or an empty mapping."""
    group = child(file, IPASC_DEVICE, "detectors")
    return group if is_group(group) else {}


def place_device(facts: Facts, file: Any, trace_count: int | None) -> None:
    """Take the positions, in the order of their ids."""
    groups = detector_groups(file)
    if len(groups) == 0:
        raise Problem(f"there are no detectors in {IPASC_DEVICE}/detectors")
    # This refuses too many detectors. Our own files may hold fewer than the three that a fit needs.
    check_could_be_points((max(len(groups), 3), 3), "it")
    ids = sorted(groups, key=natural_order)
    points = _detector_positions(groups, ids)
    if trace_count is not None:
        check_position_count(len(points), trace_count)
    stored = _stored_detectors(child(file, META, EXTRAS), points[:, :2])
    if stored is not None:
        facts.detectors = stored
        facts.positions = stored.positions
        return
    corners = field_corners(numbers_at(file, IPASC_DEVICE, "general", "field_of_view"))
    middle_orientation = numbers_at(groups, ids[len(ids) // 2], "detector_orientation")
    facts.place(points, len(points), _point_in_front(points, corners, middle_orientation), corners)


def field_corners(extents: Array | None) -> Array | None:
    """Two opposite corners of the field of view, from its start and its end along x, y and z."""
    if extents is None or extents.size != 6 or not extents.any():
        return None
    return extents.reshape(3, 2).T


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts "scan2" before "scan10"."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def _detector_positions(groups: Any, ids: Sequence[str]) -> Array:
    points = np.empty((len(ids), 3))
    for row, detector_id in enumerate(ids):
        position = numbers_at(groups, detector_id, "detector_position")
        if position is None or position.size != 3:
            raise Problem(f"detector {quoted(detector_id)} has no detector_position of three finite numbers")
        points[row] = position.ravel()
    return points


def _point_in_front(points: Array, corners: Array | None, orientation: Array | None) -> Array | None:
    """A point on the object's side. The field goes first, since some programs write orientations that point away."""
    if corners is not None:
        field_centre: Array = corners.mean(0)
        offsets = np.vstack([points, field_centre]) - points[0]
        spans_a_plane = np.linalg.matrix_rank(offsets, 1e-3 * np.ptp(points)) > 1
        if spans_a_plane:
            return field_centre
    if orientation is not None and orientation.size == 3:
        return np.asarray(points.mean(0) + np.ptp(points) * orientation.ravel())
    return None


def _stored_detectors(extras: Any, positions: Array) -> Detectors | None:
    """The whole geometry as `write_ipasc` stores it, if it still belongs to these (n, 2) positions."""
    written_positions = numbers_at(extras, "positions")
    normals = numbers_at(extras, "normals")
    weights = numbers_at(extras, "weights")
    if written_positions is None or normals is None or weights is None:
        return None
    # Another program may have moved or removed detectors and carried the extras along.
    if not np.array_equal(written_positions.ravel(), positions.ravel()):
        return None
    try:
        return Detectors(positions, normals.reshape(-1, 2), weights.ravel(), _stored_boundary(extras, positions))
    except (TypeError, ValueError) as error:
        raise Problem(f"the geometry in {META}/{EXTRAS} is damaged ({error})") from error


def _stored_boundary(extras: Any, positions: Array) -> Boundary:
    def stored(key: str) -> Any:
        values = numbers_at(extras, "boundary", key)
        if values is None:
            raise ValueError(f"it has no boundary/{key}")
        return values.tolist()

    match text_at(extras, "boundary", "kind"):
        case "circle":
            return Circle(stored("radius"), center=stored("center"))
        case "ellipse":
            return Ellipse(stored("semi_axes"), angle=stored("angle"), center=stored("center"))
        case "line":
            return Line(*stored("points"))
        case "polygon":
            return Polygon(stored("points"))
        case "closed curve":
            return ClosedCurve.through(stored("points"))
        case "found":
            return Detectors.from_positions(positions, stored("facing")).boundary
        case _:
            return ConvexCurve.through(stored("points"))
