"""The settings of what sound passes through, for simulations and recordings alike."""

from typing import Annotated, Literal

from pydantic import Field

from ._boundary import Boundary
from ._model import Model, NonNegative, Positive, Stored

MAX_REGIONS = 64

# Water, one of the maps that fit themselves to the phantom, or the user's own `regions` and `map`.
MediumSource = Literal["water", "soft-tissue", "fat", "layer", "own"]


class SpeedRegion(Model):
    """A closed outline, in metres, within which sound has one speed."""

    outline: Boundary
    speed: Positive


class StoredMap(Model):
    """Speeds [row, column] from a file. `width` lies between the centres of the first and the last column."""

    values: Stored
    name: str = ""
    width: Positive
    x: float = 0.0
    y: float = 0.0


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
