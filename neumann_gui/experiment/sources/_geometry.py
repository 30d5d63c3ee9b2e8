"""The detectors with their time axis, and the region imaged."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import grid_across
from neumann_gui.experiment.settings import View

# Farther than this many of its own sizes from the origin, rounding would blur a region's finest grid.
_FARTHEST = 1e9


@dataclass(frozen=True, eq=False)
class Geometry:
    grid: core.Grid
    acquisition: core.Acquisition

    @property
    def detectors(self) -> core.Detectors:
        return self.acquisition.detectors

    @property
    def boundary(self) -> core.Boundary:
        return self.detectors.boundary

    @property
    def trace_bytes(self) -> int:
        return 4 * len(self.detectors) * self.acquisition.samples

    @property
    def radius(self) -> float:
        """Half the diameter: the length that is 1 in the paper."""
        return self.boundary.diameter / 2


class Box(NamedTuple):
    half_width: float
    half_height: float
    center: Point


def _require_near_origin(name: str, center: Point, size: float) -> None:
    if math.hypot(*center) >= _FARTHEST * size:
        raise ValueError(f"{name} is too small for its distance from the origin. Move it closer, or enlarge it.")


def box_round(points: Array) -> Box:
    """The smallest upright rectangle that holds the points."""
    coordinates = np.ascontiguousarray(points.T)  # NumPy reduces long rows many times as fast as long columns.
    low = coordinates.min(1)
    high = coordinates.max(1)
    half_sides = (high - low) / 2
    center = (low + high) / 2
    _require_near_origin("The boundary", (center[0], center[1]), half_sides.max())
    digits = 12 - math.floor(math.log10(half_sides.max()))

    def rounded(length: float) -> float:
        """Rounding keeps a centre of zero at zero, and adding zero takes the sign off it."""
        return round(float(length), digits) + 0.0

    return Box(rounded(half_sides[0]), rounded(half_sides[1]), (rounded(center[0]), rounded(center[1])))


def grid_of(view: View, region: Array, *, is_square: bool) -> core.Grid:
    """The user's field of view, or else the one round the points of the region where sources may be."""
    if not view.automatic:
        height = view.height or view.width
        _require_near_origin("The field of view", (view.x, view.y), max(view.width, height))
        return grid_across(view.size, view.width / 2, height / 2, (view.x, view.y))
    box = box_round(region)
    if is_square:
        return core.Grid(view.size, max(box.half_width, box.half_height), box.center)
    return grid_across(view.size, box.half_width, box.half_height, box.center)


def to_field(grid: core.Grid, relative: Point) -> Point:
    """The place of a point given in half-sides from the grid's centre."""
    return grid.center[0] + grid.half_width * relative[0], grid.center[1] + grid.half_height * relative[1]


def from_field(grid: core.Grid, place: Point) -> Point:
    return (place[0] - grid.center[0]) / grid.half_width, (place[1] - grid.center[1]) / grid.half_height
