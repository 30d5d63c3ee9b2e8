"""The part of the medium that is not water, as a search needs it: its delays under any speed of the water."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Boundary, Grid, grid_across, sample
from neumann_gui.core.medium import RayIntegrals, RayTable, SpeedMap, differs_from_water, excess_slowness

# An outline is painted on this many pixels, each of which is tested at this many points a side.
_MAP_SIZE = 201
_POINTS_PER_PIXEL = 3
# The map's side over the outline's, which leaves a rim of water.
_MAP_MARGIN = 1.03
_POINTS_PER_CHORD = 200


class BodyRays(NamedTuple):
    """For the rays to a window: the length within the body, and the time that its unevenness adds, if it has any."""

    chords: RayTable
    extra_times: RayTable | None

    def times(self, body_speed: float, water_speed: float) -> Array:
        """How much later than through water the sound arrives, at the tables' nodes."""
        times = self.chords.values * np.float32(1 / body_speed - 1 / water_speed)
        if self.extra_times is not None:
            times += self.extra_times.values
        return times


class Body:
    """`cover` is the share of each pixel of `grid` that is body. `unevenness` is 1/c there, less that of one speed."""

    def __init__(self, cover: Array, grid: Grid, unevenness: Array | None = None) -> None:
        self._cover = cover
        self._grid = grid
        self._chords = RayIntegrals(cover, grid)
        self._extra_times = None if unevenness is None else RayIntegrals(unevenness, grid)

    @classmethod
    def of_map(cls, acquisition: Acquisition) -> "Body | None":
        """All of the acquisition's map that differs from its water, from whose speed the unevenness counts."""
        speed_map = acquisition.speed_map
        if speed_map is None or not differs_from_water(speed_map, acquisition.sound_speed):
            return None
        excess = excess_slowness(speed_map, acquisition.sound_speed)
        return cls((excess != 0).astype(float), speed_map.grid, excess / acquisition.sound_speed)

    @classmethod
    def within(cls, outline: Boundary) -> "Body":
        return cls(*_painted(outline))

    def rays(self, positions: Array, window: Grid) -> BodyRays:
        """The tables are built on this thread, since bands are judged side by side."""
        chords = self._chords.table(positions, window)
        if self._extra_times is None:
            return BodyRays(chords, None)
        return BodyRays(chords, self._extra_times.table(positions, window))

    def shares_of_way(self, positions: Array, point: Point) -> Array:
        """The share of the way from each of (n, 2) positions to the point that lies within the body."""
        steps = (np.arange(_POINTS_PER_CHORD)[:, None, None] + 0.5) / _POINTS_PER_CHORD
        return np.asarray(sample(self._cover, self._grid, positions + steps * (point - positions)).mean(axis=0))


def outline_speed_map(outline: Boundary, tissue_speed: float, water_speed: float) -> SpeedMap:
    """The map that has one speed within a closed outline, and that of the water round it."""
    cover, grid = _painted(outline)
    tissue_speed = checks.positive("The tissue's speed", tissue_speed)
    water_speed = checks.positive("The water's speed", water_speed)
    speeds = 1 / (cover / tissue_speed + (1 - cover) / water_speed)
    return SpeedMap(np.where(cover > 0, speeds, water_speed), grid)


def _painted(outline: Boundary) -> tuple[Array, Grid]:
    """The share of each pixel that lies within the outline, and the grid of those pixels."""
    if not isinstance(outline, Boundary) or not outline.is_closed:
        raise ValueError("The outline must be a closed curve, such as a Circle or a ClosedCurve.")
    low, high = outline.outline.min(axis=0), outline.outline.max(axis=0)
    half_width, half_height = _MAP_MARGIN * (high - low) / 2
    grid = grid_across(_MAP_SIZE, half_width, half_height, tuple((low + high) / 2))
    rows, columns = grid.shape
    fine_columns = _POINTS_PER_PIXEL * columns
    fine_half_width = grid.spacing / _POINTS_PER_PIXEL * (fine_columns - 1) / 2
    inside = outline.mask(Grid(fine_columns, fine_half_width, grid.center, _POINTS_PER_PIXEL * rows))
    return inside.reshape(rows, _POINTS_PER_PIXEL, columns, _POINTS_PER_PIXEL).mean(axis=(1, 3)), grid
