"""Circles, ellipses and convex splines, and how each is fitted to points."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point

from ._boundaries import PARAMETERS, Boundary, fittable

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

# A spline through points of a nearly straight side may bend inward by this much (curvature × size).
_TOLERATED_DENT = 0.02


class _Conic(Boundary):
    @property
    @abstractmethod
    def _axes(self) -> Array:
        """The two semi-axes as row vectors."""

    def _position(self, parameter: Array) -> Array:
        points: Array = np.stack([np.cos(parameter), np.sin(parameter)], 1) @ self._axes + self.center
        return points

    def _velocity(self, parameter: Array) -> Array:
        velocities: Array = np.stack([-np.sin(parameter), np.cos(parameter)], 1) @ self._axes
        return velocities


@fittable
@dataclass(frozen=True)
class Circle(_Conic):
    radius: float
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius", checks.positive("The radius", self.radius))
        object.__setattr__(self, "center", checks.point("The centre", self.center))

    @classmethod
    def fitted(cls, positions: Array) -> Circle:
        middle, scale = positions.mean(0), positions.std(0).max()
        points = (positions - middle) / scale
        terms = np.column_stack([2 * points, np.ones(len(points))])
        x, y, rest = np.linalg.lstsq(terms, (points**2).sum(1))[0]
        return cls(scale * math.sqrt(rest + x * x + y * y), tuple(middle + scale * np.array([x, y])))

    @property
    def _axes(self) -> Array:
        return self.radius * np.eye(2)


@fittable
@dataclass(frozen=True)
class Ellipse(_Conic):
    """An ellipse whose first semi-axis points `angle` radians counter-clockwise from the x axis."""

    semi_axes: Point
    angle: float = 0.0
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        semi_axes = tuple(checks.positive("A semi-axis", n) for n in checks.point("semi_axes", self.semi_axes))
        object.__setattr__(self, "semi_axes", semi_axes)
        object.__setattr__(self, "angle", checks.finite("The angle", self.angle))
        object.__setattr__(self, "center", checks.point("The centre", self.center))

    @classmethod
    def fitted(cls, positions: Array) -> Ellipse:
        middle, scale = positions.mean(0), positions.std(0).max()
        x, y = ((positions - middle) / scale).T
        # The mean lies inside, so the conic can be written p·Qp + 2 l·p = 1.
        xx, xy, yy, *linear = np.linalg.lstsq(np.column_stack([x * x, 2 * x * y, y * y, 2 * x, 2 * y]), 1 + 0 * x)[0]
        quadratic = np.array([[xx, xy], [xy, yy]])
        stiffness, axes = np.linalg.eigh(quadratic)
        if stiffness[0] <= 0:
            raise ValueError("not an ellipse")
        center = -np.linalg.solve(quadratic, linear)
        semi_axes = scale * np.sqrt((1 + center @ quadratic @ center) / stiffness)
        return cls(tuple(semi_axes), math.atan2(axes[1, 0], axes[0, 0]), tuple(middle + scale * center))

    @property
    def _axes(self) -> Array:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        first, second = self.semi_axes
        return np.array([[first * cos, first * sin], [-second * sin, second * cos]])


@fittable
class ConvexCurve(Boundary):
    """A periodic quintic spline through control points. Make one with `through`."""

    def __init__(self, points: ArrayLike) -> None:
        from scipy.interpolate import make_interp_spline

        self.points = _counter_clockwise(points)
        closed = np.vstack([self.points, self.points[:1]])
        knots = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(closed, axis=0).T))])
        self._spline: BSpline[np.float64] = make_interp_spline(
            knots * (math.tau / knots[-1]), closed, k=5, bc_type="periodic"
        )
        self.center = checks.point("The centre", (self.outline.min(0) + self.outline.max(0)) / 2)
        self._require_convex()

    @classmethod
    def through(cls, points: ArrayLike) -> ConvexCurve:
        """The smooth closed curve through (n, 2) points, given in order. Refuses one that is not convex."""
        return cls(points)

    @classmethod
    def fitted(cls, positions: Array) -> ConvexCurve:
        distinct = np.unique(positions, axis=0)
        x, y = (distinct - distinct.mean(0)).T
        ring = distinct[np.argsort(np.arctan2(y, x))]
        # Rounded coordinates dent a spline through all of them, so thin them out until it is convex.
        for count in (256, 48, 24):
            try:
                return cls.through(ring[:: math.ceil(len(ring) / count)])
            except ValueError:
                continue
        return cls.through(ring[:: math.ceil(len(ring) / 12)])

    def _position(self, parameter: Array) -> Array:
        return self._spline(parameter)

    def _velocity(self, parameter: Array) -> Array:
        return self._spline(parameter, 1)

    def _require_convex(self) -> None:
        along_x, along_y = self._velocity(PARAMETERS).T
        turning = np.diff(np.unwrap(np.arctan2(along_y, along_x)))
        curvature = turning / np.diff(self._arc_lengths) * self.perimeter / math.tau
        if curvature.min() < -_TOLERATED_DENT:
            nearest = np.argmin(np.hypot(*(self.points - self.outline[np.argmin(curvature)]).T))
            raise ValueError(
                f"The curve is not convex: it bends inward near point {nearest + 1}. "
                "The formulas need a convex boundary."
            )
        if abs(turning.sum() - math.tau) > 1:
            raise ValueError("The curve is not convex: it crosses itself. Give the points in order.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ConvexCurve) and np.array_equal(self.points, other.points)

    def __hash__(self) -> int:
        return hash(self.points.tobytes())

    def __repr__(self) -> str:
        return f"ConvexCurve.through({self.points.tolist()})"


def _counter_clockwise(points: ArrayLike) -> Array:
    ring = np.array(checks.real_array("The points", points, (None, 2)), float)
    size = float(np.ptp(ring, axis=0).max()) if len(ring) else 0.0
    if len(ring) > 1 and np.hypot(*(ring[0] - ring[-1])) <= 1e-9 * size:
        ring = ring[:-1]
    if len(ring) < 3:
        raise ValueError(f"A closed curve needs at least 3 points, not {len(ring)}.")
    here = ring - ring.mean(0)
    following = np.roll(here, -1, axis=0)
    steps = np.hypot(*(following - here).T)
    if steps.min() <= 1e-9 * size:
        raise ValueError(f"Point {np.argmin(steps) + 1} and the next one coincide.")
    area = np.sum(here[:, 0] * following[:, 1] - here[:, 1] * following[:, 0]) / 2
    if abs(area) <= 1e-9 * size**2:
        raise ValueError("The points enclose no convex area: they lie on a line, or their path crosses itself.")
    ring = ring if area > 0 else ring[::-1].copy()
    ring.flags.writeable = False
    return ring
