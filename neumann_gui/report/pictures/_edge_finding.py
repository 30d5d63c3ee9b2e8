"""Where an image's edges lie and which way they run: the ridges of its gradient's magnitude."""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, peak

# Larger images are averaged in blocks first, since a tile on the screen has no more pixels than this.
_MOST_PIXELS_ACROSS = 400
# In pixels: the smoothing of the gradient, and that of its direction, which evens out the steps of a slanted edge.
_GRADIENT_SIGMA = 0.8
_DIRECTION_SIGMA = 1.2
# A slope counts as an edge from this share of the steepest one.
_FAINTEST_EDGE = 0.04
# In peaks of the image for each pixel. Lesser slopes are rounding.
_LEAST_SLOPE = 1e-4


class Edges(NamedTuple):
    """Points along an image's edges."""

    # [point, (x, y)]
    points: Array
    # The direction in which the edge runs at each point, in radians from the x axis.
    angles: Array
    # How much of the edge each point stands for.
    lengths: Array


def edges_of(image: Array, grid: core.Grid) -> Edges:
    from scipy import ndimage

    block = min(math.ceil(max(image.shape) / _MOST_PIXELS_ACROSS), *image.shape)
    values = _block_means(image, block) / (peak(image) or 1.0)
    along_x = ndimage.gaussian_filter(values, _GRADIENT_SIGMA, order=(0, 1), mode="nearest")
    along_y = ndimage.gaussian_filter(values, _GRADIENT_SIGMA, order=(1, 0), mode="nearest")
    gradient = along_x + 1j * along_y
    slopes = np.abs(gradient)
    rows, columns = np.nonzero(slopes > max(_FAINTEST_EDGE * slopes.max(), _LEAST_SLOPE))

    # Squaring doubles the angle, so that the opposite gradients on the two sides of a thin line do not cancel.
    normal_angles = np.angle(ndimage.gaussian_filter(gradient**2, _DIRECTION_SIGMA)[rows, columns]) / 2
    pixels = np.array([rows, columns])
    # An edge gets one point in each row that it crosses if it is steep, and otherwise one in each column.
    normal_x = np.abs(np.cos(normal_angles))
    normal_y = np.abs(np.sin(normal_angles))
    steps = np.where(normal_x >= normal_y, [[0], [1]], [[1], [0]])
    behind = ndimage.map_coordinates(slopes, pixels - steps, order=0, mode="nearest")
    ahead = ndimage.map_coordinates(slopes, pixels + steps, order=0, mode="nearest")
    here = slopes[rows, columns]
    is_ridge = (here > behind) & (here >= ahead)

    # The top of the parabola through the three slopes places the edge between pixels.
    shifts = (ahead - behind)[is_ridge] / (2 * (2 * here - ahead - behind)[is_ridge])
    ridge_rows, ridge_columns = block * (pixels[:, is_ridge] + shifts * steps[:, is_ridge]) + (block - 1) / 2
    points = np.column_stack([grid.x[0] + grid.spacing * ridge_columns, grid.y[0] + grid.spacing * ridge_rows])
    lengths = block * grid.spacing / np.maximum(normal_x, normal_y)[is_ridge]
    return Edges(points, normal_angles[is_ridge] + math.pi / 2, lengths)


def _block_means(image: Array, block: int) -> Array:
    rows, columns = (length // block for length in image.shape)
    whole_blocks = image[: rows * block, : columns * block].reshape(rows, block, columns, block)
    return np.asarray(whole_blocks.mean((1, 3), dtype=float))
