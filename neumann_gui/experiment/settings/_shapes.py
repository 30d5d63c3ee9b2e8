"""Ready-made boundaries, as control points in radii."""

import math
from collections.abc import Callable

from neumann_gui._shared.arrays import Point

from ._settings import Setup


def _ring(place: Callable[[float, float, float], Point], count: int = 12) -> tuple[Point, ...]:
    angles = (math.tau * index / count for index in range(count))
    points = (place(angle, math.cos(angle), math.sin(angle)) for angle in angles)
    return tuple((round(x, 4) + 0.0, round(y, 4) + 0.0) for x, y in points)


def _egg(angle: float, cos: float, sin: float) -> Point:
    return 0.82 * cos * (1 - 0.22 * sin), sin


def _rounded_triangle(angle: float, cos: float, sin: float) -> Point:
    support, slope = 0.92 + 0.08 * math.cos(3 * angle), -0.24 * math.sin(3 * angle)
    return -support * sin - slope * cos, support * cos - slope * sin


def _superellipse(angle: float, cos: float, sin: float) -> Point:
    radius = 0.95 * (abs(cos) ** 2.8 + abs(sin) ** 2.8) ** (-1 / 2.8)
    return radius * cos, radius * sin


def _star(angle: float, cos: float, sin: float) -> Point:
    radius = 0.82 + 0.18 * math.sin(5 * angle)
    return radius * cos, radius * sin


SHAPES = {
    "Egg": _ring(_egg, 8),
    "Rounded triangle": _ring(_rounded_triangle),
    "Superellipse": _ring(_superellipse, 16),
    "Star": _ring(_star, 20),
}
POLYGONS: dict[str, tuple[Point, ...]] = {
    "Square": ((1, -1), (1, 1), (-1, 1), (-1, -1)),
    "Hexagon": _ring(lambda angle, cos, sin: (cos, sin), 6),
}
OWN_CURVE, OWN_POLYGON = "Own curve", "Own polygon"


def shape_title(setup: Setup) -> str:
    boundary = setup.boundary
    if not boundary.has_points:
        return boundary.shape.capitalize()
    ready, own = (SHAPES, OWN_CURVE) if boundary.shape == "curve" else (POLYGONS, OWN_POLYGON)
    return next((name for name, points in ready.items() if points == boundary.points), own)
