"""Finding the curve that detector positions lie on. Simple shapes are tried first."""

import math
from contextlib import suppress

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points

from ._boundaries import Boundary
from ._curves import Circle, ClosedCurve, ConvexCurve, Ellipse
from ._grid import Grid
from ._paths import closed, first_crossing, signed_area, step_lengths, turns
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
_MOUTH = 3
# Below this area between a path and its chord, as a share of its squared length, neither side is clearly the inner.
_HOLLOW = 0.02


class SideNeeded(ValueError):
    """The positions alone do not tell where the object is. `suggestion` is a point that would do as `facing`."""

    def __init__(self, layout: str, suggestion: Array) -> None:
        super().__init__(
            f"The detectors lie on {layout}, so their positions do not tell where the object is. "
            "Give facing, a point on the object's side."
        )
        self.suggestion = checks.point("facing", suggestion)


def find_boundary(positions: Array, facing: Point | None) -> Boundary:
    points = positions[np.sort(np.unique(positions, axis=0, return_index=True)[1])]
    if len(points) < 3 and (len(points) < 2 or facing is None):
        raise ValueError(f"A boundary needs at least 3 different detector positions, not {len(points)}.")
    if ends := _straight_ends(points):
        return _turned_to(np.array(ends), facing, "a straight line")
    size = float(np.ptp(points, axis=0).max()) / 2
    ring = _in_order(points)
    loose = []
    for fit in (Circle.fitted, Ellipse.fitted, lambda _: _polygon(ring, size), ConvexCurve.fitted):
        with suppress(ValueError):
            boundary = fit(points)
            misfit = boundary.distances_from(points).max() / size
            if misfit < _CLOSE_FIT:
                return _unless_behind(boundary, ring, facing)
            if misfit < _LOOSE_FIT and not _misses_a_shape(boundary, ring):
                loose.append(boundary)
    return _unless_behind(loose[0], ring, facing) if loose else _free_form(ring, facing)


def _straight_ends(points: Array) -> tuple[Array, Array] | None:
    middle = points.mean(0)
    direction, normal = np.linalg.svd(points - middle, full_matrices=False)[2]
    along, across = (points - middle) @ direction, (points - middle) @ normal
    bend = np.abs(across).max() / np.ptp(along)
    if bend > _STRAIGHT:
        scaled = along / np.ptp(along)
        left_by_arc = across - np.polyval(np.polyfit(scaled, across, 2), scaled) if len(set(along)) > 3 else 0 * across
        if bend > _NEARLY_STRAIGHT or left_by_arc.std() < across.std() / 2:
            return None
    if bend < 1e-9:  # The ends themselves keep an upright or a level line exactly so.
        return points[along.argmin()], points[along.argmax()]
    return middle + along.min() * direction, middle + along.max() * direction


def _turned_to(path: Array, facing: Point | None, layout: str) -> OpenPath:
    """The path, run so that `facing` lies to its left."""
    chord = path[-1] - path[0]
    if facing is None:
        # Below a level array, and to the right of an upright one.
        downward = min(chord[::-1] * (1, -1), chord[::-1] * (-1, 1), key=lambda way: way[1] - 1e-6 * way[0])
        raise SideNeeded(layout, (path[0] + path[-1] + downward) / 2)
    length = float(np.hypot(*chord))
    spot = Grid(3, 1e-4 * length, facing)
    ways = [Line(*way) if len(path) == 2 else OpenPath(way) for way in (path, path[::-1].copy())]
    if not (found := [way for way in ways if way.mask(spot).all()]):
        raise ValueError(f"The point {facing} lies in line with the detectors, and so on neither side of them.")
    return found[0]


def _in_order(points: Array) -> Array:
    """Along the shortest of three paths, starting after the longest step."""
    around = points[np.argsort(np.angle(as_complex(points - points.mean(0))))]
    paths = [_after_longest_step(ring) for ring in (points, around)]
    best = min(paths, key=lambda path: step_lengths(path).sum())
    if first_crossing(best[:: 1 + len(best) // 512]) or np.abs(turns(best)).mean() > _GENTLE_TURN:
        # From the middle of an open curve, the walk reaches one end, jumps, and finishes at the other.
        paths.append(_after_longest_step(_by_nearest(_by_nearest(points)[::-1])))
    return min(paths, key=lambda path: step_lengths(path).sum())


def _after_longest_step(ring: Array) -> Array:
    return np.roll(ring, -1 - int(step_lengths(closed(ring)).argmax()), axis=0)


def _by_nearest(points: Array) -> Array:
    left, order = as_complex(points), [0]
    for _ in range(len(points) - 1):
        here, left[order[-1]] = left[order[-1]], np.inf
        order.append(int(np.abs(left - here).argmin()))
    return np.asarray(points[order])


def _has_mouth(ring: Array) -> bool:
    return math.dist(ring[0], ring[-1]) > _MOUTH * float(step_lengths(ring).max())


def _misses_a_shape(boundary: Boundary, ring: Array) -> bool:
    """Whether neighbours stray from the curve together, as they do on another shape and not from rounding."""
    if _has_mouth(ring) or len(ring) < 32:
        return False
    on_curve, normals = boundary.positions_and_normals(boundary.arc_lengths_near(ring))
    strays = ((ring - on_curve) * normals).sum(1)
    return bool(np.diff(strays, 2).std() < 0.2 * strays.std())


def _polygon(ring: Array, size: float) -> Polygon:
    """Sides are runs of four or more points in line, and corners are where those meet."""
    if _has_mouth(ring):
        raise ValueError("open")
    tolerance = _CLOSE_FIT * size
    sharpest = int(np.abs(turns(np.vstack([ring[-1:], closed(ring)]))).argmax())
    path = as_complex(closed(np.roll(ring, -sharpest, axis=0)))
    sides, pending = [], [(0, len(path) - 1)]
    while pending:
        first, last = pending.pop()
        offsets, chord = path[first : last + 1] - path[first], path[last] - path[first]
        strays = np.abs((offsets / chord).imag * chord) if chord else np.abs(offsets)
        if strays.max() > tolerance:
            pending += [(first + int(strays.argmax()), last), (first, first + int(strays.argmax()))]
        elif last - first >= 3:
            sides.append((path[first], chord / abs(chord)))
    corners = []
    for (start, way), (next_start, next_way) in zip(sides, sides[1:] + sides[:1], strict=True):
        if abs(turn := float(np.angle(next_way / way))) > _GENTLE_TURN and abs(turn) < math.pi - 0.05:
            corners.append(start + way * ((next_start - start) / next_way).imag / (way / next_way).imag)
    return Polygon(as_points(np.array(corners, complex)))


def _unless_behind(boundary: Boundary, ring: Array, facing: Point | None) -> Boundary:
    """A convex probe looks away from the centre of its arc."""
    if facing is None or not _has_mouth(ring):
        return boundary
    path = _turned_to(ring, facing, "")
    return (
        boundary
        if signed_area(path.points) > 0 or boundary.mask(Grid(2, 1e-9 * path.perimeter, facing)).all()
        else path
    )


def _free_form(ring: Array, facing: Point | None) -> Boundary:
    # Points of a pixel mask go in stairs, which longer strides even out.
    is_curve = any(
        np.median(np.abs(turns(ring[::stride]))) < _GENTLE_TURN for stride in (1, 2, 4) if len(ring) > 4 * stride
    )
    has_mouth = _has_mouth(ring)
    if not is_curve or first_crossing(ring if has_mouth else closed(ring)):
        if facing is None:
            raise SideNeeded("no circle, line or other curve", ring.mean(0))
        return Scatter(ring, facing)
    if has_mouth:
        area = signed_area(ring)
        if facing is None and abs(area) > _HOLLOW * step_lengths(ring).sum() ** 2:
            return OpenPath(ring if area > 0 else ring[::-1].copy())
        return _turned_to(ring, facing, "a nearly flat curve")
    steps = step_lengths(closed(ring))
    if (
        np.abs(turns(np.vstack([ring[-1:], closed(ring)]))).max() < _SHARP_TURN
        and not are_openings(steps, steps.sum()).any()
    ):
        with suppress(ValueError):
            return ClosedCurve(ring[:: math.ceil(len(ring) / _MOST_SPLINE_POINTS)])
    return Polygon(ring)
