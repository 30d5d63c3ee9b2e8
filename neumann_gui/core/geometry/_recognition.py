"""Finding the curve that detector positions lie on. Simple shapes are tried first."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points

from ._boundaries import Boundary
from ._curves import Circle, ClosedCurve, ConvexCurve, Ellipse
from ._grid import Grid
from ._paths import closed, first_crossing, signed_area, sorted_by_angle, step_lengths, thinned, turning_angles
from ._polylines import Line, OpenPath, Polygon, Scatter
from ._weights import are_openings

# Largest distance of a position from the fitted curve, as a share of the array's size.
_CLOSE_FIT = 1e-3
_LOOSE_FIT = 0.03
# Largest distance from a line, as a share of its length: up to the first it is a line, and up to the second it is one
# unless an arc explains the distances.
_STRAIGHT = 2e-3
_NEARLY_STRAIGHT = 0.01
# In radians. Along a curve most corners turn by less than this; along a path through scattered points, few do.
_GENTLE_TURN = 0.4
# A spline is not led through a corner sharper than this.
_SHARP_TURN = 0.7
_MOST_SPLINE_POINTS = 1024
# A path is open if one step is this many times as long as any other.
_OPEN_GAP = 3
# Below this area between a path and its chord, as a share of its squared length, neither side is clearly the inner.
_HOLLOW = 0.02
# In radians. Two sides of a polygon that turn by more than this run back alongside each other, and do not meet.
_REVERSAL = math.pi - 0.05
_LEAST_POINTS_ON_SIDE = 4
# Distances from a fitted curve vary smoothly if their second differences are below this share of their own spread.
# Fewer points than the second number cannot show that.
_SMOOTH_RESIDUALS = 0.2
_LEAST_RESIDUALS = 32


class _Side(NamedTuple):
    """The line along one side of a polygon: a point on it and its unit direction, both as x + iy."""

    start: complex
    direction: complex


class SideNeeded(ValueError):
    """The positions alone do not tell where the object is. `suggestion` is a point that would do as `facing`."""

    def __init__(self, layout: str, suggestion: Array) -> None:
        super().__init__(
            f"The detectors lie on {layout}, so their positions do not tell where the object is. "
            "Give facing, a point on the object's side."
        )
        self.suggestion = checks.point("facing", suggestion)


def find_boundary(positions: Array, facing: Point | None) -> Boundary:
    """The simplest curve that (n, 2) positions lie on, in any order. `facing` is a point on the object's side."""
    _, first_occurrences = np.unique(positions, axis=0, return_index=True)
    points = positions[np.sort(first_occurrences)]
    least_count = 3 if facing is None else 2
    if len(points) < least_count:
        raise ValueError(f"A boundary needs at least 3 different detector positions, not {len(points)}.")
    ends = _ends_if_straight(points)
    if ends is not None:
        return _path_facing(ends, facing, "a straight line")
    ring = _in_order(points)
    boundary = _fitted_shape(points, ring)
    if boundary is None:
        return _free_form(ring, facing)
    return _shape_or_convex_probe(boundary, ring, facing)


def _fitted_shape(points: Array, ring: Array) -> Boundary | None:
    """The first shape that fits closely, or else the first that fits loosely. `ring` is the points in order."""
    size = float(np.ptp(points, axis=0).max()) / 2
    loose_fits = []
    for fit in (Circle.fitted, Ellipse.fitted, lambda _: _fitted_polygon(ring, size), ConvexCurve.fitted):
        with suppress(ValueError):  # The points do not have this shape.
            boundary = fit(points)
            misfit = boundary.distances_from(points).max() / size
            if misfit < _CLOSE_FIT:
                return boundary
            if misfit < _LOOSE_FIT and not _has_smooth_residuals(boundary, ring):
                loose_fits.append(boundary)
    return loose_fits[0] if loose_fits else None


def _ends_if_straight(points: Array) -> Array | None:
    """The two ends of the line that the points lie on, or None if they lie on none."""
    middle = points.mean(0)
    offsets = points - middle
    direction, normal = np.linalg.svd(offsets, full_matrices=False).Vh
    along, across = offsets @ direction, offsets @ normal
    bend = np.abs(across).max() / np.ptp(along)
    if bend > _NEARLY_STRAIGHT:
        return None
    if bend > _STRAIGHT and _arc_explains(along, across):
        return None
    if bend < 1e-9:  # The ends themselves keep an upright or a level line exactly so.
        return np.array([points[along.argmin()], points[along.argmax()]])
    return np.array([middle + along.min() * direction, middle + along.max() * direction])


def _arc_explains(along: Array, across: Array) -> bool:
    """Whether a parabola accounts for most of the points' distances `across` a line."""
    if len(set(along)) <= 3:  # A parabola passes through any three.
        return True
    scaled = along / np.ptp(along)
    parabola = np.polyval(np.polyfit(scaled, across, 2), scaled)
    return bool((across - parabola).std() < across.std() / 2)


def _path_facing(path: Array, facing: Point | None, layout: str) -> OpenPath:
    """The path, forward or reversed, so that `facing` lies to its left. `layout` names its shape in a message."""
    if facing is None:
        raise SideNeeded(layout, _suggested_facing(path))
    chord_length = math.dist(path[0], path[-1])
    round_facing = Grid(3, 1e-4 * chord_length, facing)
    for corners in (path, path[::-1].copy()):
        candidate = Line(*corners) if len(corners) == 2 else OpenPath(corners)
        if candidate.mask(round_facing).all():
            return candidate
    raise ValueError(f"The point {facing} lies in line with the detectors, and so on neither side of them.")


def _suggested_facing(path: Array) -> Array:
    """A point half of the path's chord away from it: below a level array, and to the right of an upright one."""
    dx, dy = path[-1] - path[0]
    normal = np.array([dy, -dx])
    points_upward = normal[1] > 1e-6 * normal[0]  # The slight tilt decides for an upright array.
    if points_upward:
        normal = -normal
    return np.asarray((path[0] + path[-1] + normal) / 2)


def _in_order(points: Array) -> Array:
    """The points in their order along the curve, starting after the longest step.

    That is the shortest of up to three paths: as given, by angle, and from neighbour to nearest neighbour.
    """
    paths = [_after_longest_step(points), _after_longest_step(sorted_by_angle(points))]
    best = min(paths, key=_path_length)
    stride = 1 + len(best) // 512  # The search for crossings compares all pairs of pieces.
    crosses_itself = first_crossing(best[::stride]) is not None
    if crosses_itself or np.abs(turning_angles(best)).mean() > _GENTLE_TURN:
        # From the middle of an open curve, a walk reaches one end, jumps, and finishes at the other.
        # A second walk from there runs from end to end.
        first_walk = _nearest_neighbour_walk(points)
        second_walk = _nearest_neighbour_walk(first_walk[::-1])
        paths.append(_after_longest_step(second_walk))
    return min(paths, key=_path_length)


def _path_length(path: Array) -> float:
    return float(step_lengths(path).sum())


def _after_longest_step(ring: Array) -> Array:
    """The ring, rolled so that its longest step leads from its last point to its first."""
    longest = int(step_lengths(closed(ring)).argmax())
    return np.roll(ring, -(longest + 1), axis=0)


def _nearest_neighbour_walk(points: Array) -> Array:
    """The points as visited from the first, always going on to the nearest that is left."""
    unvisited = as_complex(points)
    order = [0]
    for _ in range(len(points) - 1):
        current = unvisited[order[-1]]
        unvisited[order[-1]] = np.inf
        order.append(int(np.abs(unvisited - current).argmin()))
    return np.asarray(points[order])


def _is_open(ring: Array) -> bool:
    """Whether the gap between the last point and the first is much longer than any other step."""
    return math.dist(ring[0], ring[-1]) > _OPEN_GAP * float(step_lengths(ring).max())


def _corner_angles(ring: Array) -> Array:
    """The angle through which the closed path turns at each of its points, to either side."""
    return np.asarray(np.abs(turning_angles(np.vstack([ring[-1], ring, ring[0]]))))


def _has_smooth_residuals(boundary: Boundary, ring: Array) -> bool:
    """Whether neighbours stray from the curve together, as they do on another shape and not from rounding."""
    if _is_open(ring) or len(ring) < _LEAST_RESIDUALS:
        return False
    on_curve, normals = boundary.positions_and_normals(boundary.arc_lengths_near(ring))
    residuals = ((ring - on_curve) * normals).sum(1)
    return bool(np.diff(residuals, 2).std() < _SMOOTH_RESIDUALS * residuals.std())


def _fitted_polygon(ring: Array, size: float) -> Polygon:
    """The polygon whose corners are where straight runs of points meet. Raises ValueError if there is none."""
    if _is_open(ring):
        raise ValueError("not closed")
    sharpest = int(_corner_angles(ring).argmax())
    path = as_complex(closed(np.roll(ring, -sharpest, axis=0)))
    sides = _straight_runs(path, tolerance=_CLOSE_FIT * size)
    corners = []
    for index, side in enumerate(sides):
        following = sides[(index + 1) % len(sides)]
        angle = abs(np.angle(following.direction / side.direction))
        if _GENTLE_TURN < angle < _REVERSAL:
            corners.append(_intersection(side, following))
    return Polygon(as_points(np.array(corners, complex)))


def _straight_runs(path: Array, tolerance: float) -> list[_Side]:
    """The runs of points in line on a path of x + iy, in order, by the splitting of Douglas and Peucker."""
    sides = []
    pending = [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        offsets = path[first : last + 1] - path[first]
        chord = path[last] - path[first]
        # The whole closed path has no chord, and is split at the point farthest from its start.
        distances = np.abs(offsets) if chord == 0 else np.abs((offsets / chord).imag * chord)
        if distances.max() > tolerance:
            farthest = first + int(distances.argmax())
            pending.append((farthest, last))
            pending.append((first, farthest))
        elif len(offsets) >= _LEAST_POINTS_ON_SIDE:
            sides.append(_Side(path[first], chord / abs(chord)))
    return sides


def _intersection(side: _Side, other: _Side) -> complex:
    # Dividing by a direction turns it onto the real axis, so that imaginary parts are distances across it.
    gap_across = ((other.start - side.start) / other.direction).imag
    rate_across = (side.direction / other.direction).imag
    return side.start + side.direction * gap_across / rate_across


def _shape_or_convex_probe(shape: Boundary, ring: Array, facing: Point | None) -> Boundary:
    """The fitted shape, or an open path if the detectors lie on an arc of it and face outward, as on a convex probe."""
    if facing is None or not _is_open(ring):
        return shape
    path = _path_facing(ring, facing, "an arc")
    faces_inward = signed_area(path.points) > 0
    at_facing = Grid(2, 1e-9 * path.perimeter, facing)
    if faces_inward or shape.mask(at_facing).all():
        return shape
    return path


def _free_form(ring: Array, facing: Point | None) -> Boundary:
    """The boundary through ordered points that no simple shape fits."""
    is_open = _is_open(ring)
    path = ring if is_open else closed(ring)
    if not _bends_gently(ring) or first_crossing(path) is not None:
        if facing is None:
            raise SideNeeded("no circle, line or other curve", ring.mean(0))
        return Scatter(ring, facing)
    if is_open:
        return _open_free_form(ring, facing)
    return _closed_free_form(ring)


def _bends_gently(path: Array) -> bool:
    # Points of a pixel mask go in stairs, which longer strides even out.
    for stride in (1, 2, 4):
        if len(path) <= 4 * stride:
            break
        angles = np.abs(turning_angles(path[::stride]))
        if np.median(angles) < _GENTLE_TURN:
            return True
    return False


def _open_free_form(path: Array, facing: Point | None) -> OpenPath:
    """Without `facing`, the object is taken to lie on the hollow side of the path, if it clearly has one."""
    area = signed_area(path)
    is_hollow = abs(area) > _HOLLOW * _path_length(path) ** 2
    if facing is None and is_hollow:
        return OpenPath(path if area > 0 else path[::-1].copy())
    return _path_facing(path, facing, "a nearly flat curve")


def _closed_free_form(ring: Array) -> Boundary:
    """A spline through the points, or the polygon through them where a spline would swing wide."""
    steps = step_lengths(closed(ring))
    is_smooth = _corner_angles(ring).max() < _SHARP_TURN
    has_openings = are_openings(steps, steps.sum()).any()
    if is_smooth and not has_openings:
        with suppress(ValueError):  # The spline crosses itself.
            return ClosedCurve(thinned(ring, _MOST_SPLINE_POINTS))
    return Polygon(ring)
