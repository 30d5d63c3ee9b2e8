"""From the values in a file to a stored map of sound speeds."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import TISSUE_SPEED, Setup, Stored, StoredMap, require_speeds, with_fields
from neumann_gui.experiment.sources import source_of

MapUnit = Literal["m/s", "mm/µs", "ratio", "shades"]
MAP_UNITS: dict[MapUnit, str] = {
    "m/s": "m/s",
    "mm/µs": "mm/µs, or km/s",
    "ratio": "Multiples of the water's speed",
    "shades": "Shades between two speeds",
}
# Values whose median lies within this factor of the water's speed are offered as m/s.
_NEAR_WATER = 1.25


@dataclass(frozen=True)
class MapReading:
    """What a file's values mean, and where they lie, in SI. The unit is None until the user has chosen one."""

    unit: MapUnit | None
    # For shades, the speeds that the lowest and the highest value stand for.
    lowest: float
    highest: float
    width: float
    x: float
    y: float

    def stored_map(self, values: Array, name: str, water: float) -> StoredMap:
        """The map of values [row, column]. Raises ValueError if they make none."""
        speeds = self._speeds(values, water)
        require_speeds(speeds)
        return StoredMap(values=Stored(speeds), name=name, width=self.width, x=self.x, y=self.y)

    def _speeds(self, values: Array, water: float) -> Array:
        match self.unit:
            case None:
                raise ValueError("These values do not look like speeds in m/s. Choose what they are.")
            case "m/s":
                return values
            case "mm/µs":
                return 1e3 * values
            case "ratio":
                return water * values
        if np.ptp(values) == 0:
            raise ValueError("All values are the same, so there are no shades.")
        return np.asarray(np.interp(values, (values.min(), values.max()), (self.lowest, self.highest)))


def first_map_reading(setup: Setup, values: Array) -> MapReading:
    """What to propose: the map across the field of view, and a unit only if the values are speeds as they stand."""
    if not np.isfinite(values).all():
        raise ValueError("It holds NaN or infinity. Put the water's speed in their place.")
    water = setup.sound_speed
    is_near_water = water / _NEAR_WATER < np.median(values) < water * _NEAR_WATER
    field = source_of(setup).geometry().grid
    rows, columns = values.shape
    spacing = 2 * min(field.half_width / max(columns - 1, 1), field.half_height / max(rows - 1, 1))
    return MapReading(
        unit="m/s" if is_near_water else None,
        lowest=water,
        highest=float(f"{TISSUE_SPEED * water:.4g}"),
        width=spacing * max(columns - 1, 1),
        x=field.center[0],
        y=field.center[1],
    )


def flipped_map(stored: StoredMap) -> StoredMap:
    return with_fields(stored, values=Stored(stored.values.values[::-1]))


def transposed_map(stored: StoredMap) -> StoredMap:
    """The map with rows and columns swapped. Its pixels keep their size."""
    values = stored.values.values
    rows, columns = values.shape
    return with_fields(stored, values=Stored(values.T), width=stored.width * (rows - 1) / (columns - 1))
