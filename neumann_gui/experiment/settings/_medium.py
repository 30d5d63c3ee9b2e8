"""The settings of what sound passes through, for simulations and recordings alike."""

from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from neumann_gui._shared.arrays import Array
from neumann_gui.core.medium import MAX_CONTRAST

from ._boundary import Boundary
from ._model import Model, NonNegative, Positive, Stored

MAX_REGIONS = 64
# The speeds in the built-in maps, as shares of the water's. With 1500 m/s, they are 1590 and 1440 m/s.
TISSUE_SPEED = 1.06
FAT_SPEED = 0.96

# Water, one of the maps that fit themselves to the phantom, or the user's own `regions` and `map`.
MediumSource = Literal["water", "soft-tissue", "fat", "layer", "own"]


class SpeedRegion(Model):
    """A closed outline, in metres, within which sound has one speed."""

    outline: Boundary
    speed: Positive


def require_speeds(values: Array) -> None:
    """Raise ValueError unless the values [row, column] can be a map of speeds."""
    if min(values.shape) < 2:
        raise ValueError("A map of speeds needs at least two rows and two columns.")
    if values.min() <= 0:
        row, column = np.unravel_index(values.argmin(), values.shape)
        raise ValueError(
            f"Sound speeds must be greater than zero, but the map has {values.min():g} "
            f"in row {row + 1}, column {column + 1}."
        )


# Every edit of the settings asks for these.
@lru_cache(maxsize=4)
def _extremes(speeds: Stored) -> tuple[float, float]:
    require_speeds(speeds.values)
    return float(speeds.values.min()), float(speeds.values.max())


class StoredMap(Model):
    """Speeds [row, column] from a file. `width` lies between the centres of the first and the last column."""

    values: Stored
    name: str = ""
    width: Positive
    x: float = 0.0
    y: float = 0.0

    @model_validator(mode="after")
    def _holds_speeds(self) -> Self:
        _extremes(self.values)  # This raises if it does not.
        return self

    @property
    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest speed."""
        return _extremes(self.values)


class Loss(Model):
    # For each metre, at the `frequency`.
    decibels: NonNegative = 0.0
    frequency: Positive = 1e6
    power: Annotated[float, Field(gt=0, le=2)] = 1.5


class Medium(Model):
    """Beyond its map and its regions, sound has the setup's `sound_speed`, that of the water."""

    source: MediumSource = "water"
    # Each region lies over the map and over the regions before it.
    map: StoredMap | None = None
    regions: Annotated[tuple[SpeedRegion, ...], Field(max_length=MAX_REGIONS)] = ()
    # Multiplies every speed's difference from the water's.
    contrast: NonNegative = 1.0
    loss: Loss = Loss()

    def with_contrast(self, speed: float, water: float) -> float:
        """The speed that sound has in a region of this `speed`."""
        return water + self.contrast * (speed - water)

    def require_modest_contrast(self, water: float) -> None:
        """Raise ValueError if the speeds are too far apart to compute with."""
        speeds = [water, *(self.with_contrast(speed, water) for speed in self._stated_speeds(water))]
        slowest = min(speeds)
        fastest = max(speeds)
        if fastest <= MAX_CONTRAST * slowest:
            return
        advice = "Reduce the contrast." if self.contrast > 1 else "Check that all are in one unit."
        raise ValueError(
            f"The sound speeds would run from {slowest:.6g} to {fastest:.6g} m/s, in water of {water:.6g} m/s. "
            f"The fastest may be at most {MAX_CONTRAST:g} times the slowest. {advice}"
        )

    def _stated_speeds(self, water: float) -> list[float]:
        match self.source:
            case "water":
                return []
            case "soft-tissue":
                return [TISSUE_SPEED * water]
            case "fat" | "layer":
                return [TISSUE_SPEED * water, FAT_SPEED * water]
        speeds = [region.speed for region in self.regions]
        if self.map:
            speeds += self.map.extremes
        return speeds
