"""From the settings of the medium and the detectors to what a core `Acquisition` states."""

from functools import lru_cache

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import corners_of, grid_across, resample
from neumann_gui.core.images import Painter
from neumann_gui.experiment.settings import MeasuredResponse, Setup, SpeedRegion, StoredMap

from ._geometry import box_round
from ._tissues import built_in_regions

# Regions are painted on this many pixels whatever the image's grid, so that previews and studies keep the medium.
_MAP_SIZE = 301
# The water round the regions, as a share of their extent, in which their soft edges end.
_MAP_MARGIN = 1.03


def regions_of(setup: Setup) -> tuple[SpeedRegion, ...]:
    """The regions of the medium, whether built in or the user's own."""
    source = setup.medium.source
    if source == "own":
        return setup.medium.regions
    if source == "water" or setup.recording:  # A recording has no phantom that a built-in map could fit.
        return ()
    return built_in_regions(setup)


def stored_map_of(setup: Setup) -> StoredMap | None:
    """The map from a file, if it is in use."""
    return setup.medium.map if setup.medium.source == "own" else None


def has_speeds(setup: Setup) -> bool:
    """Whether the medium has regions or a map, whatever its contrast."""
    return bool(regions_of(setup)) or stored_map_of(setup) is not None


def speed_map_of(setup: Setup) -> core.SpeedMap | None:
    """The map of speeds, or None for water."""
    medium = setup.medium
    regions = regions_of(setup)
    stored = stored_map_of(setup)
    if medium.contrast == 0 or not (regions or stored):
        return None
    return _speed_map(stored, regions, medium.contrast, setup.sound_speed)


# The core finds its tables of travel times by the identity of the map.
@lru_cache(maxsize=4)
def _speed_map(
    stored: StoredMap | None, regions: tuple[SpeedRegion, ...], contrast: float, water: float
) -> core.SpeedMap:
    grid = _grid_for(stored, regions)
    excess = np.zeros(grid.shape)
    if stored:
        stored_map = core.SpeedMap(stored.values.values, grid_of_map(stored))
        excess = resample(stored_map.values - water, stored_map.grid, grid)
    if regions:
        painter = Painter(grid, (0.0, 0.0), 1, excess)
        for region in regions:
            painter.fill(region.outline.region().outline, region.speed - water)
        excess = painter.image
    return core.SpeedMap(water + contrast * excess, grid)


def grid_of_map(stored: StoredMap) -> core.Grid:
    rows, columns = stored.values.values.shape
    return core.Grid(columns, stored.width / 2, (stored.x, stored.y), rows)


def _grid_for(stored: StoredMap | None, regions: tuple[SpeedRegion, ...]) -> core.Grid:
    if stored and not regions:
        return grid_of_map(stored)
    outlines: list[Array] = [region.outline.region().outline for region in regions]
    size = _MAP_SIZE
    if stored:
        outlines.append(corners_of(grid_of_map(stored)))
        size = max(size, *stored.values.values.shape)
    box = box_round(np.vstack(outlines))
    return grid_across(size, _MAP_MARGIN * box.half_width, _MAP_MARGIN * box.half_height, box.center)


def attenuation_of(setup: Setup) -> core.Attenuation | None:
    loss = setup.medium.loss
    if loss.decibels == 0:
        return None
    return core.Attenuation(loss.decibels, loss.frequency, loss.power)


def response_of(setup: Setup, time_step: float) -> core.ImpulseResponse | None:
    """The response of the detectors that are in use. A model is sampled at this `time_step`."""
    elements = setup.elements
    if elements.response == "ringing":
        return _ringing(elements.ringing_center, elements.ringing_width, time_step)
    if elements.response == "measured" and elements.measured:
        return _measured(elements.measured, setup.recording.absent if setup.recording else ())
    return None


_ringing = lru_cache(maxsize=4)(core.ImpulseResponse.ringing)


@lru_cache(maxsize=4)
def _measured(measured: MeasuredResponse, absent: tuple[int, ...]) -> core.ImpulseResponse:
    values = measured.values.values
    if len(values) == 1:
        return core.ImpulseResponse(values[0], 1 / measured.sampling_rate, measured.start_time)
    kept = np.setdiff1d(np.arange(len(values)), absent)
    return core.ImpulseResponse(values[kept], 1 / measured.sampling_rate, measured.start_time)
