"""Where a recording's detectors are: on a ring, along a linear probe, or at listed positions."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from neumann_gui._shared.arrays import Array, Point, as_points
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import Boundary, Circle, Detectors, SideNeeded, evenly_spaced, probe_on_top
from neumann_gui.files.recordings.facts import Positions, SensorOrder
from neumann_gui.files.recordings.programs import python_order

LayoutKind = Literal["unknown", "positions", "line", "ring"]

# Equal layouts give one object, by which the back-projection finds what it has prepared.
_DETECTORS = Cache(2 * 2**20)


@dataclass(frozen=True, eq=False)
class Ring:
    """Detectors on a circle about the origin, at even steps unless their `angles` are listed."""

    radius: float
    first_angle: float = 0.0
    # The angle of the last detector of an arc. It is None for a full ring.
    last_angle: float | None = None
    clockwise: bool = False
    angles: Array | None = None

    def detectors(self, count: int) -> Detectors:
        circle = Circle(self.radius)
        direction = -1 if self.clockwise else 1
        if self.angles is not None:
            return circle.detectors_at(circle.radius * as_points(np.exp(1j * direction * self.angles)))
        if self.last_angle is None:
            return evenly_spaced(circle, count, self.first_angle, direction * math.tau, is_arc=False)
        # The small shift makes equal first and last angles a whole turn, and not none.
        shift = 1e-9
        arc = (direction * (self.last_angle - self.first_angle) - shift) % math.tau + shift
        return evenly_spaced(circle, count, self.first_angle, direction * arc, is_arc=True)


@dataclass(frozen=True, eq=False)
class StoredGeometry:
    """What a file may store beside the positions, so that it need not be fitted to them."""

    boundary: Boundary
    normals: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class ListedPositions:
    """Detectors at (n, 2) `points`. These and `facing`, a point on the object's side, are in `unit` metres."""

    points: Array
    unit: float
    facing: Point | None
    stored: StoredGeometry | None = None
    # Why the side cannot be told from the points, if `facing` is a guess.
    side_question: str = ""
    # How far the farthest detector lay off the plane of the points, in their unit.
    off_plane: float = 0.0
    # The order of the traces, if the points are the cells of a k-Wave mask. They are then listed in MATLAB's order.
    sensor_order: SensorOrder | None = None

    @classmethod
    def fitted(cls, positions: Positions) -> "ListedPositions":
        """Check that the positions fit a boundary, and guess the object's side if that is needed and not known."""
        listed = cls(positions.points, positions.unit, positions.facing, off_plane=positions.off_plane)
        try:
            Detectors.from_positions(positions.points, positions.facing)
        except SideNeeded as question:
            return replace(listed, facing=question.suggestion, side_question=str(question))
        return listed

    def detectors(self) -> Detectors:
        if self.stored is not None and self.unit == 1:
            return Detectors(self.points, self.stored.normals, self.stored.weights, self.stored.boundary)
        facing = None if self.facing is None else np.multiply(self.facing, self.unit)
        points = self.points
        if self.sensor_order == "python":
            points = points[python_order(points)]
        return Detectors.from_positions(points * self.unit, facing)


@dataclass(frozen=True, eq=False)
class Layout:
    """The first that is set of `problem`, `listed`, `pitch` and `ring` holds. The ring is there to fall back on."""

    ring: Ring
    # The distance between the elements of a linear probe, which lies on top of the object.
    pitch: float | None = None
    listed: ListedPositions | None = None
    # Why the geometry that the file states cannot be used, as a clause.
    problem: str = ""

    @property
    def kind(self) -> LayoutKind:
        if self.problem:
            return "unknown"
        if self.listed is not None:
            return "positions"
        if self.pitch is not None:
            return "line"
        return "ring"

    @property
    def is_even_full_ring(self) -> bool:
        return self.kind == "ring" and self.ring.angles is None and self.ring.last_angle is None

    @property
    def listed_count(self) -> int | None:
        """How many positions or angles are listed. It is None for a layout that suits any number of detectors."""
        if self.kind == "positions" and self.listed is not None:
            return len(self.listed.points)
        if self.kind == "ring" and self.ring.angles is not None:
            return len(self.ring.angles)
        return None

    def detectors(self, count: int, absent: Sequence[int] = ()) -> Detectors:
        """The detectors of `count` traces, without those whose indices are `absent`."""
        everyone = _DETECTORS.get((count, _content_of(self)), lambda: self._build(count))
        if not absent:
            return everyone
        return _DETECTORS.get((everyone, tuple(absent)), lambda: everyone.without(absent))

    def _build(self, count: int) -> Detectors:
        if self.problem:
            raise ValueError(f"The geometry in the file cannot be used: {self.problem}.")
        if self.listed is not None:
            return self.listed.detectors()
        if self.pitch is not None:
            return probe_on_top(count, self.pitch)
        return self.ring.detectors(count)


def _content_of(part: object) -> Hashable:
    """A key that is equal for equal layouts. It follows their fields, so a new field needs no mention here."""
    if isinstance(part, Layout | Ring | ListedPositions | StoredGeometry):
        return tuple(_content_of(value) for value in vars(part).values())
    if isinstance(part, np.ndarray):
        return part.shape, part.dtype.str, part.tobytes()
    return part
