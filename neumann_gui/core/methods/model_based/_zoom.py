"""Closing in on a view that shows only a part of the region where sound may arise.

The whole region is fitted on a coarse grid first. Each later grid has pixels half as large, and covers the view and,
if it can afford to, the sources found. Whatever it leaves out keeps its last values, and its sound is subtracted.
"""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import MAX_GRID
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, corners_of, grid_round

from ._stages import Stage, stage_on

# Pixels along the longer side: of the first grid at most, and of later ones as far as they grow to hold sources.
_FIRST_SIZE = 140
_AFFORDABLE_SIZE = 220
# The last grid may also be this many times as wide as the view.
_AFFORDABLE_GROWTH = 1.15
# In pixels of each grid: the margin round the view and the sources, and the rim beyond that, where the grid before
# fades in. Sound that no grid can fit gathers at the rim, and so stays out of the view.
_MARGIN = 4
_RIM = 6
# The margin round the view where sources beyond it are left out.
_MARGIN_AMID_SOURCES = 16
# A coarse grid with this many times the pixels that the view has on it gets so many times fewer steps.
_MUCH_LARGER = 3
_FEWER_STEPS = 4
# Pixels below this share of the peak do not count as sources.
_FAINT = 0.03
# Pixels are not made finer than is needed to have this many for each sample. The rest is interpolated.
_PIXELS_PER_SAMPLE = 2
# Sources are sought up to this many lengths of an open array away from it, and from the view.
_ARRAY_LENGTHS = 1.0


@dataclass(frozen=True, eq=False)
class _Box:
    """An upright rectangle between the corners `low` and `high`, each (x, y)."""

    low: Array
    high: Array

    @classmethod
    def around(cls, points: Array) -> "_Box":
        return cls(points.min(axis=0), points.max(axis=0))

    @property
    def sides(self) -> Array:
        return np.asarray(self.high - self.low)

    def grown(self, length: float) -> "_Box":
        return _Box(self.low - length, self.high + length)

    def joined(self, other: "_Box") -> "_Box":
        return _Box(np.minimum(self.low, other.low), np.maximum(self.high, other.high))

    def clipped(self, limits: "_Box") -> "_Box":
        return _Box(self.low.clip(limits.low, limits.high), self.high.clip(limits.low, limits.high))

    def holds(self, other: "_Box") -> bool:
        return bool((self.low <= other.low).all() and (other.high <= self.high).all())


def shows_whole_region(view: Grid, acquisition: Acquisition) -> bool:
    """Whether the view holds all within a closed boundary, or all that lies straight before an open array."""
    region = acquisition.detectors.boundary.region(max(acquisition.reach, 0))
    return _Box.around(corners_of(view)).grown(view.spacing).holds(_Box.around(region))


class Zoom:
    """Plans the stages one by one, since each depends on the image of the one before."""

    def __init__(self, view: Grid, acquisition: Acquisition, fixed_steps: int) -> None:
        self._view = view
        self._fixed_steps = fixed_steps
        self._boundary = acquisition.detectors.boundary
        self._region = _audible_region(view, acquisition)
        self._view_box = _Box.around(corners_of(view)).clipped(self._region)

        # A level counts how often the view's pixels are doubled.
        finest_useful = acquisition.sound_speed * acquisition.time_step / _PIXELS_PER_SAMPLE
        self._level = max(0, math.ceil(math.log2(self._region.sides.max() / _FIRST_SIZE / view.spacing)))
        self._last_level = int(np.clip(math.floor(math.log2(finest_useful / view.spacing)), 0, self._level))
        # A region that is only a sliver may fall between the coarsest pixels.
        while self._level > self._last_level and not self._boundary.mask(self._grid_over(self._region)).any():
            self._level -= 1
        # The part of the present grid that lies within its rim.
        self._core = self._region
        self.stage = self._stage(self._grid_over(self._region), is_first=True, holds_all=True)

    @property
    def least_last_grid(self) -> Grid:
        """The last stage's grid will cover at least this one, with the same pixels."""
        return self._grid_at(self._view_box, self._last_level)

    def advance(self, image: Array) -> Array:
        """Go on to the next stage. Returns the share of each pixel of the present `image` that it takes over."""
        grid = self.stage.grid
        self._level -= 1
        spacing = self._view.spacing * 2**self._level
        needed = self._view_box.grown(_MARGIN * spacing).clipped(self._core)
        wanted = needed
        if image.any():
            rows, columns = np.nonzero(np.abs(image) > _FAINT * peak(image))
            sources = _Box.around(np.column_stack([grid.x[columns], grid.y[rows]]))
            wanted = needed.joined(sources.grown(_MARGIN * spacing).clipped(self._core))

        affordable = _AFFORDABLE_SIZE * spacing
        if self._level == self._last_level:
            affordable = max(affordable, _AFFORDABLE_GROWTH * self._view_box.sides.max())
        is_affordable = bool(wanted.sides.max() <= affordable)
        if is_affordable or needed.holds(wanted):
            self._core = wanted
        else:
            self._core = self._view_box.grown(_MARGIN_AMID_SOURCES * spacing).clipped(wanted)
        holds_all = self.stage.holds_all and self._core.holds(wanted)
        rim = _RIM * spacing
        self.stage = self._stage(self._grid_over(self._core.grown(rim)), is_first=False, holds_all=holds_all)
        return _fading_beyond(self._core, rim, grid)

    def _stage(self, grid: Grid, *, is_first: bool, holds_all: bool) -> Stage:
        is_last = self._level == self._last_level
        stage = stage_on(grid, self._fixed_steps, is_first=is_first, is_last=is_last, holds_all=holds_all)
        view_pixels = self._view_box.sides.prod() / grid.spacing**2
        if not is_last and math.prod(grid.shape) > _MUCH_LARGER * view_pixels:
            return stage._replace(most_steps=stage.most_steps // _FEWER_STEPS)
        return stage

    def _grid_over(self, box: _Box) -> Grid:
        return self._grid_at(box, self._level)

    def _grid_at(self, box: _Box, level: int) -> Grid:
        """A grid that covers the box. Its pixels lie on those of the view, continued in all directions."""
        spacing = self._view.spacing * 2**level
        origin = np.array([self._view.x[0], self._view.y[0]])
        first = np.floor((box.low - origin) / spacing + 1e-6)
        last = np.maximum(np.ceil((box.high - origin) / spacing - 1e-6), first + 1)
        columns, rows = (int(count) for count in last - first + 1)
        if max(columns, rows) > MAX_GRID:
            raise ValueError(
                f"With the margin that a fit needs round it, the view has over {MAX_GRID} pixels a side. "
                "Reduce the grid size, or let the view hold the whole region."
            )
        return Grid(columns, spacing * (columns - 1) / 2, tuple(origin + spacing * (first + last) / 2), rows)


def _audible_region(view: Grid, acquisition: Acquisition) -> _Box:
    """A box round all places whose sound is fitted."""
    boundary = acquisition.detectors.boundary
    array = _Box.around(boundary.outline)
    if boundary.is_closed:
        return array
    view_box = _Box.around(corners_of(view))
    nearby = array.joined(view_box).grown(_ARRAY_LENGTHS * boundary.diameter)
    audible = nearby.clipped(array.grown(max(acquisition.reach, 0))).joined(view_box)
    # Most of what lies behind the array is cut off.
    survey = grid_round(np.array([audible.low, audible.high]), _FIRST_SIZE)
    rows, columns = np.nonzero(boundary.mask(survey))
    if len(rows) == 0:
        return audible
    in_front = _Box.around(np.column_stack([survey.x[columns], survey.y[rows]]))
    return in_front.grown(survey.spacing).joined(view_box).clipped(audible)


def _fading_beyond(box: _Box, width: float, grid: Grid) -> Array:
    """An image that is 1 within the box, and falls smoothly to 0 at the distance `width` beyond it."""
    profiles = []
    for places, low, high in zip((grid.x, grid.y), box.low, box.high, strict=True):
        beyond = np.maximum(low - places, places - high).clip(0, width)
        profiles.append((1 + np.cos(math.pi * beyond / width)) / 2)
    along_x, along_y = profiles
    return np.outer(along_y, along_x)
