"""The square pixel grid of images."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point
from neumann_gui._shared.limits import MAX_GRID


@dataclass(frozen=True)
class Grid:
    """`size` × `size` pixels whose outer centres lie at `center` ± `half_width`.

    Images are indexed ``[row, column]``, with row 0 at the lowest y and column 0 at the lowest x.
    """

    size: int
    half_width: float
    center: Point = (0.0, 0.0)

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", checks.whole("The grid size", self.size, 2, MAX_GRID))
        object.__setattr__(self, "half_width", checks.positive("The grid's half-width", self.half_width))
        object.__setattr__(self, "center", checks.point("The grid's centre", self.center))

    @property
    def shape(self) -> tuple[int, int]:
        """The rows and the columns of its images."""
        return self.size, self.size

    @property
    def spacing(self) -> float:
        """The distance between neighbouring pixel centres."""
        return 2 * self.half_width / (self.size - 1)

    @property
    def x(self) -> Array:
        """The x of each column."""
        return self.center[0] + np.linspace(-self.half_width, self.half_width, self.size)

    @property
    def y(self) -> Array:
        """The y of each row."""
        return self.center[1] + np.linspace(-self.half_width, self.half_width, self.size)

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top of the pixels' outer edges."""
        reach = self.half_width + self.spacing / 2
        x, y = self.center
        return x - reach, x + reach, y - reach, y + reach


def checked_image(image: ArrayLike, grid: Grid) -> Array:
    return checks.real_array("The image", image, (grid.size, grid.size))


def in_pixels(points: ArrayLike, grid: Grid) -> Array:
    """Fractional (column, row) of (x, y) points."""
    result: Array = (np.asarray(points, float) - grid.center + grid.half_width) / grid.spacing
    return result


def sample(image: Array, grid: Grid, points: Array) -> Array:
    """Bilinear values at (..., 2) points, and zero off the grid."""
    from scipy import ndimage

    columns, rows = np.moveaxis(in_pixels(points, grid), -1, 0)
    values: Array = ndimage.map_coordinates(image, [rows, columns], order=1, mode="grid-constant")
    return values


def resample(image: Array, grid: Grid, onto: Grid) -> Array:
    if onto == grid:
        return image
    return sample(image, grid, np.stack(np.meshgrid(onto.x, onto.y), axis=-1))


def line_profile(image: Array, grid: Grid, start: Point, end: Point) -> tuple[Array, Array]:
    """Distances from `start`, and the image's values there, at half-pixel steps along a line."""
    length = float(np.hypot(end[0] - start[0], end[1] - start[1]))
    count = int(np.clip(round(2 * length / grid.spacing) + 1, 2, 4 * grid.size))
    return np.linspace(0, length, count), sample(image, grid, np.linspace(start, end, count))
