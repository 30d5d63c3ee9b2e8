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
from ._paths import closed, nearest_on, winds_round
from ._weights import cells_at, half_step_weights

_OUTLINE_POINTS = 4096
# The values of a curve's parameter at which its outline and its arc length are tabulated.
PARAMETERS = np.linspace(0, math.tau, _OUTLINE_POINTS + 1)
# Normals from a table may be rounded.
_UNIT_TOLERANCE = 0.02
# A span of at least this angle is a full turn, but for rounding.
NEARLY_FULL_TURN = math.tau * (1 - 1e-9)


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
    def _position(self, parameter: Array) -> Array:
        """The (n, 2) points at n values of the parameter."""

    @abstractmethod
    def _velocity(self, parameter: Array) -> Array:
        """The (n, 2) derivatives of the position by the parameter."""

    @cached_property
    def outline(self) -> Array:
        """Closely spaced (n, 2) points. On a closed curve, the last equals the first."""
        return self._position(PARAMETERS)

    @property
    def sketch(self) -> Array:
        """The outline as (n, 2) points that are few enough to draw."""
        return self.outline[::16]

    @property
    def facing(self) -> Point:
        """A point on the object's side."""
        return self.center

    def region(self, depth: float = math.inf) -> Array:
        """Points whose bounding box is worth imaging. In front of an open array, it is at most `depth` deep."""
        return self.outline

    @cached_property
    def _arc_lengths(self) -> Array:
        """The length of the curve from its start to each of `PARAMETERS`."""
        midpoints = (PARAMETERS[1:] + PARAMETERS[:-1]) / 2
        speeds = np.hypot(*self._velocity(midpoints).T)
        parameter_step = PARAMETERS[1]
        return np.concatenate([[0.0], np.cumsum(speeds) * parameter_step])

    @property
    def perimeter(self) -> float:
        return float(self._arc_lengths[-1])

    @cached_property
    def diameter(self) -> float:
        """The largest distance between two of its points."""
        stride = max(1, len(self.sketch) // 512)  # All pairs are compared, so some hundreds of points must do.
        x, y = self.sketch[::stride].T
        squared_distances = (x[:, None] - x) ** 2 + (y[:, None] - y) ** 2
        return float(np.sqrt(squared_distances.max()))

    @cached_property
    def _polar_angles(self) -> Array:
        """The direction of each point of the outline from the centre, as angles that never decrease."""
        x, y = (self.outline - self.center).T
        angles = np.unwrap(np.arctan2(y, x))
        never_decrease = (np.diff(angles) > -1e-12).all()
        if never_decrease and angles[-1] - angles[0] > math.pi:
            return np.asarray(angles)
        # Seen from its centre, the curve doubles back. Angles then grow in proportion to the arc length.
        return np.asarray(angles[0] + math.tau * self._arc_lengths / self.perimeter)

    def arc_length_toward(self, angle: ArrayLike) -> Array:
        """The arc length at which each direction from the centre meets the curve. A full turn adds a perimeter."""
        first = self._polar_angles[0]
        turns, rest = np.divmod(np.asarray(angle) - first, math.tau)
        lengths: Array = turns * self.perimeter + np.interp(first + rest, self._polar_angles, self._arc_lengths)
        return lengths

    def positions_and_normals(self, arc_lengths: Array) -> tuple[Array, Array]:
        """The (n, 2) points at these arc lengths, and the outward unit normals there."""
        parameter = np.interp(arc_lengths % self.perimeter, self._arc_lengths, PARAMETERS)
        along_x, along_y = self._velocity(parameter).T
        normals = np.stack([along_y, -along_x], 1) / np.hypot(along_x, along_y)[:, None]
        return self._position(parameter), normals

    def arc_lengths_near(self, points: Array) -> Array:
        """The arc length at which each of (n, 2) points lies, on the curve or close to it."""
        if self.is_convex:
            directions = np.angle(as_complex(points - self.center))
            return self.arc_length_toward(directions)
        stride = 4  # A coarser outline is close enough, and quicker to search.
        lengths = self._arc_lengths[::stride]
        indices = nearest_on(self.outline[::stride], points).indices
        return np.asarray(np.interp(indices, np.arange(len(lengths)), lengths))

    def distances_from(self, points: Array) -> Array:
        """How far points close to the curve are from it."""
        on_curve, _ = self.positions_and_normals(self.arc_lengths_near(points))
        return np.asarray(np.hypot(*(on_curve - points).T))

    def detectors_at(self, points: Array) -> Detectors:
        """Detectors at these points on or near the curve, in any order, which is kept."""
        lengths = self.arc_lengths_near(points)
        weights = cells_at(lengths, self.perimeter, is_closed=self.is_closed).weights
        _, normals = self.positions_and_normals(lengths)
        return Detectors(points, normals, weights, self)

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors at equal arc-length steps, counter-clockwise.

        The first lies in the direction `start` from the centre. A `span` below 2π gives an arc
        with a detector on each end.
        """
        count = checks.whole("The number of detectors", count, 1, MAX_DETECTORS)
        if checks.positive("The arc", span) > math.tau * (1 + 1e-9):
            raise ValueError(f"The arc is {span:g} radians, more than a full turn.")
        is_arc = span < NEARLY_FULL_TURN and count > 1
        return evenly_spaced(self, count, checks.finite("The start angle", start), span, is_arc=is_arc)

    def mask(self, grid: Grid) -> Array:
        """True at the pixels whose centre lies strictly inside."""
        if not self.is_convex:
            return winds_round(self.outline, grid)
        # From its lowest point, a convex curve rises along its right side and comes down along its left.
        ring = self.outline[:-1]
        lowest = int(np.argmin(ring[:, 1]))
        x, y = closed(np.roll(ring, -lowest, axis=0)).T
        top = int(np.argmax(y))
        right = np.interp(grid.y, y[: top + 1], x[: top + 1], left=-np.inf, right=-np.inf)
        left = np.interp(grid.y, y[top:][::-1], x[top:][::-1])
        margin = 1e-6 * grid.spacing
        inside: Array = (grid.x > left[:, None] + margin) & (grid.x < right[:, None] - margin)
        return inside


def scaled_mask(boundary: Boundary, grid: Grid, factor: float) -> Array:
    """The mask of the boundary once enlarged by `factor` about its centre."""
    # Shrinking the grid about that centre has the same effect.
    center = boundary.center + np.subtract(grid.center, boundary.center) / factor
    return boundary.mask(replace(grid, half_width=grid.half_width / factor, center=tuple(center)))


@dataclass(frozen=True, eq=False)
class Detectors:
    """Points on a boundary: (n, 2) `positions`, outward unit `normals`, and arc-length `weights`."""

    positions: Array
    normals: Array
    weights: Array
    boundary: Boundary
    # Set in __init__.py, since finding one needs every kind of curve, and those are built on this module.
    find_boundary: ClassVar[Callable[[Array, Point | None], Boundary]]

    def __post_init__(self) -> None:
        count = checks.whole("The number of detectors", len(self.positions), 1, MAX_DETECTORS)
        for name, shape in (("positions", (count, 2)), ("normals", (count, 2)), ("weights", (count,))):
            values = checks.real_array(f"The detectors' {name}", getattr(self, name), shape)
            values = np.array(values, float, order="C")
            values.flags.writeable = False  # What is worked out from them is cached.
            object.__setattr__(self, name, values)
        lengths = np.hypot(*self.normals.T)
        worst = np.abs(lengths - 1).argmax()
        if abs(lengths[worst] - 1) > _UNIT_TOLERANCE:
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
        """The largest distance of a detector from the boundary."""
        return float(self.boundary.distances_from(self.positions).max())

    def without(self, indices: Collection[int]) -> Detectors:
        """These detectors without those at `indices`. The weights of the rest grow to make up for them."""
        if not indices:
            return self
        for index in indices:
            if not 0 <= index < len(self):
                raise ValueError(f"There is no detector {index} among {len(self)}, counting from 0.")
        kept = np.delete(np.arange(len(self)), list(indices))
        if len(kept) == 0:
            raise ValueError("All detectors are left out. Put some back.")
        reweighted = self.boundary.detectors_at(self.positions[kept])
        return replace(reweighted, normals=self.normals[kept])


def evenly_spaced(boundary: Boundary, count: int, start: float, sweep: float, *, is_arc: bool) -> Detectors:
    """Detectors from the direction `start` on through the angle `sweep`, which is negative for clockwise.

    An arc has a detector on each end, even if it goes all the way round.
    """
    first, last = boundary.arc_length_toward(start + np.array([0, sweep]))
    lengths = np.linspace(first, last, count, endpoint=is_arc)
    steps = np.abs(np.diff(lengths, append=last)) if count > 1 else np.abs([last - first])
    positions, normals = boundary.positions_and_normals(lengths)
    return Detectors(positions, normals, half_step_weights(steps), boundary)
