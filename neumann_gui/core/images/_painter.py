"""Anti-aliased painting of shapes and pictures onto a grid."""

import math
import time

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared.arrays import Array, Point, as_points
from neumann_gui.core.geometry import Grid, in_pixels

_SECONDS_BETWEEN_PAUSES = 2e-3
# A picture whose half-side is under this many pixels leaves no trace, and averaging it would take much memory.
_SPECK = 0.01
# [power of t from the third down, control point]
_CATMULL_ROM = np.array([[-1, 3, -3, 1], [2, -5, 4, -1], [-1, 0, 1, 0], [0, 2, 0, 0]]) / 2


class Painter:
    """Paints on `image` in coordinates whose origin lies at `center` and whose unit is `scale`."""

    def __init__(self, grid: Grid, center: Point, scale: float, image: Array | None = None) -> None:
        self.image = np.zeros(grid.shape) if image is None else np.array(image, float)
        self._origin = in_pixels(center, grid)
        self._pixels_per_unit = scale / grid.spacing
        self._last_pause = 0.0
        # The coordinates of each column and each row.
        rows, columns = grid.shape
        self.x = (np.arange(columns) - self._origin[0]) / self._pixels_per_unit
        self.y = (np.arange(rows) - self._origin[1]) / self._pixels_per_unit

    def fill(self, outline: ArrayLike, value: float, *, add: bool = False) -> None:
        """Paint the inside of a polygon, each pixel by the share of it that is covered."""
        from ._painter_kernels import cover_polygon

        corners = self._origin + self._pixels_per_unit * np.asarray(outline)
        self._let_other_threads_run()
        part, first_pixel = self._part_round(corners, 1)
        cover = np.zeros((part.shape[0], part.shape[1] + 2))
        cover_polygon(cover, np.ascontiguousarray(corners - first_pixel))
        change = value if add else value - part
        part += cover[:, :-2] * change

    def ellipse(self, center: Point, semi_axes: Point, angle: float, value: float, *, add: bool = False) -> None:
        """Fill an ellipse whose first semi-axis points `angle` radians counter-clockwise from the x axis."""
        phases = np.linspace(0, math.tau, 360, endpoint=False)
        level = semi_axes[0] * np.cos(phases) + 1j * semi_axes[1] * np.sin(phases)
        self.fill(as_points(level * np.exp(1j * angle)) + center, value, add=add)

    def stroke(self, path: ArrayLike, radius: ArrayLike, value: float) -> None:
        """Paint a line with round ends. `radius` is one number, or one for each point."""
        from ._painter_kernels import cover_path

        points = self._origin + self._pixels_per_unit * np.asarray(path)
        radii = np.full(len(points), self._pixels_per_unit) * np.asarray(radius)
        self._let_other_threads_run()
        part, first_pixel = self._part_round(points, radii.max() + 1)
        cover = np.zeros(part.shape)
        cover_path(cover, np.ascontiguousarray(points - first_pixel), radii)
        part += cover * (value - part)

    def picture(self, values: Array) -> None:
        """Add a picture, centred, whose longer side runs from −1 to 1 between its outer pixel centres."""
        if self._pixels_per_unit < _SPECK:
            return
        pitch = picture_pitch(values)
        stride = 1 / (self._pixels_per_unit * pitch)
        height, width = values.shape
        rows = _resampling(self.y / pitch + (height - 1) / 2, height, stride)
        columns = _resampling(self.x / pitch + (width - 1) / 2, width, stride)
        self.image += rows @ values @ columns.T

    def soften(self) -> None:
        """Blur by half a pixel, so that sharp edges stay close to the band limit that the grid can hold."""
        for image in (self.image, self.image.T):
            padded = np.pad(image, ((1, 1), (0, 0)))
            image[:] = 0.75 * image + 0.125 * (padded[2:] + padded[:-2])

    def _let_other_threads_run(self) -> None:
        """Sleep now and then, which hands the GIL over. Hundreds of quick shapes would keep it from the window."""
        if time.perf_counter() - self._last_pause > _SECONDS_BETWEEN_PAUSES:
            time.sleep(1e-5)
            self._last_pause = time.perf_counter()

    def _part_round(self, points: Array, margin: float) -> tuple[Array, tuple[int, int]]:
        """A view of the image that holds the points, and the column and row of its first pixel."""
        rows, columns = self.image.shape
        left, bottom = _clamped(points.min(0) - margin, columns, rows)
        right, top = _clamped(points.max(0) + margin + 2, columns, rows)
        return self.image[bottom:top, left:right], (left, bottom)


def _clamped(point: Array, columns: int, rows: int) -> tuple[int, int]:
    """A point in pixels, as a column and a row that can bound a slice of the image."""
    x, y = point.tolist()
    return int(min(max(x, 0), columns)), int(min(max(y, 0), rows))


def picture_pitch(values: Array) -> float:
    """The distance between a picture's pixels when its longer side runs from −1 to 1."""
    return 2 / max(int(max(values.shape)) - 1, 1)


def _resampling(places: Array, count: int, stride: float) -> Array:
    """The [place, sample] matrix of linear interpolation at `places`, which are `stride` samples apart.

    It widens to an average when the stride is more than one sample.
    """
    width = max(1.0, stride)
    # Samples beyond the ends count as zeros, and so take part in the totals.
    margin = math.ceil(width) + 1
    distances = np.abs(places[:, None] - np.arange(-margin, count + margin))
    weights = np.maximum(0, 1 - distances / width).round(9)
    totals = weights.sum(1, keepdims=True)
    return np.asarray(weights[:, margin:-margin] / np.where(totals > 0, totals, 1))


def spline(points: ArrayLike, *, closed: bool = True, steps: int = 12) -> Array:
    """Points along the Catmull–Rom cubic spline through (n, 2) `points`, with `steps` of them to each piece."""
    given = np.asarray(points, float)
    # Each piece needs the control point before it and the one after it.
    if closed:
        controls = np.vstack([given[-1], given, given[:2]])
    else:
        controls = np.vstack([2 * given[0] - given[1], given, 2 * given[-1] - given[-2]])
    pieces = np.lib.stride_tricks.sliding_window_view(controls, 4, axis=0)  # [piece, axis, control point]
    weights = np.vander(np.arange(steps) / steps, 4) @ _CATMULL_ROM  # [step, control point]
    curve = np.einsum("sc,pac->psa", weights, pieces).reshape(-1, 2)
    if closed:
        return np.asarray(curve)
    return np.vstack([curve, given[-1]])
