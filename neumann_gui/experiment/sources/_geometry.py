"""The detectors with their time axis, and the region imaged."""

import math
from dataclasses import dataclass

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import grid_across
from neumann_gui.experiment.settings import View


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


def box_round(points: Array) -> tuple[float, float, Point]:
    """The half-width, the half-height and the centre of the smallest upright rectangle that holds the points."""
    low, high = points.min(0), points.max(0)
    # Rounding keeps a centre of zero at zero.
    digits = 12 - math.floor(math.log10((high - low).max() / 2))
    half_width, half_height, x, y = (
        round(float(each), digits) + 0.0 for each in (*(high - low) / 2, *(low + high) / 2)
    )
    return half_width, half_height, (x, y)


def grid_of(view: View, region: Array, *, is_square: bool) -> core.Grid:
    """The user's field of view, or else the one round the points of the region where sources may be."""
    if not view.automatic:
        return grid_across(view.size, view.width / 2, (view.height or view.width) / 2, (view.x, view.y))
    half_width, half_height, center = box_round(region)
    if is_square:
        return core.Grid(view.size, max(half_width, half_height), center)
    return grid_across(view.size, half_width, half_height, center)


def to_field(grid: core.Grid, relative: Point) -> Point:
    """The place of a point given in half-sides from the grid's centre."""
    return grid.center[0] + grid.half_width * relative[0], grid.center[1] + grid.half_height * relative[1]


def from_field(grid: core.Grid, place: Point) -> Point:
    return (place[0] - grid.center[0]) / grid.half_width, (place[1] - grid.center[1]) / grid.half_height
