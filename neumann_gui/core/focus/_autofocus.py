"""Searching for the sound speed, the radius or the start time at which a recording is in focus."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Circle, Detectors, Grid, grid_across, half_side, scaled_mask
from neumann_gui.core.signals import Measurement

from ._score import Scorer

Varied = Literal["sound_speed", "radius", "start_time"]

_NAMES = {"sound_speed": "sound speeds", "radius": "radii", "start_time": "start times"}
_WINDOW_SIZE = 241
_SAMPLES_PER_PIXEL = 2.2
# Nearer to the detectors than this share of the way, their own signals outshine the object.
_INNER_SHARE = 0.85
# From step to step, an edge moves by at most this many pixels, so that the peak cannot fall between two.
_PIXELS_PER_STEP = 1.0
_STEPS = (41, 121)
_REFINING_STEPS = 8
# A clear peak stands this far above the median score, and above any other peak.
_ABOVE_MEDIAN, _ABOVE_OTHERS = 1.8, 1.25
# Opposite views of noise agree up to this, over the side of the window in pixels. Those of a smooth object can agree
# well over the whole search, and then need not stand out.
_CHANCE, _BEYOND_DOUBT = 10, 0.5
# The front and the back of a disc each shrink to a dot, at speeds on either side of the right one. So a sharp image
# is trusted only if no other peak, within this share, reaches the second share of its score.
_TWIN_REACH, _TWIN_HEIGHT = 0.3, 0.35


@dataclass(frozen=True, eq=False)
class FocusCurve:
    """The scores at rising values, and the value of the peak, or None if there is no clear one."""

    values: Array
    scores: Array
    best: float | None
    has_opposite_views: bool
    # Why there is no clear focus.
    doubt: str = ""


def autofocus(
    data: Measurement,
    grid: Grid,
    *,
    search: float = 0.08,
    vary: Varied = "sound_speed",
    progress: Progress | None = None,
) -> float:
    """The sound speed, within the share `search` of the data's own, at which the object on `grid` is in focus.

    With `vary`, it is the "radius" of a circular array or the "start_time" instead. The start time is searched as far
    as that share of the way to the object takes. Raises ValueError if there is no clear focus.
    """
    curve = focus_curve(data, grid, search, vary, progress or Progress())
    if curve.best is None:
        low, high = curve.values[[0, -1]]
        raise ValueError(f"There is no clear focus between the {_NAMES[vary]} {low:.4g} and {high:.4g}. {curve.doubt}")
    return curve.best


def focus_curve(data: Measurement, grid: Grid, search: float, vary: Varied, progress: Progress) -> FocusCurve:
    acquisition, detectors = data.acquisition, data.acquisition.detectors
    boundary, positions = detectors.boundary, detectors.positions
    if vary not in _NAMES:
        raise ValueError(f"Autofocus cannot vary {vary!r}. Choose one of: {', '.join(_NAMES)}.")
    if not 0 < checks.finite("search", search) < 1:
        raise ValueError(f"search must be a share between 0 and 1, not {search:g}.")
    if vary == "radius" and not isinstance(boundary, Circle):
        raise ValueError("The detectors lie on no circle, so there is no radius to search.")
    window = _window_on_object(data, grid)
    scorer = Scorer(data, window, _away_from_detectors(detectors, window))
    way = float(np.median(np.hypot(*(positions - window.center).T)))

    def value_at(shift: Array) -> Array:
        if vary == "start_time":
            return np.asarray(acquisition.start_time + shift * way / acquisition.sound_speed)
        radius = boundary.radius if isinstance(boundary, Circle) else 0
        return np.asarray((1 + shift) * (radius if vary == "radius" else acquisition.sound_speed))

    def score(shift: float) -> float:
        value = float(value_at(np.array(shift)))
        places = boundary.center + (positions - boundary.center) * (1 + shift * (vary == "radius"))
        speed = value if vary == "sound_speed" else acquisition.sound_speed
        return scorer.score(places, speed, value if vary == "start_time" else acquisition.start_time)

    shifts = np.linspace(-search, search, int(np.clip(2 * search * way / (_PIXELS_PER_STEP * window.spacing), *_STEPS)))
    scores = np.array(parallel.run(score, shifts.tolist(), progress.part(0, 0.9)))
    top = int(scores.argmax())
    doubt = _doubt(scores, _CHANCE / math.sqrt(math.prod(window.shape)) if scorer.has_opposite_views else None)
    if not doubt and not scorer.has_opposite_views:
        wider = np.linspace(-_TWIN_REACH, _TWIN_REACH, _STEPS[1]) + shifts[top]
        if _other_peak(np.array(parallel.run(score, wider.tolist(), progress.part(0.9, 0.9)))) > _TWIN_HEIGHT:
            doubt = "The image is sharp at several values, as it is where a round object is seen from one side."
    if doubt:
        return FocusCurve(value_at(shifts), scores, None, scorer.has_opposite_views, doubt)
    finer = np.linspace(shifts[top - 1], shifts[top + 1], _REFINING_STEPS + 2)[1:-1]
    shifts, scores = (
        np.append(shifts, finer),
        np.append(scores, parallel.run(score, finer.tolist(), progress.part(0.9, 1))),
    )
    values, scores = value_at(np.sort(shifts)), scores[np.argsort(shifts)]
    return FocusCurve(values, scores, float(values[scores.argmax()]), scorer.has_opposite_views)


def _doubt(scores: Array, chance: float | None) -> str:
    """`chance` is what noise would score, where the score is one of agreement."""
    top = int(scores.argmax())
    if top in (0, len(scores) - 1):
        return (
            "The score is highest at an end. Start from a closer value, and check the geometry and the sampling rate."
        )
    least = _ABOVE_MEDIAN * float(np.median(scores))
    if scores[top] < (least if chance is None else max(min(least, _BEYOND_DOUBT), chance)):
        return "No value stands out. Check the geometry and the sampling rate, or focus by eye."
    if _ABOVE_OTHERS * _other_peak(scores) > 1:
        return "Several values score alike. Check the geometry, or focus by eye."
    return ""


def _other_peak(scores: Array) -> float:
    """The height of the second peak as a share of the first. A peak counts once the score has risen by a quarter."""
    top = int(scores.argmax())
    rises = [slope[slope > 1.25 * np.minimum.accumulate(slope)] for slope in (scores[top:], scores[top::-1])]
    return float(np.concatenate(rises).max(initial=0) / scores[top])


def _away_from_detectors(detectors: Detectors, grid: Grid) -> Array:
    boundary = detectors.boundary
    if boundary.is_closed:
        return scaled_mask(boundary, grid, _INNER_SHARE)
    from scipy.spatial import KDTree

    margin = (1 - _INNER_SHARE) * boundary.diameter / 4
    pixels = np.stack(np.meshgrid(grid.x, grid.y), axis=-1)
    return np.asarray(
        boundary.mask(grid) & np.isinf(KDTree(detectors.positions).query(pixels, distance_upper_bound=margin)[0])
    )


def _window_on_object(data: Measurement, grid: Grid) -> Grid:
    """A part of the field at the data's own resolution, so that the answer does not depend on the zoom."""
    acquisition, detectors = data.acquisition, data.acquisition.detectors
    overview = grid_across(_WINDOW_SIZE, grid.half_width, grid.half_height, grid.center)
    images = Scorer(data, overview, _away_from_detectors(detectors, overview)).first_images
    # The fourth power, so that noise all over the field does not pull the window to the middle.
    weight = np.abs(images.astype(complex)).sum(0) ** 4
    if not weight.any():
        raise ValueError("There is nothing to focus on: the image is blank. Check the geometry and the units.")
    pixel, longer = _SAMPLES_PER_PIXEL * acquisition.sound_speed * acquisition.time_step, half_side(grid)
    field = np.array([grid.half_width, grid.half_height])
    halves = np.minimum(np.clip(pixel * (_WINDOW_SIZE - 1) / 2, longer / 3, longer), field)
    middle = np.array([weight.sum(0) @ overview.x, weight.sum(1) @ overview.y]) / weight.sum()
    size = int(np.clip(2 * halves.max() / pixel, _WINDOW_SIZE // 4, _WINDOW_SIZE))
    return grid_across(
        size, halves[0], halves[1], tuple(grid.center + np.clip(middle - grid.center, halves - field, field - halves))
    )
