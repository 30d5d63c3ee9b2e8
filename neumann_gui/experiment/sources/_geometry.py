"""The detectors with their time axis, and the region imaged."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Point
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


def square_round(*boundaries: core.Boundary) -> tuple[float, Point]:
    """The half-width and the centre of the smallest upright square that holds the boundaries."""
    x, y = np.concatenate([boundary.outline for boundary in boundaries]).T
    half_width = float(max(np.ptp(x), np.ptp(y))) / 2
    # Rounding keeps a centre of zero at zero.
    digits = 12 - math.floor(math.log10(half_width))
    return round(half_width, digits), (
        round(float(x.min() + x.max()) / 2, digits) + 0.0,
        round(float(y.min() + y.max()) / 2, digits) + 0.0,
    )


def grid_of(view: View, *regions: core.Boundary) -> core.Grid:
    """The user's field of view, or else the one round the regions where sources may be."""
    if view.automatic:
        return core.Grid(view.size, *square_round(*regions))
    return core.Grid(view.size, view.width / 2, (view.x, view.y))


def to_field(grid: core.Grid, relative: Point) -> Point:
    """The place of a point given in half-widths from the grid's centre."""
    return grid.center[0] + grid.half_width * relative[0], grid.center[1] + grid.half_width * relative[1]


def from_field(grid: core.Grid, place: Point) -> Point:
    return (place[0] - grid.center[0]) / grid.half_width, (place[1] - grid.center[1]) / grid.half_width
