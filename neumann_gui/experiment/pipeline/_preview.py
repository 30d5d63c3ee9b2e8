"""Coarser settings for the moments in a drag when the full size cannot keep up."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from neumann_gui.core.methods.backprojection import samples_needed
from neumann_gui.core.methods.description import Case, Method
from neumann_gui.core.methods.formulas import CORRECT
from neumann_gui.core.signals import is_distorted
from neumann_gui.experiment.settings import Processing, Settings, Tile, paths, with_fields
from neumann_gui.experiment.sources import Geometry, Source, source_of, speed_map_of
from neumann_gui.experiment.tiles import method_of

from ._recipes import case_of

# Work is counted in back-projections at the paper's size.
_PAPER_GRID = 301
_PAPER_DETECTORS = 943
# This much work still follows a slider, and a preview aims at the second figure.
_LIVE_WORK = 4.5
_PREVIEW_WORK = 2.5
_PREDICTION_WORK = 50
_TIDYING_WORK = 0.5
# For each tile, undoing a loss or a response. For all tiles together, the travel times through another map.
_UNDOING_WORK = 3
_RAY_TABLE_WORK = 20
_SMALLEST_GRID = 76
# Sizes come in these steps, so that a drag keeps finding its filters in the cache.
_SIZE_STEP = 25


class _Job(NamedTuple):
    tile: Tile
    method: Method
    case: Case


def preview_of(settings: Settings, finished: Settings | None) -> Settings | None:
    """A stand-in for `settings`, or None if they are quick enough, given that `finished` is cached."""
    source = source_of(settings.setup)
    try:
        geometry = source.geometry()
        jobs = [_job(tile, source, geometry) for tile in settings.tiles if not tile.pinned]
    except ValueError:
        return None  # The full run reports it.

    full_size = settings.setup.view.size
    if finished and _without_processing(finished) == _without_processing(settings):
        work = _TIDYING_WORK * len(settings.tiles) * (full_size / _PAPER_GRID) ** 2
    else:
        work = _reconstruction_work(source, geometry, jobs, finished)
    if work <= _LIVE_WORK:
        return None

    size_steps = round((full_size - 1) * math.sqrt(_PREVIEW_WORK / work) / _SIZE_STEP)
    size = max(_SMALLEST_GRID, size_steps * _SIZE_STEP + 1)
    if size >= full_size:
        return None
    ratio = (size - 1) / (full_size - 1)
    return settings.changed(
        paths.GRID_SIZE.to(size),
        paths.PROCESSING.to(_coarser_processing(settings.setup.processing, ratio)),
        paths.TILES.to(tuple(_coarser_tile(tile, ratio) for tile in settings.tiles)),
        *source.coarser(ratio, needs_tail=_needs_tail(jobs, geometry)),
    )


def _job(tile: Tile, source: Source, geometry: Geometry) -> _Job:
    method = method_of(tile)
    return _Job(tile, method, case_of(tile, source, geometry, method.settled(tile.options)))


def _reconstruction_work(source: Source, geometry: Geometry, jobs: Sequence[_Job], finished: Settings | None) -> float:
    work = source.cost_after(source_of(finished.setup) if finished else None)
    has_other_map = finished is None or speed_map_of(finished.setup) is not geometry.acquisition.speed_map
    if geometry.acquisition.speed_map and has_other_map:
        work += _RAY_TABLE_WORK
    for job in jobs:
        if job.method.is_quick:
            work += job.method.cost(job.case)
        if job.method.is_quick and job.method.needs != () and is_distorted(job.case.acquisition):
            work += _UNDOING_WORK
        if job.tile.shows == "predicted" and CORRECT.matters_on(geometry.boundary):
            work += _PREDICTION_WORK
    detectors = len(geometry.detectors)
    if source.is_adjustable:  # Simulating takes as long with few detectors as with one for each column.
        detectors = max(detectors, source.setup.view.size)
    return work * detectors * math.prod(geometry.grid.shape) / (_PAPER_DETECTORS * _PAPER_GRID**2)


def _needs_tail(jobs: Sequence[_Job], geometry: Geometry) -> bool:
    """Whether any method reads samples from after sound has crossed the boundary."""
    crossing = samples_needed(geometry.acquisition, "finite-time")
    for job in jobs:
        reads_data = job.method.needs != ()
        if reads_data and job.method.samples_needed(job.case.acquisition, job.case.options) > crossing:
            return True
    return False


def _coarser_processing(processing: Processing, ratio: float) -> Processing:
    return with_fields(processing, smoothing=processing.smoothing * ratio)


def _coarser_tile(tile: Tile, ratio: float) -> Tile:
    if tile.pinned or not tile.processing:
        return tile
    return with_fields(tile, processing=_coarser_processing(tile.processing, ratio))


def _without_processing(settings: Settings) -> Settings:
    tiles = tuple(with_fields(tile, processing=None) for tile in settings.tiles)
    return Settings(setup=with_fields(settings.setup, processing=Processing()), tiles=tiles)
