"""Closed convex curves, and detectors on them."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import Array, Point
from ._grid import Grid
from ._limits import MAX_DETECTORS

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

_OUTLINE_POINTS = 4096
_PARAMETERS = np.linspace(0, math.tau, _OUTLINE_POINTS + 1)
# A spline through points of a nearly straight side may bend inward by this much (curvature × size).
_TOLERATED_DENT = 0.02


class Boundary(ABC):
    """A smooth closed convex curve, run counter-clockwise as its parameter goes from 0 to 2π."""

    center: Point

    @abstractmethod
    def _position(self, parameter: Array) -> Array: ...

    @abstractmethod
    def _velocity(self, parameter: Array) -> Array: ...

    @cached_property
    def outline(self) -> Array:
        """Closely spaced (n, 2) points, the last equal to the first."""
        return self._position(_PARAMETERS)

    @cached_property
    def _arc_lengths(self) -> Array:
        speed = np.hypot(*self._velocity((_PARAMETERS[1:] + _PARAMETERS[:-1]) / 2).T)
        return np.concatenate([[0.0], np.cumsum(speed) * _PARAMETERS[1]])

    @property
    def perimeter(self) -> float:
        return float(self._arc_lengths[-1])

    @cached_property
    def diameter(self) -> float:
        """The largest distance between two of its points."""
        x, y = self.outline[::16].T
        return float(np.sqrt(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2).max()))

    @cached_property
    def _polar_angles(self) -> Array:
        x, y = (self.outline - self.center).T
        return np.asarray(np.unwrap(np.arctan2(y, x)))

    def _arc_length_toward(self, angle: ArrayLike) -> Array:
        """How far along the curve each direction from the centre lies; it keeps growing past a turn."""
        first = self._polar_angles[0]
        turns, rest = np.divmod(np.asarray(angle) - first, math.tau)
        lengths: Array = turns * self.perimeter + np.interp(first + rest, self._polar_angles, self._arc_lengths)
        return lengths

    def _positions_and_normals(self, arc_lengths: Array) -> tuple[Array, Array]:
        parameter = np.interp(arc_lengths % self.perimeter, self._arc_lengths, _PARAMETERS)
        along_x, along_y = self._velocity(parameter).T
        return self._position(parameter), np.stack([along_y, -along_x], 1) / np.hypot(along_x, along_y)[:, None]

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors at equal arc-length steps, counter-clockwise.

        The first lies in the direction `start` from the centre. A `span` below 2π gives an arc
        with a detector on each end.
        """
        count = _checks.whole("The number of detectors", count, 1, MAX_DETECTORS)
        if _checks.positive("The arc", span) > math.tau * (1 + 1e-9):
            raise ValueError(f"The arc is {span:g} radians, more than a full turn.")
        first, last = self._arc_length_toward(_checks.finite("The start angle", start) + np.array([0, span]))
        is_arc = span < math.tau * (1 - 1e-9) and count > 1
        lengths, step = np.linspace(first, last, count, endpoint=is_arc, retstep=True)
        weights = np.full(count, step)
        if is_arc:
            weights[[0, -1]] /= 2
        return Detectors(*self._positions_and_normals(lengths), weights, self)

    def mask(self, grid: Grid) -> Array:
        """True at the pixels whose centre lies strictly inside."""
        x, y = self.outline[:-1].T
        lowest = int(np.argmin(y))
        x, y = (np.append(np.roll(values, -lowest), values[lowest]) for values in (x, y))
        top = int(np.argmax(y))
        right = np.interp(grid.y, y[: top + 1], x[: top + 1], left=-np.inf, right=-np.inf)
        left = np.interp(grid.y, y[top:][::-1], x[top:][::-1])
        margin = 1e-6 * grid.spacing
        inside: Array = (grid.x > left[:, None] + margin) & (grid.x < right[:, None] - margin)
        return inside


def scaled_mask(boundary: Boundary, grid: Grid, factor: float) -> Array:
    """The mask of the boundary once enlarged by `factor` about its centre."""
    center = boundary.center + np.subtract(grid.center, boundary.center) / factor
    return boundary.mask(Grid(grid.size, grid.half_width / factor, tuple(center)))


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


@dataclass(frozen=True)
class Circle(_Conic):
    radius: float
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "radius", _checks.positive("The radius", self.radius))
        object.__setattr__(self, "center", _checks.point("The centre", self.center))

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
        semi_axes = tuple(_checks.positive("A semi-axis", n) for n in _checks.point("semi_axes", self.semi_axes))
        object.__setattr__(self, "semi_axes", semi_axes)
        object.__setattr__(self, "angle", _checks.finite("The angle", self.angle))
        object.__setattr__(self, "center", _checks.point("The centre", self.center))

    @property
    def _axes(self) -> Array:
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        first, second = self.semi_axes
        return np.array([[first * cos, first * sin], [-second * sin, second * cos]])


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
        self.center = _checks.point("The centre", (self.outline.min(0) + self.outline.max(0)) / 2)
        self._require_convex()

    @classmethod
    def through(cls, points: ArrayLike) -> ConvexCurve:
        """The smooth closed curve through (n, 2) points, given in order. Refuses one that is not convex."""
        return cls(points)

    def _position(self, parameter: Array) -> Array:
        return self._spline(parameter)

    def _velocity(self, parameter: Array) -> Array:
        return self._spline(parameter, 1)

    def _require_convex(self) -> None:
        along_x, along_y = self._velocity(_PARAMETERS).T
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
    ring = np.array(_checks.real_array("The points", points, (None, 2)), float)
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


@dataclass(frozen=True, eq=False)
class Detectors:
    """Points on a boundary: (n, 2) `positions`, outward unit `normals`, and arc-length `weights`."""

    positions: Array
    normals: Array
    weights: Array
    boundary: Boundary

    def __post_init__(self) -> None:
        count = _checks.whole("The number of detectors", len(self.positions), 1, MAX_DETECTORS)
        for name, shape in (("positions", (count, 2)), ("normals", (count, 2)), ("weights", (count,))):
            values = _checks.real_array(f"The detectors' {name}", getattr(self, name), shape)
            values = np.array(values, float, order="C")
            values.flags.writeable = False  # What is worked out from them is cached.
            object.__setattr__(self, name, values)

    def __len__(self) -> int:
        return len(self.positions)

    @classmethod
    def from_positions(cls, positions: ArrayLike) -> Detectors:
        """Detectors at (n, 2) positions in any order, which is kept.

        Boundary, normals and weights follow from the circle, ellipse or convex curve that they lie on.
        """
        from ._fitting import fit_detectors

        return fit_detectors(_checks.real_array("The positions", positions, (None, 2)).astype(float))
