"""Boundaries of straight pieces: polygons, lines and other open paths, and the hull of scattered detectors."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points
from neumann_gui._shared.limits import MAX_DETECTORS

from ._boundaries import PARAMETERS, Boundary, Detectors
from ._grid import Grid, corners_of
from ._paths import checked_ring, closed, nearest_on, step_lengths, turns, winds_round
from ._weights import cells_at

# A detector this close to a corner, as a share of its own part of the path, is on it.
_ON_CORNER = 0.1
# An open path whose ends are this share of its length apart is as good as straight.
_FLAT = 0.95


class _Polyline(Boundary):
    """Its parameter is in proportion to the arc length."""

    def __init__(self, points: Array) -> None:
        self.points = points
        self._path = closed(points) if self.is_closed else points
        self._knots = np.concatenate([[0.0], np.cumsum(step_lengths(self._path))])
        self._tangents = np.diff(self._path, axis=0) / np.diff(self._knots)[:, None]
        self.center = checks.point("The centre", (points.min(0) + points.max(0)) / 2)
        self.corners = len(points) - 2 * (not self.is_closed)

    @cached_property
    def _arc_lengths(self) -> Array:
        return np.asarray(PARAMETERS * (self._knots[-1] / math.tau))

    @property
    def sketch(self) -> Array:
        return self._path

    def _position(self, parameter: Array) -> Array:
        return self.positions_and_normals(parameter * (self._knots[-1] / math.tau))[0]

    def _velocity(self, parameter: Array) -> Array:
        return np.asarray(
            self._tangents[self._pieces(parameter * (self._knots[-1] / math.tau))] * self.perimeter / math.tau
        )

    def _pieces(self, lengths: Array) -> Array:
        return np.asarray(np.searchsorted(self._knots[1:-1], lengths, "right"))

    def positions_and_normals(self, arc_lengths: Array) -> tuple[Array, Array]:
        lengths = arc_lengths % self._knots[-1] if self.is_closed else arc_lengths
        piece = self._pieces(lengths)
        tangents = self._tangents[piece]
        return self._path[piece] + tangents * (lengths - self._knots[piece])[:, None], _to_the_right(tangents)

    def arc_lengths_near(self, points: Array) -> Array:
        return np.asarray(np.interp(nearest_on(self._path, points)[0], np.arange(len(self._knots)), self._knots))

    def detectors_at(self, points: Array) -> Detectors:
        """One on a corner stands for the chord across its part, which is what the flux through that part needs."""
        lengths = self.arc_lengths_near(points)
        cells = cells_at(lengths, self.perimeter, is_closed=self.is_closed)
        chords = self.positions_and_normals(cells.end)[0] - self.positions_and_normals(cells.start)[0]
        spans, piece = np.hypot(*chords.T), self._pieces(lengths)
        to_corner = np.minimum(lengths - self._knots[piece], self._knots[piece + 1] - lengths)
        on_corner = (to_corner <= _ON_CORNER * (cells.end - cells.start)) & (spans > 0)
        tangents = np.where(on_corner[:, None], chords / np.where(on_corner, spans, 1)[:, None], self._tangents[piece])
        weights = np.where(on_corner, spans / cells.sharers, cells.weights)
        return Detectors(points, _to_the_right(tangents), weights, self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and np.array_equal(self.points, other.points)

    def __hash__(self) -> int:
        return hash(self.points.tobytes())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.points.tolist()})"


def _to_the_right(tangents: Array) -> Array:
    return np.asarray(np.column_stack([tangents[:, 1], -tangents[:, 0]]) + 0.0)


class Polygon(_Polyline):
    """Straight sides between (n, 2) corners, given in order. It need not be convex."""

    def __init__(self, points: ArrayLike) -> None:
        super().__init__(checked_ring(points))

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """As on any boundary. All the way round, each side gets its share of them, and none lies on a corner."""
        even = super().detectors(count, start, span)
        sides = np.diff(self._knots)
        shares = np.diff(np.round(self._knots * (len(even) / self.perimeter))).astype(int)
        if span < math.tau * (1 - 1e-9) or shares.min() < 1:
            return even
        weights = np.repeat(sides / shares, shares)
        lengths = np.cumsum(weights) - weights / 2
        order = np.roll(np.arange(len(even)), -np.searchsorted(lengths, self.arc_length_toward(start) % self.perimeter))
        return Detectors(*self.positions_and_normals(lengths[order]), weights[order], self)

    def mask(self, grid: Grid) -> Array:
        return winds_round(self._path, grid)


class OpenPath(_Polyline):
    """Straight pieces with the object to their left. The region imaged is all in front of them."""

    is_closed = False

    @property
    def is_flat(self) -> bool:
        return math.dist(self.points[0], self.points[-1]) > _FLAT * self.perimeter

    @property
    def forward(self) -> Array:
        """The unit vector from the middle between its ends toward the object."""
        chord = self.points[-1] - self.points[0]
        return np.asarray(np.array([-chord[1], chord[0]]) / np.hypot(*chord) + 0.0)

    @property
    def facing(self) -> Point:
        (place,), (normal,) = self.positions_and_normals(np.array([self.perimeter / 2]))
        return checks.point("facing", place - 0.05 * self.perimeter * normal)

    def region(self, depth: float = math.inf) -> Array:
        """As deep as it is wide."""
        along = self.points @ self.forward
        farthest = along.min() + min(depth, self.diameter)
        return np.vstack([self.points, self.points + np.outer(np.maximum(farthest - along, 0), self.forward)])

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors at equal steps, with one on each end."""
        if (start, span) != (0, math.tau):
            raise ValueError("A line has no start angle and no arc. Move its ends.")
        count = checks.whole("The number of detectors", count, 1, MAX_DETECTORS)
        lengths = np.linspace(0, self.perimeter, count) if count > 1 else np.array([self.perimeter / 2])
        weights = cells_at(lengths, self.perimeter, is_closed=False).weights
        return Detectors(*self.positions_and_normals(lengths), weights, self)

    def mask(self, grid: Grid) -> Array:
        """True at the pixels in front. Past its ends, the path counts as going straight on."""
        far = 8 * max(np.hypot(*(corners_of(grid) - self.center).T).max(), self.perimeter)
        # A few points back from each end give a steadier direction than rounded neighbours do.
        places, reach = as_complex(self.points), max(1, len(self.points) // 16)
        backward, onward = places[0] - places[reach], places[-1] - places[-1 - reach]
        sweep = math.pi - turns(self.points).sum()
        sweep += np.angle(backward / onward * np.exp(-1j * sweep))
        angles = np.angle(onward) + np.linspace(0, sweep, 33)
        horizon = np.linspace(places[-1], places[0], 33) + far * np.exp(1j * angles)
        return winds_round(closed(np.vstack([self.points, as_points(horizon)])), grid)


class Line(OpenPath):
    """A straight array. The object lies to the left of the way from `start` to `end`."""

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        self.start, self.end = checks.point("The line's start", start), checks.point("The line's end", end)
        if self.start == self.end:
            raise ValueError("The line's two ends coincide.")
        super().__init__(np.array([self.start, self.end]))

    def __repr__(self) -> str:
        return f"Line({self.start}, {self.end})"


class Scatter(_Polyline):
    """Stands in for a curve where detectors lie on none. They look at `facing`, and the whole plane is imaged."""

    is_closed = False

    def __init__(self, points: Array, facing: Point) -> None:
        from scipy.spatial import ConvexHull

        super().__init__(closed(points[ConvexHull(points).vertices]))
        self._facing = facing

    @property
    def facing(self) -> Point:
        return self._facing

    def detectors_at(self, points: Array) -> Detectors:
        """Each stands for its share of the view from `facing`."""
        offsets = as_complex(points - self.facing)
        if not abs(offsets).all():
            raise ValueError(f"Detector {abs(offsets).argmin() + 1} lies on the point that the detectors face.")
        shares = cells_at(np.angle(offsets), math.tau, is_closed=True).weights
        return Detectors(points, as_points(offsets / abs(offsets)), shares * abs(offsets), self)

    def mask(self, grid: Grid) -> Array:
        return np.ones(grid.shape, bool)


def probe_on_top(count: int, pitch: float) -> Detectors:
    """A linear probe along the x axis, with its first element on the left and the object below."""
    half = max(count - 1, 1) * pitch / 2
    return Line((half, 0), (-half, 0)).detectors_at(np.column_stack([np.linspace(-half, half, count), np.zeros(count)]))
