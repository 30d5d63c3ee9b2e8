"""Circles, ellipses and closed splines, and how each is fitted to points."""

from __future__ import annotations

import math
from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex

from ._boundaries import PARAMETERS, Boundary
from ._paths import checked_ring, closed, cumulative_lengths, first_crossing, sorted_by_angle, thinned

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

# A spline through points of a nearly straight side may bend inward by this much (curvature × size).
_TOLERATED_DENT = 0.02


class _Conic(Boundary):
    """A circle or an ellipse: the unit circle, stretched along two axes and moved to `center`."""

    @property
    def is_convex(self) -> bool:
        return True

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


@dataclass(frozen=True)
class Circle(_Conic):
    """The circle of this radius about `center`."""

    radius: float
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius", checks.positive("The radius", self.radius))
        object.__setattr__(self, "center", checks.point("The centre", self.center))

    @classmethod
    def fitted(cls, positions: Array) -> Circle:
        """The least-squares circle through (n, 2) positions."""
        middle = positions.mean(0)
        scale = positions.std(0).max()
        points = (positions - middle) / scale
        # |p − c|² = r² is linear in c and in the constant r² − |c|².
        terms = np.column_stack([2 * points, np.ones(len(points))])
        x, y, constant = np.linalg.lstsq(terms, (points**2).sum(1))[0]
        radius = scale * math.sqrt(constant + x * x + y * y)
        center = middle + scale * np.array([x, y])
        return cls(radius, tuple(center))

    @property
    def _axes(self) -> Array:
        return self.radius * np.eye(2)


@dataclass(frozen=True)
class Ellipse(_Conic):
    """An ellipse whose first semi-axis points `angle` radians counter-clockwise from the x axis."""

    semi_axes: Point
    angle: float = 0.0
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        lengths = checks.point("semi_axes", self.semi_axes)
        semi_axes = tuple(checks.positive("A semi-axis", length) for length in lengths)
        object.__setattr__(self, "semi_axes", semi_axes)
        object.__setattr__(self, "angle", checks.finite("The angle", self.angle))
        object.__setattr__(self, "center", checks.point("The centre", self.center))

    @classmethod
    def fitted(cls, positions: Array) -> Ellipse:
        """The least-squares conic through (n, 2) positions. Raises ValueError if that is no ellipse."""
        middle = positions.mean(0)
        scale = positions.std(0).max()
        x, y = ((positions - middle) / scale).T
        # The mean lies inside, so the conic can be written p·Qp + 2 l·p = 1.
        terms = np.column_stack([x * x, 2 * x * y, y * y, 2 * x, 2 * y])
        xx, xy, yy, *linear = np.linalg.lstsq(terms, np.ones_like(x))[0]
        quadratic = np.array([[xx, xy], [xy, yy]])
        eigenvalues, axes = np.linalg.eigh(quadratic)
        if eigenvalues[0] <= 0:
            raise ValueError("not an ellipse")
        center = -np.linalg.solve(quadratic, linear)
        semi_axes = scale * np.sqrt((1 + center @ quadratic @ center) / eigenvalues)
        angle = math.atan2(axes[1, 0], axes[0, 0])
        return cls(tuple(semi_axes), angle, tuple(middle + scale * center))

    @property
    def _axes(self) -> Array:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        first, second = self.semi_axes
        return np.array([[first * cos, first * sin], [-second * sin, second * cos]])


class ClosedCurve(Boundary):
    """A periodic quintic spline through control points, convex or not. Make one with `through`."""

    def __init__(self, points: ArrayLike) -> None:
        from scipy.interpolate import make_interp_spline

        self.points = checked_ring(points)
        knots = cumulative_lengths(closed(self.points))
        self._spline: BSpline[np.float64] = make_interp_spline(
            knots * (math.tau / knots[-1]), closed(self.points), k=5, bc_type="periodic"
        )
        self.center = checks.point("The centre", (self.outline.min(0) + self.outline.max(0)) / 2)
        self._check_shape()

    @classmethod
    def through(cls, points: ArrayLike) -> Self:
        """The smooth closed curve through (n, 2) points, given in order."""
        return cls(points)

    def _position(self, parameter: Array) -> Array:
        return self._spline(parameter)

    def _velocity(self, parameter: Array) -> Array:
        return self._spline(parameter, 1)

    @cached_property
    def _turning(self) -> Array:
        """The angle through which the tangent turns left between neighbouring points of the outline."""
        headings = np.angle(as_complex(self._velocity(PARAMETERS)))
        return np.diff(np.unwrap(headings))

    @cached_property
    def _curvature(self) -> Array:
        """The curvature between neighbouring points of the outline, scaled so that it is 1 on any circle."""
        return np.asarray(self._turning / np.diff(self._arc_lengths) * self.perimeter / math.tau)

    @cached_property
    def is_convex(self) -> bool:
        has_no_dent = self._curvature.min() >= -_TOLERATED_DENT
        goes_round_once = abs(self._turning.sum() - math.tau) < 1
        return bool(has_no_dent and goes_round_once)

    def _number_near(self, place: Array) -> int:
        """The number of the control point nearest to `place`, counted from 1 as in messages."""
        distances = np.hypot(*(self.points - place).T)
        return int(np.argmin(distances)) + 1

    def _check_shape(self) -> None:
        if self.is_convex:
            return
        crossing = first_crossing(self.sketch)
        if crossing is not None:
            number = self._number_near(self.sketch[crossing.first_piece])
            raise ValueError(f"The curve crosses itself near point {number}. Move the points there apart.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedCurve) and np.array_equal(self.points, other.points)

    def __hash__(self) -> int:
        return hash(self.points.tobytes())

    def __repr__(self) -> str:
        return f"{type(self).__name__}.through({self.points.tolist()})"


class ConvexCurve(ClosedCurve):
    """A `ClosedCurve` that refuses points through which it would not be convex."""

    @classmethod
    def fitted(cls, positions: Array) -> ConvexCurve:
        """A convex spline through some of (n, 2) positions in any order. Raises ValueError if there is none."""
        distinct = np.unique(positions, axis=0)
        ring = sorted_by_angle(distinct)
        # Rounded coordinates dent a spline through all of them, so thin them out until it is convex.
        for count in (256, 48, 24):
            with suppress(ValueError):
                return cls.through(thinned(ring, count))
        return cls.through(thinned(ring, 12))

    def _check_shape(self) -> None:
        if not self.is_convex:
            dent = self._number_near(self.outline[np.argmin(self._curvature)])
            raise ValueError(f"The curve is not convex: it bends inward near point {dent}. Use ClosedCurve for it.")
