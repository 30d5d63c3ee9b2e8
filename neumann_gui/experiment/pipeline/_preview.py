"""Coarser settings for the moments in a drag when the full size cannot keep up."""

import math

from neumann_gui.experiment.settings import Settings, Setup

from ._pipeline import simulation_key
from ._recipes import is_corrected, parts_of

# Work is counted in back-projections at the paper's size. This much still follows a slider.
_PAPER_SIZE = 943 * 301**2
_LIVE_WORK = 4.5
_PREVIEW_WORK = 2.5
_SIMULATION_WORK = 10
_CORRECTION_WORK = 50
_SMALLEST_GRID = 76
# The finite-time scheme reads no further.
_ONE_CROSSING = 2.4


def preview_of(settings: Settings, finished: Settings | None) -> Settings | None:
    """A stand-in for `settings`, or None if they are quick enough, given that `finished` is cached."""
    setup = settings.setup
    work = _work(settings, finished)
    size = max(_SMALLEST_GRID, round((setup.view.size - 1) * math.sqrt(_PREVIEW_WORK / max(work, 1)) / 25) * 25 + 1)
    if work <= _LIVE_WORK or size >= setup.view.size:
        return None
    ratio = (size - 1) / (setup.view.size - 1)
    changes = {"view.size": size, "processing.smoothing": setup.processing.smoothing * ratio}
    if not setup.recording:
        layout = setup.detectors
        changes["data.b"] = setup.data.b * ratio
        # Sparse detectors stay as they are, since their streaks are the point.
        changes["detectors.count"] = max(round(layout.count * ratio), min(layout.count, size))
        changes["detectors.step"] = (
            layout.step * ratio if setup.band.on else max(layout.step * ratio, min(layout.step, 1))
        )
        if setup.noise.unit == "percent" and all(tile.scheme != "paper" for tile in settings.tiles):
            changes["detectors.duration"] = min(layout.duration, _ONE_CROSSING)
    return settings.changed({"setup": setup.changed(changes)})


def _work(settings: Settings, finished: Settings | None) -> float:
    setup = settings.setup
    before = finished.setup if finished else None
    if before and _without_processing(before) == _without_processing(setup):
        return setup.view.size**2 / 301**2 * len(settings.tiles) / 2
    tiles = [tile for tile in settings.tiles if not tile.pinned]
    work = sum(len(parts_of(tile)) + (tile.formula == "combined") for tile in tiles)
    if setup.boundary.shape == "curve":
        work += _CORRECTION_WORK * sum(is_corrected(tile) or tile.shows == "predicted" for tile in tiles)
    if not setup.recording and (before is None or simulation_key(before) != simulation_key(setup)):
        work += _SIMULATION_WORK * (3 if setup.data.derivative == "central" else 1)
    count = len(setup.recording.values.values) if setup.recording else max(setup.detectors.count, setup.view.size)
    return work * count * setup.view.size**2 / _PAPER_SIZE


def _without_processing(setup: Setup) -> Setup:
    return setup.model_copy(update={"processing": Setup().processing})
