"""The grids on which the image is fitted, from coarse to fine.

What the data lack fills in slowly, and most of that can be done on a coarse grid, at a fraction of the cost.
"""

from typing import NamedTuple

from neumann_gui.core.geometry import Boundary, Grid, coarsened

# The image has settled when a step changes it by less than this share. Steps on coarse grids are cheap, so they go on.
_SETTLED = 1e-3
_SETTLED_ON_COARSE_GRID = _SETTLED / 2
# The most steps on the first grid, on those between, and on the last of several.
_MOST_STEPS_FIRST = 200
_MOST_STEPS_BETWEEN = 80
_MOST_STEPS_LAST = 40
_LEAST_SIZE_TO_HALVE = 120


class Stage(NamedTuple):
    """The descent on one grid. It ends after `most_steps`, or when a step changes less than the share `settled`."""

    grid: Grid
    most_steps: int
    settled: float
    is_last: bool
    # Whether the grid holds all sources, so that the residual on it says how good the model is.
    holds_all: bool


def stage_on(grid: Grid, fixed_steps: int, *, is_first: bool, is_last: bool, holds_all: bool = True) -> Stage:
    """The stage on this grid. Unless `fixed_steps` is 0, the last stage takes just so many steps."""
    if is_last and fixed_steps:
        return Stage(grid, fixed_steps, 0.0, is_last, holds_all)
    if is_first:
        most_steps = _MOST_STEPS_FIRST
    elif is_last:
        most_steps = _MOST_STEPS_LAST
    else:
        most_steps = _MOST_STEPS_BETWEEN
    settled = _SETTLED if is_last else _SETTLED_ON_COARSE_GRID
    return Stage(grid, most_steps, settled, is_last, holds_all)


def stages_within(view: Grid, boundary: Boundary, fixed_steps: int) -> list[Stage]:
    """Stages that all cover the view and no more. The last is on the view's own grid."""
    grids = [view] if fixed_steps else [*_coarser_grids(view, boundary), view]
    return [stage_on(grid, fixed_steps, is_first=grid is grids[0], is_last=grid is view) for grid in grids]


def _coarser_grids(grid: Grid, boundary: Boundary) -> list[Grid]:
    """The grid halved again and again, the coarsest first, as long as it has pixels within the boundary."""
    grids: list[Grid] = []
    size = max(grid.shape)
    while size >= _LEAST_SIZE_TO_HALVE:
        halved = coarsened(grid, (size + 1) // 2)
        if not boundary.mask(halved).any():
            break
        grids.insert(0, halved)
        size = max(halved.shape)
    return grids
