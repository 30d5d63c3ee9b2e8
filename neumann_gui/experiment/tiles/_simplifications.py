"""The parts of the physics that a tile can be told to ignore."""

from collections.abc import Callable
from typing import NamedTuple

from neumann_gui._shared.quantities import Option
from neumann_gui.experiment.settings import Settings, Setup, Tile, paths, with_fields
from neumann_gui.experiment.sources import has_speeds

from ._methods import method_of


class Simplification(NamedTuple):
    # The tile's field.
    name: str
    description: Option
    # Whether a setup has anything for it to ignore.
    matters_in: Callable[[Setup], bool]
    is_made_by: Callable[[Tile], bool]
    switched: Callable[[Tile, bool], Tile]


WATER_ALONE = Simplification(
    "ignores_speeds",
    paths.TILE_IGNORES_SPEEDS,
    matters_in=has_speeds,
    is_made_by=lambda tile: tile.ignores_speeds,
    switched=lambda tile, is_made: with_fields(tile, ignores_speeds=is_made),
)
LOSS_LEFT_IN = Simplification(
    "ignores_loss",
    paths.TILE_IGNORES_LOSS,
    matters_in=lambda setup: setup.medium.loss.decibels > 0,
    is_made_by=lambda tile: tile.ignores_loss,
    switched=lambda tile, is_made: with_fields(tile, ignores_loss=is_made),
)
RESPONSE_LEFT_IN = Simplification(
    "ignores_response",
    paths.TILE_IGNORES_RESPONSE,
    matters_in=lambda setup: setup.elements.response != "flat",
    is_made_by=lambda tile: tile.ignores_response,
    switched=lambda tile, is_made: with_fields(tile, ignores_response=is_made),
)
SIMPLIFICATIONS = (WATER_ALONE, LOSS_LEFT_IN, RESPONSE_LEFT_IN)


def offered_simplifications(tile: Tile, settings: Settings) -> list[Simplification]:
    """Those that can make a difference to this tile."""
    if method_of(tile).needs == ():
        return []
    setup = tile.pinned or settings.setup
    return [simplification for simplification in SIMPLIFICATIONS if simplification.matters_in(setup)]
