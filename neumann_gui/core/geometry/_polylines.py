"""Boundaries of straight pieces: polygons, lines and other open paths, and the hull of scattered detectors."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points
from neumann_gui._shared.limits import MAX_DETECTORS

from ._boundaries import NEARLY_FULL_TURN, PARAMETERS, Boundary, Detectors
from ._grid import Grid, corners_of
from ._paths import checked_ring, closed, cumulative_lengths, nearest_on, turning_angles, winds_round
from ._weights import cells_at

# A detector this close to a corner, as a share of its own part of the path, is on it.
_ON_CORNER = 0.1
# An open path whose ends are this share of its length apart is as good as straight.
_FLAT = 0.95
# The points on the distant arc that closes an open path round the region in front of it.
_HORIZON_POINTS = 33


class _Polyline(Boundary):
    """A boundary of straight pieces between `points`. Its parameter is in proportion to the arc length."""

    def __init__(self, points: Array) -> None:
        self.points = points
        self._path = closed(points) if self.is_closed else points
        # The arc length at each corner.
        self._knots = cumulative_lengths(self._path)
        self._tangents = np.diff(self._path, axis=0) / np.diff(self._knots)[:, None]
        self.center = checks.point("The centre", (points.min(0) + points.max(0)) / 2)
        self.corners = len(points) if self.is_closed else len(points) - 2

    @cached_property
    def _arc_lengths(self) -> Array:
        return self._arc_length_at(PARAMETERS)

    def _arc_length_at(self, parameter: Array) -> Array:
        return np.asarray(parameter * (self._knots[-1] / math.tau))

    @property
    def sketch(self) -> Array:
        return self._path

    def _position(self, parameter: Array) -> Array:
        positions, _ = self.positions_and_normals(self._arc_length_at(parameter))
        return positions

    def _velocity(self, parameter: Array) -> Array:
        piece = self._pieces(self._arc_length_at(parameter))
        return np.asarray(self._tangents[piece] * self.perimeter / math.tau)

    def _pieces(self, lengths: Array) -> Array:
        """The index of the piece that holds each arc length. The first and the last piece go on past the ends."""
        return np.asarray(np.searchsorted(self._knots[1:-1], lengths, "right"))

    def positions_and_normals(self, arc_lengths: Array) -> tuple[Array, Array]:
        lengths = arc_lengths % self._knots[-1] if self.is_closed else arc_lengths
        piece = self._pieces(lengths)
        tangents = self._tangents[piece]
        past_corner = lengths - self._knots[piece]
        positions = self._path[piece] + tangents * past_corner[:, None]
        return positions, _to_the_right(tangents)

    def arc_lengths_near(self, points: Array) -> Array:
        indices = nearest_on(self._path, points).indices
        return np.asarray(np.interp(indices, np.arange(len(self._knots)), self._knots))

    def detectors_at(self, points: Array) -> Detectors:
        """Detectors at these points on or near the path, in any order, which is kept.

        A detector on a corner takes its normal and weight from the chord across its cell. That gives the right flux
        through the cell.
        """
        lengths = self.arc_lengths_near(points)
        piece = self._pieces(lengths)
        cells = cells_at(lengths, self.perimeter, is_closed=self.is_closed)
        cell_starts, _ = self.positions_and_normals(cells.start)
        cell_ends, _ = self.positions_and_normals(cells.end)
        chords = cell_ends - cell_starts
        chord_lengths = np.hypot(*chords.T)
        to_corner = np.minimum(lengths - self._knots[piece], self._knots[piece + 1] - lengths)
        on_corner = (to_corner <= _ON_CORNER * (cells.end - cells.start)) & (chord_lengths > 0)

        tangents = self._tangents[piece]
        tangents[on_corner] = chords[on_corner] / chord_lengths[on_corner, None]
        weights = np.where(on_corner, chord_lengths / cells.detector_count, cells.weights)
        return Detectors(points, _to_the_right(tangents), weights, self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and np.array_equal(self.points, other.points)

    def __hash__(self) -> int:
        return hash(self.points.tobytes())

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.points.tolist()})"


def _to_the_right(tangents: Array) -> Array:
    """The (n, 2) vectors turned clockwise by a right angle. Adding zero turns −0.0 into 0.0."""
    return np.asarray(np.column_stack([tangents[:, 1], -tangents[:, 0]]) + 0.0)


class Polygon(_Polyline):
    """Straight sides between (n, 2) corners, given in order. It need not be convex."""

    def __init__(self, points: ArrayLike) -> None:
        super().__init__(checked_ring(points))

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors, counter-clockwise from the direction `start`, over the angle `span`.

        All the way round, each side gets its share of them, and none lies on a corner. On an arc, or if a side would
        get none, they lie at equal steps as on any boundary.
        """
        at_equal_steps = super().detectors(count, start, span)
        count = len(at_equal_steps)
        count_before_corner = np.round(self._knots * (count / self.perimeter))
        count_on_side = np.diff(count_before_corner).astype(int)
        if span < NEARLY_FULL_TURN or count_on_side.min() < 1:
            return at_equal_steps
        side_lengths = np.diff(self._knots)
        weights = np.repeat(side_lengths / count_on_side, count_on_side)
        lengths = np.cumsum(weights) - weights / 2
        first = np.searchsorted(lengths, self.arc_length_toward(start) % self.perimeter)
        order = np.roll(np.arange(count), -first)
        positions, normals = self.positions_and_normals(lengths[order])
        return Detectors(positions, normals, weights[order], self)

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
        to_the_left = np.array([-chord[1], chord[0]])
        return np.asarray(to_the_left / np.hypot(*chord) + 0.0)  # Adding zero turns −0.0 into 0.0.

    @property
    def facing(self) -> Point:
        """A point a little in front of the path's middle."""
        positions, normals = self.positions_and_normals(np.array([self.perimeter / 2]))
        return checks.point("facing", positions[0] - 0.05 * self.perimeter * normals[0])

    def region(self, depth: float = math.inf) -> Array:
        """Points that bound the region in front, which is as deep as the path is wide, or `depth` if that is less."""
        depths = self.points @ self.forward
        farthest = depths.min() + min(depth, self.diameter)
        far_side = self.points + np.outer(np.maximum(farthest - depths, 0), self.forward)
        return np.vstack([self.points, far_side])

    def detectors(self, count: int, start: float = 0.0, span: float = math.tau) -> Detectors:
        """`count` detectors at equal steps, with one on each end."""
        if (start, span) != (0, math.tau):
            raise ValueError("A line has no start angle and no arc. Move its ends.")
        count = checks.whole("The number of detectors", count, 1, MAX_DETECTORS)
        lengths = np.linspace(0, self.perimeter, count) if count > 1 else np.array([self.perimeter / 2])
        weights = cells_at(lengths, self.perimeter, is_closed=False).weights
        positions, normals = self.positions_and_normals(lengths)
        return Detectors(positions, normals, weights, self)

    def mask(self, grid: Grid) -> Array:
        """True at the pixels in front. Past its ends, the path counts as going straight on."""
        to_farthest_pixel = np.hypot(*(corners_of(grid) - self.center).T).max()
        horizon = self._horizon(8 * max(to_farthest_pixel, self.perimeter))
        return winds_round(closed(np.vstack([self.points, horizon])), grid)

    def _horizon(self, distance: float) -> Array:
        """A distant arc in front of the path, from straight beyond its end round to straight behind its start."""
        corners = as_complex(self.points)
        # A few points back from each end give a steadier direction than rounded neighbours do.
        baseline = max(1, len(corners) // 16)
        backward = corners[0] - corners[baseline]
        onward = corners[-1] - corners[-1 - baseline]
        # The path's turning tells the sweep roughly. The two directions tell it exactly, but only up to full turns.
        sweep = math.pi - turning_angles(self.points).sum()
        sweep += np.angle(backward / onward * np.exp(-1j * sweep))
        angles = np.angle(onward) + np.linspace(0, sweep, _HORIZON_POINTS)
        origins = np.linspace(corners[-1], corners[0], _HORIZON_POINTS)
        return as_points(origins + distance * np.exp(1j * angles))


class Line(OpenPath):
    """A straight array. The object lies to the left of the way from `start` to `end`."""

    def __init__(self, start: ArrayLike, end: ArrayLike) -> None:
        self.start = checks.point("The line's start", start)
        self.end = checks.point("The line's end", end)
        if self.start == self.end:
            raise ValueError("The line's two ends coincide.")
        super().__init__(np.array([self.start, self.end]))

    def __repr__(self) -> str:
        return f"Line({self.start}, {self.end})"


class Scatter(_Polyline):
    """The convex hull of detectors that lie on no curve. They look at `facing`, and the whole plane is imaged."""

    is_closed = False

    def __init__(self, points: Array, facing: Point) -> None:
        from scipy.spatial import ConvexHull

        super().__init__(closed(points[ConvexHull(points).vertices]))
        self._facing = facing

    @property
    def facing(self) -> Point:
        return self._facing

    def detectors_at(self, points: Array) -> Detectors:
        """Detectors at these points, each weighted by the arc that it takes up as seen from `facing`."""
        offsets = as_complex(points - self.facing)
        distances = abs(offsets)
        if distances.min() == 0:
            raise ValueError(f"Detector {distances.argmin() + 1} lies on the point that the detectors face.")
        angular_widths = cells_at(np.angle(offsets), math.tau, is_closed=True).weights
        return Detectors(points, as_points(offsets / distances), angular_widths * distances, self)

    def mask(self, grid: Grid) -> Array:
        return np.ones(grid.shape, bool)


def probe_on_top(count: int, pitch: float) -> Detectors:
    """A linear probe along the x axis, with its first element on the left and the object below."""
    half_length = max(count - 1, 1) * pitch / 2
    positions = np.column_stack([np.linspace(-half_length, half_length, count), np.zeros(count)])
    return Line((half_length, 0), (-half_length, 0)).detectors_at(positions)
