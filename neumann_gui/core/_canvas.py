"""Anti-aliased painting of shapes and pictures onto a grid."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, Point
from ._grid import Grid, in_pixels

_LINES_PER_ROW = 6


class Canvas:
    """Paints on `image` in coordinates whose origin lies at `center` and whose unit is `scale`."""

    def __init__(self, grid: Grid, center: Point, scale: float, image: Array | None = None) -> None:
        self.image = np.zeros((grid.size, grid.size)) if image is None else np.array(image, float)
        self._origin = in_pixels(center, grid)
        self._unit = scale / grid.spacing
        self.x, self.y = ((np.arange(grid.size) - origin) / self._unit for origin in self._origin)

    def fill(self, outline: ArrayLike, value: float, *, add: bool = False) -> None:
        """Paint the inside of a polygon, each pixel by the share of it that is covered."""
        corners = self._origin + self._unit * np.asarray(outline)
        box, corner = self._box(corners, 1)
        rows, columns = self.image[box].shape
        x, y = (corners - corner + 0.5).T
        y = y * _LINES_PER_ROW - 0.5
        next_x, next_y = np.roll(x, -1), np.roll(y, -1)
        first, last = (np.clip(np.ceil(v), 0, rows * _LINES_PER_ROW).astype(int) for v in np.sort([y, next_y], 0))
        edge = np.repeat(np.arange(len(x)), last - first)
        line = np.arange(len(edge)) - (np.cumsum(last - first) - last)[edge]
        rise = (next_y - y)[edge]
        column, part = np.divmod(np.clip(x[edge] + (line - y[edge]) / rise * (next_x - x)[edge], 0, columns), 1)
        # Each crossing of an edge switches the coverage of all pixels to its right.
        steps = np.zeros((rows, columns + 2))
        for shift, share in ((0, 1 - part), (1, part)):
            np.add.at(steps, (line // _LINES_PER_ROW, column.astype(int) + shift), np.sign(rise) * share)
        cover = np.minimum(np.abs(steps.cumsum(1)[:, :columns]) / _LINES_PER_ROW, 1).round(9)
        self.image[box] += cover * (value if add else value - self.image[box])

    def ellipse(self, center: Point, semi_axes: Point, angle: float, value: float, *, add: bool = False) -> None:
        turn = np.linspace(0, math.tau, 360, endpoint=False)
        ring = (semi_axes[0] * np.cos(turn) + 1j * semi_axes[1] * np.sin(turn)) * np.exp(1j * angle)
        self.fill(np.column_stack([ring.real, ring.imag]) + center, value, add=add)

    def stroke(self, path: ArrayLike, radius: ArrayLike, value: float) -> None:
        """Paint a line with round ends. `radius` is one number, or one for each point."""
        points = self._origin + self._unit * np.asarray(path)
        radii = np.broadcast_to(self._unit * np.asarray(radius), len(points))
        whole, whole_corner = self._box(points, radii.max() + 1)
        cover = np.zeros(self.image[whole].shape)
        ends = points if len(points) > 1 else points[[0, 0]]
        for (start, end), reach in zip(pairwise(ends), radii, strict=False):
            box, corner = self._box(np.array([start, end]), reach + 1)
            rows, columns = self.image[box].shape
            x, y = np.arange(columns) + corner[0] - start[0], np.arange(rows)[:, None] + corner[1] - start[1]
            along = end - start
            share = np.clip((x * along[0] + y * along[1]) / max(along @ along, 1e-12), 0, 1)
            inside = np.clip(reach + 0.5 - np.hypot(x - share * along[0], y - share * along[1]), 0, min(1, 2 * reach))
            left, bottom = corner - whole_corner
            part = cover[bottom : bottom + rows, left : left + columns]
            np.maximum(part, inside, out=part)
        self.image[whole] += cover * (value - self.image[whole])

    def picture(self, values: Array) -> None:
        """Add a picture, centred, whose longer side runs from −1 to 1 between its outer pixel centres."""
        pitch = picture_pitch(values)
        rows, columns = (
            _resampling(places / pitch + (count - 1) / 2, count, 1 / (self._unit * pitch))
            for places, count in zip((self.y, self.x), values.shape, strict=True)
        )
        self.image += rows @ values @ columns.T

    def soften(self) -> None:
        """Blur by half a pixel, so that sharp edges stay close to the band limit that the grid can hold."""
        for image in (self.image, self.image.T):
            padded = np.pad(image, ((1, 1), (0, 0)))
            image[:] = 0.75 * image + 0.125 * (padded[2:] + padded[:-2])

    def _box(self, points: Array, margin: float) -> tuple[tuple[slice, slice], Array]:
        ends = [np.floor(points.min(0) - margin), np.ceil(points.max(0) + margin) + 1]
        low, high = np.clip(ends, 0, len(self.image)).astype(int)
        return (slice(low[1], high[1]), slice(low[0], high[0])), low


def picture_pitch(values: Array) -> float:
    return 2 / max(int(max(values.shape)) - 1, 1)


def _resampling(places: Array, count: int, stride: float) -> Array:
    """Linear interpolation at `places`, widened to an average when they lie more than one sample apart."""
    width = max(1.0, stride)
    margin = math.ceil(width) + 1
    weights = np.maximum(0, 1 - np.abs(places[:, None] - np.arange(-margin, count + margin)) / width).round(9)
    totals = weights.sum(1, keepdims=True)
    return np.asarray(weights[:, margin:-margin] / np.where(totals > 0, totals, 1))


def spline(points: ArrayLike, *, closed: bool = True, steps: int = 12) -> Array:
    """Points along the Catmull–Rom cubic spline through `points`."""
    given = np.asarray(points, float)
    ends = (given[-1:], given[:2]) if closed else (2 * given[:1] - given[1:2], 2 * given[-1:] - given[-2:-1])
    windows = np.lib.stride_tricks.sliding_window_view(np.vstack([ends[0], given, ends[1]]), 4, axis=0)
    basis = np.array([[-1, 3, -3, 1], [2, -5, 4, -1], [-1, 0, 1, 0], [0, 2, 0, 0]]) / 2
    weights = np.vander(np.arange(steps) / steps, 4) @ basis
    curve = np.einsum("sk,wdk->wsd", weights, windows).reshape(-1, 2)
    return np.asarray(curve) if closed else np.vstack([curve, given[-1:]])
