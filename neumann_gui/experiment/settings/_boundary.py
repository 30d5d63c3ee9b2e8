"""The settings of the curve that simulated detectors lie on."""

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui._shared.limits import MAX_DETECTORS

from ._model import Model, Positive, with_fields


class Boundary(Model):
    shape: Literal["circle", "ellipse", "curve", "polygon", "line"] = "circle"
    x: float = 0.0
    y: float = 0.0
    radius: Positive = 0.01
    second_radius: Positive = 0.007
    angle: float = 0.0
    # A curve's control points or a polygon's corners, in radii from (x, y) and before they are rotated by `angle`.
    points: Annotated[tuple[Point, ...], Field(max_length=MAX_DETECTORS)] = ()
    # A line is two radii long. It is the upper side of a rectangle this deep, whose centre is (x, y).
    depth: Positive = 0.014

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if self.has_points:
            self.curve()  # This raises if the points make none.
        return self

    @property
    def has_points(self) -> bool:
        return self.shape in ("curve", "polygon")

    def placed(self, points: Iterable[Point]) -> list[Point]:
        """Points in metres, from points in radii about the boundary's centre."""
        center = complex(self.x, self.y)
        scale_and_rotation = self.radius * complex(math.cos(self.angle), math.sin(self.angle))
        places = [center + scale_and_rotation * complex(x, y) for x, y in points]
        return [(place.real, place.imag) for place in places]

    def control_points(self) -> list[Point]:
        """The points in metres. For a line, they are its two ends and then the far corners of its rectangle."""
        if self.shape != "line":
            return self.placed(self.points)
        top = self.depth / 2 / self.radius
        return self.placed([(1, top), (-1, top), (-1, -top), (1, -top)])

    def curve(self) -> core.Boundary:
        return _curve(self)

    def region(self) -> core.Boundary:
        """The closed curve that a phantom is fitted into."""
        if self.shape == "line":
            return core.Polygon(self.control_points())
        return self.curve()

    def through(self, start: Point, end: Point, depth: float) -> Self:
        """This line, moved to these ends. It has the object to its left, down to `depth`."""
        arm = (complex(*start) - complex(*end)) / 2
        middle = complex(*end) + arm
        inward = -1j * arm / abs(arm)
        center = middle + inward * depth / 2
        return with_fields(self, x=center.real, y=center.imag, radius=abs(arm), angle=cmath.phase(arm), depth=depth)

    @classmethod
    def of(cls, curve: core.Boundary) -> "Boundary | None":
        """The settings for a curve of the core, or None for the kinds that only follow from positions."""
        if isinstance(curve, core.Circle):
            return cls(radius=curve.radius, x=curve.center[0], y=curve.center[1])
        if isinstance(curve, core.Ellipse):
            x, y = curve.center
            first, second = curve.semi_axes
            return cls(shape="ellipse", x=x, y=y, radius=first, second_radius=second, angle=curve.angle)
        if isinstance(curve, core.Line):
            return cls(shape="line").through(curve.start, curve.end, curve.diameter)
        if isinstance(curve, core.ClosedCurve | core.Polygon):
            return cls(shape="polygon" if curve.corners else "curve", radius=1, points=curve.points.tolist())
        return None


@lru_cache(maxsize=16)
def _curve(boundary: Boundary) -> core.Boundary:
    center = (boundary.x, boundary.y)
    points = np.reshape(boundary.control_points(), (-1, 2))
    match boundary.shape:
        case "circle":
            return core.Circle(boundary.radius, center)
        case "ellipse":
            return core.Ellipse((boundary.radius, boundary.second_radius), boundary.angle, center)
        case "line":
            return core.Line(points[0], points[1])
        case "polygon":
            return core.Polygon(points)
    curve = core.ClosedCurve.through(points)
    return core.ConvexCurve.through(points) if curve.is_convex else curve
