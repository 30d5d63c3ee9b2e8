"""How much later sound arrives through a speed map than through water, along straight rays.

A delay is given as the length that sound covers in water in that time: ∫ (c₀/c − 1) ds. It is negative where the map is
faster than the water.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Boundary, Detectors, Grid, coarsened, sample

from ._rays import RayIntegrals, RayTable
from ._speed_map import SpeedMap

_CACHE = Cache(32 * 2**20)
# Speeds within this share of the water's are water. That allows for a map in single precision.
_SAME_SPEED = 1e-6
# The sizes of the delays are taken from this many points of the boundary, to a grid of this size.
_SURVEY_DETECTORS = 32
_SURVEY_SIZE = 24
_POINTS_ON_THE_WAY = 32


@dataclass(frozen=True, eq=False)
class Delays:
    """The delays from each detector to the pixels of a grid."""

    table: RayTable
    # Bounds on the table's values, with zero between them.
    least: float
    greatest: float
    # For each detector, c₀/c where it lies, and the mean of c₀/c on the way to the point that the array faces.
    local_slowness: Array
    mean_slowness: Array
    # Held so that the cache counts its size: the key keeps it alive.
    speed_map: SpeedMap


class DelaySizes(NamedTuple):
    """The largest delay, and the root mean square. Both are lengths, and never negative."""

    largest: float
    typical: float


def excess_slowness(speed_map: SpeedMap, sound_speed: float) -> Array:
    """c₀/c − 1 at each pixel of the map, and exactly zero where that is water."""
    excess = sound_speed / speed_map.values - 1
    return np.where(np.abs(excess) > _SAME_SPEED, excess, 0.0)


def differs_from_water(speed_map: SpeedMap | None, sound_speed: float) -> bool:
    if speed_map is None:
        return False
    extremes = np.array([speed_map.values.min(), speed_map.values.max()])
    return bool(np.abs(sound_speed / extremes - 1).max() > _SAME_SPEED)


def slowest_speed(speed_map: SpeedMap | None, sound_speed: float) -> float:
    if speed_map is None or not differs_from_water(speed_map, sound_speed):
        return sound_speed
    return min(sound_speed, float(speed_map.values.min()))


def ray_delays(
    speed_map: SpeedMap | None, sound_speed: float, detectors: Detectors, grid: Grid, progress: Progress
) -> Delays | None:
    """The delays to the pixels of `grid`, or None if all is water."""
    if speed_map is None or not differs_from_water(speed_map, sound_speed):
        return None

    def build() -> Delays:
        excess = excess_slowness(speed_map, sound_speed)
        table = RayIntegrals(excess, speed_map.grid).table(detectors.positions, grid, progress)
        least = float(table.values.min(initial=0))
        greatest = float(table.values.max(initial=0))
        local_slowness = 1 + sample(excess, speed_map.grid, detectors.positions)
        mean_slowness = 1 + sample(excess, speed_map.grid, _points_on_the_way_in(detectors)).mean(axis=0)
        return Delays(table, least, greatest, local_slowness, mean_slowness, speed_map)

    return _CACHE.get((speed_map, sound_speed, detectors, grid), build)


def delay_sizes(speed_map: SpeedMap | None, sound_speed: float, boundary: Boundary, grid: Grid) -> DelaySizes:
    """How large the delays are between the boundary and the pixels of `grid` within it. It is quick."""
    if speed_map is None or not differs_from_water(speed_map, sound_speed):
        return DelaySizes(0.0, 0.0)
    return _surveyed_sizes(speed_map, sound_speed, boundary, grid)


# The verdict of each tile asks for the same.
@lru_cache(maxsize=2)
def _surveyed_sizes(speed_map: SpeedMap, sound_speed: float, boundary: Boundary, grid: Grid) -> DelaySizes:
    survey = coarsened(grid, _SURVEY_SIZE)
    inside = boundary.mask(survey)
    if not inside.any():
        return DelaySizes(0.0, 0.0)
    positions = boundary.outline[:: max(1, len(boundary.outline) // _SURVEY_DETECTORS)]
    rays = RayIntegrals(excess_slowness(speed_map, sound_speed), speed_map.grid)
    delays = rays.to_nodes(positions, survey.x, survey.y)[:, inside].astype(float)
    return DelaySizes(float(np.abs(delays).max()), float(np.sqrt(np.mean(delays**2))))


def _points_on_the_way_in(detectors: Detectors) -> Array:
    """Points [point, detector, 2], evenly spaced from each detector to the point that the array faces."""
    shares = (np.arange(_POINTS_ON_THE_WAY)[:, None, None] + 0.5) / _POINTS_ON_THE_WAY
    return np.asarray(detectors.positions + shares * (detectors.boundary.facing - detectors.positions))
