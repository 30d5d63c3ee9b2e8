"""A speed map as the wave grid sees it. Lengths are in the image's pixels, and the speed round the map is 1."""

import math

import numpy as np
from scipy import sparse

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Grid, in_pixels
from neumann_gui.core.medium import SpeedMap

from ._coarsening import COARSENING, coarsening_matrix
from ._kernels import TAPS
from ._regions import Region

# Speeds within this share of the water's make no echoes that count, and hardly hasten a front.
_NEGLIGIBLE = 1e-3
# Coarsening rings at edges. This is how far that may raise a speed past the fastest in the map.
_MOST_OVERSHOOT = 1.2


class Speeds:
    """The speeds, held as the excess of 1/c² over 1. That is the mass in the wave equation, so it may be averaged."""

    def __init__(self, speed_map: SpeedMap | None, surrounding_speed: float, grid: Grid) -> None:
        if speed_map is None:
            speed_map = SpeedMap(np.full((2, 2), surrounding_speed), Grid(2, grid.half_width, grid.center))
        relative = speed_map.values / surrounding_speed
        self.slowest = min(float(relative.min()), 1.0)
        self.fastest = max(float(relative.max()), 1.0)
        self._excess = relative**-2 - 1
        self.spacing = speed_map.grid.spacing / grid.spacing
        left, bottom = in_pixels((speed_map.grid.x[0], speed_map.grid.y[0]), grid)
        self._x = left + self.spacing * np.arange(relative.shape[1])
        self._y = bottom + self.spacing * np.arange(relative.shape[0])
        # Where the medium is not water, to within one `spacing`.
        self.body = Region.of_mask(np.abs(relative - 1) > _NEGLIGIBLE, self._x, self._y)

    def squared(self, columns: range, rows: range, stride: int = 1) -> Array:
        """c² as [row, column], on a grid whose node (column, row) lies at `stride` times that."""
        along_x = _onto_nodes(self._x, self.spacing, columns, stride)
        along_y = _onto_nodes(self._y, self.spacing, rows, stride)
        masses = 1 + along_y @ (along_x @ self._excess.T).T
        return np.asarray(1 / np.maximum(masses, (_MOST_OVERSHOOT * self.fastest) ** -2))


def _onto_nodes(places: Array, spacing: float, nodes: range, stride: int) -> sparse.csr_array:
    """The [node, place] matrix that brings the map onto a grid's nodes, along one axis."""
    if stride == 1:
        return _averaging_matrix(places, spacing, nodes, stride)
    finer = range(COARSENING * (nodes.start - TAPS // 2), COARSENING * (nodes.stop + TAPS // 2))
    averaging = _averaging_matrix(places, spacing, finer, stride // COARSENING)
    return sparse.csr_array(coarsening_matrix(finer, COARSENING, nodes) @ averaging)


def _averaging_matrix(places: Array, spacing: float, nodes: range, stride: int) -> sparse.csr_array:
    """Each node takes the mean of the map's pixels across its own width, or across one pixel if that is wider.

    The mean across one pixel is linear interpolation.
    """
    width = max(stride / spacing, 1.0)
    # From here on lengths are in the map's pixels, and pixel n spans n to n + 1.
    starts = (stride * np.array(nodes, float) - places[0]) / spacing + (1 - width) / 2
    near = np.flatnonzero((starts > -width) & (starts < len(places)))
    starts = starts[near, None]
    pixels = np.maximum(np.floor(starts), 0) + np.arange(min(math.ceil(width) + 1, len(places)))
    overlaps = np.minimum(pixels + 1, starts + width) - np.maximum(pixels, starts)
    counts = (overlaps > 0) & (pixels < len(places))
    rows = np.broadcast_to(near[:, None], pixels.shape)
    entries = (overlaps[counts] / width, (rows[counts], pixels[counts].astype(int)))
    return sparse.csr_array(entries, shape=(len(nodes), len(places)))
