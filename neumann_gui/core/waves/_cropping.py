"""An image and its detectors, in pixels about the middle of the image's support."""

import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array

# Pixels below this share of the peak count as empty.
NEGLIGIBLE = 1e-10
# The interpolant of the outermost pixels reaches about this many pixels further.
_PIXEL_REACH = 2
# In pixels.
_FARTHEST_DETECTOR = 30_000


@dataclass(frozen=True)
class CroppedImage:
    """An image that is cropped to its support, with its pixel [rows // 2, columns // 2] as the origin."""

    image: Array
    # No source is farther from the origin than this.
    source_radius: float
    # The detectors, as [detector, (x, y)].
    positions: Array
    normals: Array

    @property
    def x(self) -> Array:
        """The x of each column."""
        return _centred(self.image.shape[1])

    @property
    def y(self) -> Array:
        """The y of each row."""
        return _centred(self.image.shape[0])

    @property
    def detector_radius(self) -> float:
        """The distance from the origin to the farthest detector."""
        return float(np.hypot(*self.positions.T).max())


def cropped_image(image: Array, positions: Array, normals: Array) -> CroppedImage:
    """Crop an image whose peak is 1, and move the detectors at these (column, row) along."""
    support = np.abs(image) > NEGLIGIBLE
    rows = np.flatnonzero(support.any(axis=1))
    columns = np.flatnonzero(support.any(axis=0))
    box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    height, width = image[box].shape
    origin = (columns[0] + width // 2, rows[0] + height // 2)

    squared_distances = _centred(width) ** 2 + _centred(height)[:, None] ** 2
    source_radius = math.sqrt(squared_distances[support[box]].max()) + _PIXEL_REACH
    return CroppedImage(image[box], source_radius, positions - origin, normals)


def require_near(distance: float) -> None:
    """Refuse detectors that lie so many pixels from the image that the units must be wrong."""
    if distance > _FARTHEST_DETECTOR:
        raise ValueError(
            f"The detectors are {distance:.3g} pixels from the image, "
            f"past the limit of {_FARTHEST_DETECTOR}. "
            "Give the grid and the boundary in the same unit, or reduce the grid size."
        )


def _centred(count: int) -> Array:
    return np.arange(count) - count // 2
