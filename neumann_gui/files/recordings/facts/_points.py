"""Turn a stored list of coordinates into points in a plane."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_DETECTORS
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import is_counting, shape_text

# Both are fractions of the detectors' extent.
_CONSTANT = 1e-3
_FLAT_ENOUGH = 0.05


def could_be_points(shape: tuple[int, ...]) -> bool:
    """Whether an array of this shape could list three or more points, each by an index and its coordinates."""
    lengths = [length for length in shape if length > 1]
    return len(lengths) == 2 and min(lengths) <= 4 and max(lengths) >= 3


def check_could_be_points(shape: tuple[int, ...], subject: str) -> None:
    if not could_be_points(shape):
        raise Problem(
            f"{subject} has {shape_text(shape)} values, but positions need 2 or 3 coordinates "
            "for each of at least 3 detectors"
        )
    if max(shape) > MAX_DETECTORS:
        raise Problem(f"{subject} lists {max(shape):,} detectors, and the limit is {MAX_DETECTORS:,}")


def coordinate_columns(table: Array) -> Array:
    """The [point, coordinate] array in a table that may be either way round, and may lead with an index."""
    table = table.squeeze().astype(float)
    if table.shape[1] > len(table):
        table = table.T
    if table.shape[1] > 2 and is_counting(np.sort(table[:, 0])):
        table = table[:, 1:]
    if table.shape[1] > 3:
        raise Problem(
            "there are 4 numbers for each detector and the first is not an index; "
            "keep only the coordinates, or head their columns x, y and z"
        )
    return table


def plane_of(points: Array, toward: Array | None = None) -> Array:
    """The matrix that lays points in 2D or 3D along the two axes closest to their plane.

    Points on a line lie in many planes. Then it is the one that holds `toward`.
    """
    if points.shape[1] == 2:
        return np.eye(2)
    centred = points - points.mean(axis=0)
    _, spreads, directions = np.linalg.svd(centred, full_matrices=False)
    if toward is not None and spreads[1] < _CONSTANT * spreads[0]:
        return plane_of(np.vstack([points, toward]))
    extents = np.ptp(points, axis=0)
    for axis in (2, 1, 0):
        if extents[axis] <= _CONSTANT * extents.max():
            return np.delete(np.eye(3), axis, axis=1)
    normal = directions[-1]
    heights = np.abs(centred @ normal)
    if heights.max() > _FLAT_ENOUGH * extents.max():
        raise Problem(f"the detectors do not lie in one plane; number {np.argmax(heights) + 1} is farthest out")
    return _axes_across(normal)


def height_off_plane(points: Array, projection: Array) -> float:
    """How far the farthest point lies from the plane that `projection` lays them in. It is 0 if that is negligible."""
    centred = points - points.mean(axis=0)
    height = float(np.linalg.norm(centred - centred @ projection @ projection.T, axis=1).max())
    return height if height > _CONSTANT * np.ptp(points, axis=0).max() else 0.0


def off_plane_clause(metres: float) -> str:
    return f"detectors up to {metres * 1e3:.3g} mm off their plane were laid in it"


def _axes_across(normal: Array) -> Array:
    """Two orthonormal columns at right angles to `normal`, as near to two of the coordinate axes as can be."""
    first, second = np.delete(np.eye(3), np.argmax(np.abs(normal)), axis=0)
    across = first - (first @ normal) * normal
    across /= np.linalg.norm(across)
    upward = np.cross(normal, across)
    return np.stack([across, np.copysign(1, upward @ second) * upward], axis=1)
