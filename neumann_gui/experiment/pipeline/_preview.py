"""Coarser settings for the moments in a drag when the full size cannot keep up."""

import math

from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.methods.description import Case, Method
from neumann_gui.core.methods.formulas import CORRECT
from neumann_gui.experiment.settings import Processing, Settings, Tile
from neumann_gui.experiment.sources import Geometry, Source, source_of
from neumann_gui.experiment.tiles import method_of

from ._recipes import case_of

# Work is counted in back-projections at the paper's size. This much still follows a slider.
_PAPER_SIZE = 943 * 301**2
_LIVE_WORK = 4.5
_PREVIEW_WORK = 2.5
_PREDICTION_WORK = 50
_SMALLEST_GRID = 76
# Sizes come in these steps, so that a drag keeps finding its filters in the cache.
_SIZE_STEP = 25


def preview_of(settings: Settings, finished: Settings | None) -> Settings | None:
    """A stand-in for `settings`, or None if they are quick enough, given that `finished` is cached."""
    setup, source = settings.setup, source_of(settings.setup)
    try:
        geometry = source.geometry()
        cases = [_case(tile, source, geometry) for tile in settings.tiles if not tile.pinned]
    except ValueError:
        return None  # The full run reports it.
    if finished and _without_processing(finished) == _without_processing(settings):
        work = setup.view.size**2 / 301**2 * len(settings.tiles) / 2
    else:
        work = source.cost_after(source_of(finished.setup) if finished else None)
        work += sum(method.cost(case) for _, method, case in cases if method.is_quick)
        if CORRECT.matters_on(geometry.boundary):
            work += _PREDICTION_WORK * sum(tile.shows == "predicted" for tile, _, _ in cases)
        # Simulating takes as long with few detectors as with one for each column.
        count = max(len(geometry.detectors), setup.view.size * source.is_adjustable)
        work *= count * math.prod(geometry.grid.shape) / _PAPER_SIZE
    steps = round((setup.view.size - 1) * math.sqrt(_PREVIEW_WORK / max(work, 1)) / _SIZE_STEP)
    size = max(_SMALLEST_GRID, steps * _SIZE_STEP + 1)
    if work <= _LIVE_WORK or size >= setup.view.size:
        return None

    ratio = (size - 1) / (setup.view.size - 1)
    crossing = samples_needed(geometry.acquisition, "finite-time")
    needs_tail = any(
        m.samples_needed(case.acquisition, case.options) > crossing for _, m, case in cases if m.needs != ()
    )
    changes = {"view.size": size, "processing": _coarser(setup.processing, ratio)}
    tiles = [
        tile.changed({"processing": _coarser(tile.processing, ratio)}) if tile.processing and not tile.pinned else tile
        for tile in settings.tiles
    ]
    coarse = setup.changed(changes | source.coarser(ratio, needs_tail=needs_tail))
    return settings.changed({"setup": coarse, "tiles": tuple(tiles)})


def _case(tile: Tile, source: Source, geometry: Geometry) -> tuple[Tile, Method, Case]:
    method = method_of(tile)
    return tile, method, case_of(tile, source, geometry, method.settled(tile.options))


def _coarser(processing: Processing, ratio: float) -> Processing:
    return processing.changed({"smoothing": processing.smoothing * ratio})


def _without_processing(settings: Settings) -> object:
    tiles = [tile.model_copy(update={"processing": None}) for tile in settings.tiles]
    return settings.setup.model_copy(update={"processing": Processing()}), tiles
