"""Anti-aliased painting of shapes and pictures onto a grid."""

import math
import time

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared.arrays import Array, Point
from neumann_gui.core.geometry import Grid, in_pixels


class Painter:
    """Paints on `image` in coordinates whose origin lies at `center` and whose unit is `scale`."""

    def __init__(self, grid: Grid, center: Point, scale: float, image: Array | None = None) -> None:
        self.image = np.zeros(grid.shape) if image is None else np.array(image, float)
        self._origin = in_pixels(center, grid)
        self._unit, self._last_pause = scale / grid.spacing, 0.0
        self.x, self.y = (
            (np.arange(n) - at) / self._unit for n, at in zip(grid.shape[::-1], self._origin, strict=True)
        )

    def fill(self, outline: ArrayLike, value: float, *, add: bool = False) -> None:
        """Paint the inside of a polygon, each pixel by the share of it that is covered."""
        from ._painter_kernels import cover_polygon

        corners = self._origin + self._unit * np.asarray(outline)
        part, corner = self._part_round(corners, 1)
        cover = np.zeros((part.shape[0], part.shape[1] + 2))
        cover_polygon(cover, np.ascontiguousarray(corners - corner))
        part += cover[:, :-2] * (value if add else value - part)

    def ellipse(self, center: Point, semi_axes: Point, angle: float, value: float, *, add: bool = False) -> None:
        turn = np.linspace(0, math.tau, 360, endpoint=False)
        ring = (semi_axes[0] * np.cos(turn) + 1j * semi_axes[1] * np.sin(turn)) * np.exp(1j * angle)
        self.fill(np.column_stack([ring.real, ring.imag]) + center, value, add=add)

    def stroke(self, path: ArrayLike, radius: ArrayLike, value: float) -> None:
        """Paint a line with round ends. `radius` is one number, or one for each point."""
        from ._painter_kernels import cover_path

        points = self._origin + self._unit * np.asarray(path)
        radii = np.full(len(points), self._unit) * np.asarray(radius)
        part, corner = self._part_round(points, radii.max() + 1)
        cover = np.zeros(part.shape)
        cover_path(cover, np.ascontiguousarray(points - corner), radii)
        part += cover * (value - part)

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

    def _part_round(self, points: Array, margin: float) -> tuple[Array, tuple[int, int]]:
        """A view of the image that holds the points, and the column and row of its first pixel."""
        # Sleeping hands the GIL over. Hundreds of quick shapes in a row would keep it from the window.
        if time.perf_counter() - self._last_pause > 2e-3:
            time.sleep(1e-5)
            self._last_pause = time.perf_counter()
        ends = [*(points.min(0) - margin).tolist(), *(points.max(0) + margin + 2).tolist()]
        left, bottom, right, top = (
            int(min(max(end, 0), n)) for end, n in zip(ends, 2 * self.image.shape[::-1], strict=True)
        )
        return self.image[bottom:top, left:right], (left, bottom)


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
