"""The pixel grid of images."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui._shared.limits import MAX_GRID


@dataclass(frozen=True)
class Grid:
    """`size` × `size` square pixels whose outer centres lie at `center` ± `half_width`.

    With `rows`, it has that many rows in place of `size`, and so is wider than high, or higher than wide.
    Images are indexed ``[row, column]``, with row 0 at the lowest y and column 0 at the lowest x.
    """

    size: int
    half_width: float
    center: Point = (0.0, 0.0)
    rows: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", checks.whole("The grid size", self.size, 2, MAX_GRID))
        object.__setattr__(self, "half_width", checks.positive("The grid's half-width", self.half_width))
        object.__setattr__(self, "center", checks.point("The grid's centre", self.center))
        if self.rows is not None:
            rows = checks.whole("The number of rows", self.rows, 2, MAX_GRID)
            # A square grid always has None here, so that equal grids compare equal.
            object.__setattr__(self, "rows", None if rows == self.size else rows)

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and the columns of its images."""
        return self.rows or self.size, self.size

    @property
    def spacing(self) -> float:
        """The distance between neighbouring pixel centres."""
        return 2 * self.half_width / (self.size - 1)

    @property
    def half_height(self) -> float:
        return self.half_width if self.rows is None else self.spacing * (self.rows - 1) / 2

    @property
    def x(self) -> Array:
        """The x of each column."""
        return self.center[0] + np.linspace(-self.half_width, self.half_width, self.size)

    @property
    def y(self) -> Array:
        """The y of each row."""
        return self.center[1] + np.linspace(-self.half_height, self.half_height, self.shape[0])

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top of the pixels' outer edges."""
        across = self.half_width + self.spacing / 2
        up = self.half_height + self.spacing / 2
        x, y = self.center
        return x - across, x + across, y - up, y + up


def grid_across(size: int, half_width: float, half_height: float, center: Point) -> Grid:
    """A grid with `size` pixels along the longer side, and enough to cover the shorter."""
    longer = max(half_width, half_height)

    def pixels_to_cover(half_length: float) -> int:
        steps = math.ceil((size - 1) * half_length / longer - 1e-6)  # Rounding must not add a pixel.
        return max(2, steps + 1)

    columns, rows = pixels_to_cover(half_width), pixels_to_cover(half_height)
    return Grid(columns, longer * ((columns - 1) / (size - 1)), center, rows)


def grid_round(points: Array, size: int) -> Grid:
    """A grid that covers (n, 2) points, with `size` pixels along its longer side."""
    low, high = points.min(0), points.max(0)
    half_width, half_height = (high - low) / 2
    return grid_across(size, half_width, half_height, tuple((low + high) / 2))


def coarsened(grid: Grid, size: int) -> Grid:
    """The same field, with at most `size` pixels along its longer side."""
    if max(grid.shape) <= size:
        return grid
    return grid_across(size, grid.half_width, grid.half_height, grid.center)


def half_side(grid: Grid) -> float:
    """Half of the longer side."""
    return max(grid.half_width, grid.half_height)


def corners_of(grid: Grid) -> Array:
    """The centres of the four corner pixels."""
    return np.array([(x, y) for x in grid.x[[0, -1]] for y in grid.y[[0, -1]]])


def checked_image(image: ArrayLike, grid: Grid) -> Array:
    return checks.real_array("The image", image, grid.shape)


def in_pixels(points: ArrayLike, grid: Grid) -> Array:
    """The fractional (column, row) of each (x, y) point."""
    from_first_pixel = np.asarray(points, float) - grid.center + (grid.half_width, grid.half_height)
    return np.asarray(from_first_pixel / grid.spacing)


def sample(image: Array, grid: Grid, points: Array) -> Array:
    """Bilinear values at (..., 2) points, and zero off the grid."""
    from scipy import ndimage

    columns, rows = np.moveaxis(in_pixels(points, grid), -1, 0)
    values: Array = ndimage.map_coordinates(image, [rows, columns], order=1, mode="grid-constant")
    return values


def resample(image: Array, grid: Grid, onto: Grid) -> Array:
    """An image on `grid`, interpolated bilinearly at the pixels of `onto`."""
    if onto == grid:
        return image
    return sample(image, grid, np.stack(np.meshgrid(onto.x, onto.y), axis=-1))


def line_profile(image: Array, grid: Grid, start: Point, end: Point) -> tuple[Array, Array]:
    """Distances from `start`, and the image's values there, at half-pixel steps along a line."""
    length = float(np.hypot(end[0] - start[0], end[1] - start[1]))
    half_pixel_steps = round(2 * length / grid.spacing)
    count = int(np.clip(half_pixel_steps + 1, 2, 4 * max(grid.shape)))
    return np.linspace(0, length, count), sample(image, grid, np.linspace(start, end, count))
