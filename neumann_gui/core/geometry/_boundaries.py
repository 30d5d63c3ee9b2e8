"""A curve and the detectors on it. Each can make the other, so they share this module."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui._shared.limits import MAX_DETECTORS

from ._grid import Grid
from ._weights import half_step_weights, weights_at

_OUTLINE_POINTS = 4096
PARAMETERS = np.linspace(0, math.tau, _OUTLINE_POINTS + 1)
# Largest distance of a position from the fitted curve, as a share of the array's size.
_CLOSE_FIT = 1e-3
_LOOSE_FIT = 0.03

Shape = TypeVar("Shape", bound="type[Boundary]")
_FITTABLE: list[type[Boundary]] = []


def fittable(shape: Shape) -> Shape:
    """Lets `Detectors.from_positions` try this kind of curve. Kinds are tried in the order of their definition."""
    _FITTABLE.append(shape)
    return shape


class Boundary(ABC):
    """A smooth closed convex curve, run counter-clockwise as its parameter goes from 0 to 2π."""

    center: Point

    @abstractmethod
    def _position(self, parameter: Array) -> Array: ...

    @abstractmethod
    def _velocity(self, parameter: Array) -> Array: ...

    @classmethod
    def fitted(cls, positions: Array) -> Boundary:
        """The curve of this kind that lies closest to the points. Raises ValueError if there is none."""
        raise NotImplementedError

    @cached_property
    def outline(self) -> Array:
        """Closely spaced (n, 2) points, the last equal to the first."""
        return self._position(PARAMETERS)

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
        x, y = self.outline[::16].T
        return float(np.sqrt(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2).max()))

    @cached_property
    def _polar_angles(self) -> Array:
        x, y = (self.outline - self.center).T
        return np.asarray(np.unwrap(np.arctan2(y, x)))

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


@dataclass(frozen=True, eq=False)
class Detectors:
    """Points on a boundary: (n, 2) `positions`, outward unit `normals`, and arc-length `weights`."""

    positions: Array
    normals: Array
    weights: Array
    boundary: Boundary

    def __post_init__(self) -> None:
        count = checks.whole("The number of detectors", len(self.positions), 1, MAX_DETECTORS)
        for name, shape in (("positions", (count, 2)), ("normals", (count, 2)), ("weights", (count,))):
            values = checks.real_array(f"The detectors' {name}", getattr(self, name), shape)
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
        points = checks.real_array("The positions", positions, (None, 2)).astype(float)
        boundary = _best_boundary(points)
        lengths = _arc_lengths(boundary, points)
        _, normals = boundary.positions_and_normals(lengths)
        return cls(points, normals, weights_at(lengths % boundary.perimeter, boundary.perimeter), boundary)


def evenly_spaced(boundary: Boundary, count: int, start: float, sweep: float, *, is_arc: bool) -> Detectors:
    """Detectors from the direction `start` on through the angle `sweep`, which is negative for clockwise.

    An arc has a detector on each end, even if it goes all the way round.
    """
    first, last = boundary.arc_length_toward(start + np.array([0, sweep]))
    lengths = np.linspace(first, last, count, endpoint=is_arc)
    steps = np.abs(np.diff(lengths, append=last)) if count > 1 else np.abs([last - first])
    return Detectors(*boundary.positions_and_normals(lengths), half_step_weights(steps), boundary)


def _best_boundary(positions: Array) -> Boundary:
    if len(positions) < 3:
        raise ValueError(f"A boundary needs at least 3 detector positions, not {len(positions)}.")
    spread = np.linalg.svd(positions - positions.mean(0), compute_uv=False)
    if spread[1] <= 1e-6 * spread[0]:
        raise ValueError("The detectors lie on a straight line. The formulas need a ring or an arc.")
    size = np.ptp(positions, axis=0).max() / 2
    loose = []
    for shape in _FITTABLE:
        try:
            boundary = shape.fitted(positions)
        except ValueError:
            continue
        on_curve, _ = boundary.positions_and_normals(_arc_lengths(boundary, positions))
        misfit = np.hypot(*(on_curve - positions).T).max() / size
        if misfit < _CLOSE_FIT:
            return boundary
        if misfit < _LOOSE_FIT:
            loose.append(boundary)
    if not loose:
        raise ValueError("The detector positions lie on no circle, ellipse or other convex curve.")
    return loose[0]


def _arc_lengths(boundary: Boundary, positions: Array) -> Array:
    x, y = (positions - boundary.center).T
    return boundary.arc_length_toward(np.arctan2(y, x))
