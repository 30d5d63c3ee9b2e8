"""The tiles that show what a medium or a response does, and how far each cure goes."""

from typing import NamedTuple

from neumann_gui.experiment.pipeline import can_work
from neumann_gui.experiment.recordings import suitable_tile
from neumann_gui.experiment.settings import Setup, Tile, with_fields
from neumann_gui.experiment.sources import Source, source_of
from neumann_gui.experiment.tiles import LOSS_LEFT_IN, RESPONSE_LEFT_IN, WATER_ALONE, method_of

# The formula that is made for each kind of data.
_FORMULAS = {"dirichlet": "ubp", "neumann": "neumann", "mixed": "combined"}


class Comparison(NamedTuple):
    title: str
    summary: str
    tile: Tile


def comparisons_with(selected: Tile, setup: Setup) -> list[Comparison]:
    """New tiles on the selected one's data. Each differs from it in how it treats one part of the physics."""
    source = source_of(setup)
    tile = with_fields(selected, pinned=None, shows="image")
    if method_of(tile).needs == ():
        tile = _formula_like(tile, source)
    comparisons = []
    if WATER_ALONE.matters_in(setup):
        comparisons += _ways_through_the_map(tile, source)
    if LOSS_LEFT_IN.matters_in(setup):
        summary = LOSS_LEFT_IN.description.tip
        comparisons.append(Comparison("The loss left in", summary, LOSS_LEFT_IN.switched(tile, True)))
    if RESPONSE_LEFT_IN.matters_in(setup):
        summary = RESPONSE_LEFT_IN.description.tip
        comparisons.append(Comparison("The response left in", summary, RESPONSE_LEFT_IN.switched(tile, True)))
    return [comparison for comparison in comparisons if can_work(comparison.tile, source)]


def _ways_through_the_map(tile: Tile, source: Source) -> list[Comparison]:
    on_rays = WATER_ALONE.switched(tile, False)
    if method_of(on_rays).solves_waves or not can_work(on_rays, source):
        on_rays = _formula_like(on_rays, source)
    reversed_wave = with_fields(on_rays, formula="time-reversal", file="")
    return [
        Comparison("Water alone", WATER_ALONE.description.tip, WATER_ALONE.switched(on_rays, True)),
        Comparison("Straight rays", "Take the travel times along straight lines through the map.", on_rays),
        Comparison("Time reversal", "Send the recorded wave back through the map. It takes longer.", reversed_wave),
    ]


def _formula_like(tile: Tile, source: Source) -> Tile:
    """The tile with the formula that is made for its data."""
    formula = _FORMULAS[tile.data] if source.choices else suitable_tile(source.setup).formula
    return with_fields(tile, formula=formula, file="", image=None)
