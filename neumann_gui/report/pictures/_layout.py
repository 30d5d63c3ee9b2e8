"""What several pictures have in common when they stand side by side."""

from collections.abc import Sequence

import numpy as np

from neumann_gui import core
from neumann_gui.core.geometry import corners_of, grid_round
from neumann_gui.experiment.settings import Display
from neumann_gui.experiment.sources import to_field
from neumann_gui.report.drawing import Extent

from ._picture import Picture

# A grid needs a size, even where only its extent is used.
_ARBITRARY_SIZE = 301
_MM_PER_METRE = 1e3


def needs_own_bars(pictures: Sequence[Picture], display: Display) -> bool:
    """Return whether each picture needs a colour bar, because a shared one would be wrong for some of them."""
    return not display.shared_scale or any(picture.has_own_scale for picture in pictures)


def field_round(pictures: Sequence[Picture]) -> core.Grid:
    """Return a field that holds all the pictures, since pinned ones may lie elsewhere."""
    corners = np.vstack([corners_of(picture.scene.grid) for picture in pictures])
    return grid_round(corners, _ARBITRARY_SIZE)


def zoomed_extent(display: Display, field: core.Grid) -> Extent | None:
    """Return what is in sight in mm, or None if that is all. The zoom is given relative to `field`."""
    if display.zoom is None:
        return None
    corners = np.array([to_field(field, corner) for corner in display.zoom]) * _MM_PER_METRE
    (left, bottom), (right, top) = corners.tolist()
    return Extent(left, right, bottom, top)


def cells(pictures: Sequence[Picture], columns: int, beside_truth: bool) -> list[tuple[int, int]]:
    """Return each picture's row and column. With `beside_truth`, the true image gets a further column to itself."""
    if beside_truth and pictures[0].is_truth:
        tile_places = _row_by_row(len(pictures) - 1, columns)
        return [(0, 0), *((row, column + 1) for row, column in tile_places)]
    return _row_by_row(len(pictures), columns)


def _row_by_row(count: int, columns: int) -> list[tuple[int, int]]:
    return [divmod(index, columns) for index in range(count)]
