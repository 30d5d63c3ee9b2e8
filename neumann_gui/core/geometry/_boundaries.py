"""A curve and the detectors on it. Each can make the other, so they share this module."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex
from neumann_gui._shared.limits import MAX_DETECTORS

from ._grid import Grid
from ._paths import nearest_on, winds_round
from ._weights import cells_at, half_step_weights

_OUTLINE_POINTS = 4096
PARAMETERS = np.linspace(0, math.tau, _OUTLINE_POINTS + 1)
# Normals from a table may be rounded.
_UNIT_TOLERANCE = 0.02


class Boundary(ABC):
    """The curve that detectors lie on. It has the object to its left as its parameter goes from 0 to 2π."""

    center: Point
    is_closed = True
    # How many corners it has.
    corners = 0

    @property
    def is_convex(self) -> bool:
        """Whether it is closed, smooth and convex, which is where the error operator is defined."""
        return False

    @property
    def is_flat(self) -> bool:
        """Whether it sees each direction of the object once, where a closed curve sees it from both sides."""
        return False

    @abstractmethod
    def _position(self, parameter: Array) -> Array: ...

    @abstractmethod
    def _velocity(self, parameter: Array) -> Array: ...

    @cached_property
    def outline(self) -> Array:
        """Closely spaced (n, 2) points. On a closed curve, the last equals the first."""
        return self._position(PARAMETERS)

    @property
    def sketch(self) -> Array:
        """Few enough points to draw."""
        return self.outline[::16]

    @property
    def facing(self) -> Point:
        """A point on the object's side."""
        return self.center

    def region(self, depth: float = math.inf) -> Array:
        """Points whose bounds hold what is worth imaging. Before an open array, that reaches at most `depth` far."""
        return self.outline

    @cached_property
    def _arc_lengths(self) -> Array:
        speed = np.hypot(*self._velocity((PARAMETERS[1:] + PARAMETERS[:-1]) / 2).T)
        return np.concatenate([[0.0], np.cumsum(speed) * PARAMETERS[1]])

    @property
    def perimeter(self) -> float:
        return float(self._arc_lengths[-1])

    @cached_property
    def diameter(self) -> float:
        """The largest distance between two of its points."""
        x, y = self.sketch[:: max(1, len(self.sketch) // 512)].T
        return float(np.sqrt(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2).max()))

    @cached_property
    def _polar_angles(self) -> Array:
        x, y = (self.outline - self.center).T
        angles = np.unwrap(np.arctan2(y, x))
        if (np.diff(angles) > -1e-12).all() and angles[-1] - angles[0] > math.pi:
            return np.asarray(angles)
        # Seen from its centre, the curve doubles back. A turn then stands for the perimeter.
        return np.asarray(angles[0] + math.tau * self._arc_lengths / self.perimeter)

    def arc_length_toward(self, angle: ArrayLike) -> Array:
        """How far along the curve each direction from the centre lies; it keeps growing past a turn."""
        first = self._polar_angles[0]
        turns, rest = np.divmod(np.asarray(angle) - first, math.tau)
        lengths: Array = turns * self.perimeter + np.interp(first + rest, self._polar_angles, self._arc_lengths)
        return lengths

    def positions_and_normals(self, arc_lengths: Array) -> tuple[Array, Array]:
        parameter = np.interp(arc_lengths % self.perimeter, self._arc_lengths, PARAMETERS)
        along_x, along_y = self._velocity(parameter).T
        return self._position(parameter), np.stack([along_y, -along_x], 1) / np.hypot(along_x, along_y)[:, None]

    def arc_lengths_near(self, points: Array) -> Array:
        """Where on the curve the points lie."""
        if self.is_convex:
            return self.arc_length_toward(np.angle(as_complex(points - self.center)))
        lengths = self._arc_lengths[::4]
        return np.asarray(np.interp(nearest_on(self.outline[::4], points)[0], np.arange(len(lengths)), lengths))

    def distances_from(self, points: Array) -> Array:
        """How far points close to the curve are from it."""
        return np.asarray(np.hypot(*(self.positions_and_normals(self.arc_lengths_near(points))[0] - points).T))

    def detectors_at(self, points: Array) -> Detectors:
        """Detectors at these points on or near the curve, in any order, which is kept."""
        lengths = self.arc_lengths_near(points)
        weights = cells_at(lengths, self.perimeter, is_closed=self.is_closed).weights
        return Detectors(points, self.positions_and_normals(lengths)[1], weights, self)

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors at equal arc-length steps, counter-clockwise.

        The first lies in the direction `start` from the centre. A `span` below 2π gives an arc
        with a detector on each end.
        """
        count = checks.whole("The number of detectors", count, 1, MAX_DETECTORS)
        if checks.positive("The arc", span) > math.tau * (1 + 1e-9):
            raise ValueError(f"The arc is {span:g} radians, more than a full turn.")
        is_arc = span < math.tau * (1 - 1e-9) and count > 1
        return evenly_spaced(self, count, checks.finite("The start angle", start), span, is_arc=is_arc)

    def mask(self, grid: Grid) -> Array:
        """True at the pixels whose centre lies strictly inside."""
        if not self.is_convex:
            return winds_round(self.outline, grid)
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
    return boundary.mask(replace(grid, half_width=grid.half_width / factor, center=tuple(center)))


@dataclass(frozen=True, eq=False)
class Detectors:
    """Points on a boundary: (n, 2) `positions`, outward unit `normals`, and arc-length `weights`."""

    positions: Array
    normals: Array
    weights: Array
    boundary: Boundary
    # Set by the folder's face, since finding one needs every kind of curve, and those are built on this module.
    find_boundary: ClassVar[Callable[[Array, Point | None], Boundary]]

    def __post_init__(self) -> None:
        count = checks.whole("The number of detectors", len(self.positions), 1, MAX_DETECTORS)
        for name, shape in (("positions", (count, 2)), ("normals", (count, 2)), ("weights", (count,))):
            values = checks.real_array(f"The detectors' {name}", getattr(self, name), shape)
            values = np.array(values, float, order="C")
            values.flags.writeable = False  # What is worked out from them is cached.
            object.__setattr__(self, name, values)
        lengths = np.hypot(*self.normals.T)
        if abs(lengths[worst := np.abs(lengths - 1).argmax()] - 1) > _UNIT_TOLERANCE:
            raise ValueError(f"The detectors' normals must have length 1, but normal {worst} has {lengths[worst]:.3g}.")

    def __len__(self) -> int:
        return len(self.positions)

    @classmethod
    def from_positions(cls, positions: ArrayLike, facing: ArrayLike | None = None) -> Detectors:
        """Detectors at (n, 2) positions in any order, which is kept.

        Boundary, normals and weights follow from the line, circle, ellipse, polygon or other curve that they lie on.
        `facing` is a point on the object's side. A line needs it, and so do positions that lie on no curve.
        """
        points = checks.real_array("The positions", positions, (None, 2)).astype(float)
        checks.whole("The number of detectors", len(points), 0, MAX_DETECTORS)
        side = None if facing is None else checks.point("facing", facing)
        return cls.find_boundary(points, side).detectors_at(points)

    @cached_property
    def misfit(self) -> float:
        """How far the detectors stray from their boundary, at most."""
        return float(self.boundary.distances_from(self.positions).max())

    def without(self, indices: Collection[int]) -> Detectors:
        """The others, whose weights make up for those left out."""
        if not indices:
            return self
        if outside := [index for index in indices if not 0 <= index < len(self)]:
            raise ValueError(f"There is no detector {outside[0]} among {len(self)}, counting from 0.")
        kept = np.delete(np.arange(len(self)), list(indices))
        if not len(kept):
            raise ValueError("All detectors are left out. Put some back.")
        return replace(self.boundary.detectors_at(self.positions[kept]), normals=self.normals[kept])


def evenly_spaced(boundary: Boundary, count: int, start: float, sweep: float, *, is_arc: bool) -> Detectors:
    """Detectors from the direction `start` on through the angle `sweep`, which is negative for clockwise.

    An arc has a detector on each end, even if it goes all the way round.
    """
    first, last = boundary.arc_length_toward(start + np.array([0, sweep]))
    lengths = np.linspace(first, last, count, endpoint=is_arc)
    steps = np.abs(np.diff(lengths, append=last)) if count > 1 else np.abs([last - first])
    return Detectors(*boundary.positions_and_normals(lengths), half_step_weights(steps), boundary)
