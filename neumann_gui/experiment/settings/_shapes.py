"""Ready-made boundaries, as control points in radii."""

import math
from collections.abc import Callable

from neumann_gui._shared.arrays import Point

from ._settings import Setup


def _points_round(point_at: Callable[[float], Point], count: int) -> tuple[Point, ...]:
    """The points of a shape at evenly spaced angles. Adding zero takes the sign off a rounded −0."""
    points = [point_at(math.tau * index / count) for index in range(count)]
    return tuple((round(x, 4) + 0.0, round(y, 4) + 0.0) for x, y in points)


def _polar(radius: float, angle: float) -> Point:
    return radius * math.cos(angle), radius * math.sin(angle)


def _egg(angle: float) -> Point:
    x, y = _polar(1, angle)
    return 0.82 * x * (1 - 0.22 * y), y


def _rounded_triangle(angle: float) -> Point:
    """The point at which the normal has this angle from the y axis, by the shape's support function."""
    support = 0.92 + 0.08 * math.cos(3 * angle)
    slope = -0.24 * math.sin(3 * angle)
    cos, sin = _polar(1, angle)
    return -support * sin - slope * cos, support * cos - slope * sin


def _superellipse(angle: float) -> Point:
    exponent = 2.8
    norm = (abs(math.cos(angle)) ** exponent + abs(math.sin(angle)) ** exponent) ** (1 / exponent)
    return _polar(0.95 / norm, angle)


def _star(angle: float) -> Point:
    return _polar(0.82 + 0.18 * math.sin(5 * angle), angle)


SHAPES = {
    "Egg": _points_round(_egg, 8),
    "Rounded triangle": _points_round(_rounded_triangle, 12),
    "Superellipse": _points_round(_superellipse, 16),
    "Star": _points_round(_star, 20),
}
POLYGONS: dict[str, tuple[Point, ...]] = {
    "Square": ((1, -1), (1, 1), (-1, 1), (-1, -1)),
    "Hexagon": _points_round(lambda angle: _polar(1, angle), 6),
}
OWN_CURVE = "Own curve"
OWN_POLYGON = "Own polygon"


def shape_title(setup: Setup) -> str:
    boundary = setup.boundary
    if not boundary.has_points:
        return boundary.shape.capitalize()
    ready_shapes = SHAPES if boundary.shape == "curve" else POLYGONS
    for title, points in ready_shapes.items():
        if points == boundary.points:
            return title
    return OWN_CURVE if boundary.shape == "curve" else OWN_POLYGON
