"""A sound speed that varies from place to place."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Grid

# The fastest speed over the slowest. Past this lie bone and gas, where density and shear waves matter as much.
MAX_CONTRAST = 2.0


@dataclass(frozen=True, eq=False)
class SpeedMap:
    """Sound speeds `values[row, column]` on `grid`. Beyond the grid, the acquisition's `sound_speed` holds."""

    values: Array
    grid: Grid

    def __post_init__(self) -> None:
        values = np.array(checks.real_array("The speed map", self.values, self.grid.shape), float)
        if values.min() <= 0:
            row, column = np.unravel_index(values.argmin(), values.shape)
            raise ValueError(
                f"Sound speeds must be greater than zero, but the map has {values.min():g} "
                f"in row {row}, column {column}."
            )
        values.flags.writeable = False  # What is worked out from them is cached.
        object.__setattr__(self, "values", values)


def require_modest_contrast(speed_map: SpeedMap, surrounding_speed: float) -> None:
    slowest = min(speed_map.values.min(), surrounding_speed)
    fastest = max(speed_map.values.max(), surrounding_speed)
    if fastest > MAX_CONTRAST * slowest:
        raise ValueError(
            f"The sound speeds run from {slowest:.6g} to {fastest:.6g}, with {surrounding_speed:.6g} round the map. "
            f"The fastest may be at most {MAX_CONTRAST:g} times the slowest. Check that all are in one unit."
        )
