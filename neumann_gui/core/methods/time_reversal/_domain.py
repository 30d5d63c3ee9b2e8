"""The grid that time reversal works on, which holds the view and all else that the detectors have heard."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Boundary, Grid, half_side

# Pixels of this share of the way between two samples hold all that the samples do.
_PIXEL_PER_SAMPLE = 0.75
# A coarser grid is only worth its interpolation if the view's pixels are smaller than this share of its own.
_WORTH_COARSENING = 0.85
# The windowed sinc that interpolates reaches this many pixels to either side. It is right to 1e-4.
_SINC_REACH = 12
_KAISER_BETA = 9.0
# The margin ends where the grid has this many pixels across. Sound from beyond it stays unexplained.
_LARGEST_SIZE = 900
# The image fades in over this many pixels from the boundary, where the sources' own near field lies.
_RIM = 3.0


class SpeedRange(NamedTuple):
    """The slowest and the fastest speed, over that of the water."""

    slowest: float
    fastest: float


def speed_range(acquisition: Acquisition) -> SpeedRange:
    if acquisition.speed_map is None:
        return SpeedRange(1.0, 1.0)
    relative = acquisition.speed_map.values / acquisition.sound_speed
    return SpeedRange(min(float(relative.min()), 1.0), max(float(relative.max()), 1.0))


def working_spacing(acquisition: Acquisition, view: Grid) -> float:
    """The view's spacing, unless that is finer than the samples can fill."""
    way_per_sample = speed_range(acquisition).slowest * acquisition.sound_speed * acquisition.time_step
    sufficient = _PIXEL_PER_SAMPLE * way_per_sample
    if view.spacing < _WORTH_COARSENING * sufficient:
        return sufficient
    return view.spacing


@dataclass(frozen=True, eq=False)
class Domain:
    """A `grid` that covers the `view`. If both have the same spacing, their pixels coincide."""

    view: Grid
    grid: Grid
    # [row, column] on `grid`: 0 outside the boundary, rising to 1 just inside it.
    weights: Array
    # The pixels of the view that lie inside the boundary.
    inside_view: Array

    @property
    def support(self) -> Array:
        return np.asarray(self.weights > 0)

    def in_view(self, images: Array) -> Array:
        """Images [..., row, column] on `grid`, at the pixels of the view."""
        if math.isclose(self.grid.spacing, self.view.spacing):
            row = round((self.view.y[0] - self.grid.y[0]) / self.grid.spacing)
            column = round((self.view.x[0] - self.grid.x[0]) / self.grid.spacing)
            rows, columns = self.view.shape
            return images[..., row : row + rows, column : column + columns]
        along_y = _sinc_matrix(self.grid.y, self.view.y).astype(images.dtype)
        along_x = _sinc_matrix(self.grid.x, self.view.x).astype(images.dtype)
        return np.asarray(along_y @ images @ along_x.T)


def domain_round(view: Grid, acquisition: Acquisition, margin: float) -> Domain:
    """The view and this margin round it, as far as that lies within the boundary and can be afforded."""
    boundary = acquisition.detectors.boundary
    spacing = working_spacing(acquisition, view)
    margin = min(margin, max(_LARGEST_SIZE * spacing / 2 - half_side(view), 0))
    view_low = np.array([view.x[0], view.y[0]])
    view_high = np.array([view.x[-1], view.y[-1]])
    low = view_low - margin
    high = view_high + margin
    if boundary.is_closed:
        low = np.maximum(low, boundary.outline.min(axis=0))
        high = np.minimum(high, boundary.outline.max(axis=0))

    spare = 0 if spacing == view.spacing else _SINC_REACH
    # Counted from the view's first pixel. Rounding must not add one.
    first = np.minimum(np.floor((low - view_low) / spacing + 1e-6), -spare)
    last = np.ceil(np.maximum(high - view_low, view_high - view_low + spare * spacing) / spacing - 1e-6)
    columns, rows = (last - first + 1).astype(int)
    center = view_low + spacing * (first + last) / 2
    grid = Grid(columns, spacing * (columns - 1) / 2, tuple(center), rows)
    return Domain(view, grid, _faded_mask(boundary, grid), boundary.mask(view))


def _faded_mask(boundary: Boundary, grid: Grid) -> Array:
    from scipy import ndimage

    inside = boundary.mask(grid)
    if inside.all():
        return np.ones(grid.shape, np.float32)
    # The boundary lies about half a pixel before the first pixel outside.
    depths = ndimage.distance_transform_edt(inside) - 0.5
    return smooth_step(depths / _RIM).astype(np.float32)


def smooth_step(places: Array) -> Array:
    """0 up to the place 0, and 1 from the place 1 on."""
    return np.asarray(np.sin(math.pi / 2 * np.clip(places, 0, 1)) ** 2)


def _sinc_matrix(nodes: Array, places: Array) -> Array:
    """The [place, node] weights of band-limited interpolation between evenly spaced nodes."""
    offsets = (places[:, None] - nodes) / (nodes[1] - nodes[0])
    is_near = np.abs(offsets) < _SINC_REACH
    near = offsets[is_near]
    weights = np.zeros(offsets.shape)
    weights[is_near] = np.sinc(near) * np.i0(_KAISER_BETA * np.sqrt(1 - (near / _SINC_REACH) ** 2))
    return np.asarray(weights / np.i0(_KAISER_BETA))
