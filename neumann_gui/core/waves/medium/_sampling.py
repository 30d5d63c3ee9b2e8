"""How detectors read the wave grid, and how they drive it. Lengths are in nodes."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import require_memory
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, in_pixels

from ._kernels import TAPS, Points
from ._regions import Region
from ._stencil import first_taps, taps_at
from ._wave_grid import WaveGrid

NO_POINTS = Points(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((0, 4, TAPS), np.float32))
_BYTES_PER_POINT = 40 * TAPS


@dataclass(frozen=True, eq=False)
class Elements:
    """Detectors as weighted sets of points."""

    # [point, (x, y)]
    positions: Array
    normals: Array
    # [point, detector]
    weights: sparse.csr_array

    @classmethod
    def of(cls, acquisition: Acquisition, grid: Grid, stride: int) -> Self:
        """The detectors on a grid whose nodes lie `stride` pixels apart."""
        positions, weights = acquisition.element_points(np.pi / (stride * grid.spacing))
        count, points_each, _ = positions.shape
        require_memory(_BYTES_PER_POINT * count * points_each, "Reduce the detectors, their width or the grid size.")
        detectors = np.repeat(np.arange(count), points_each)
        entries = (np.tile(weights.astype(np.float32), count), (np.arange(len(detectors)), detectors))
        return cls(
            in_pixels(positions.reshape(-1, 2), grid) / stride,
            acquisition.detectors.normals[detectors],
            sparse.csr_array(entries, shape=(len(detectors), count)),
        )

    @property
    def region(self) -> Region:
        return Region.of_points(self.positions)

    def within(self, reach: float, region: Region) -> "Elements":
        """Without the points that lie beyond this distance of the box round the region, and so hear nothing."""
        offsets = self.positions - self.positions.clip(region.low, region.high)
        return self._chosen(np.flatnonzero(np.hypot(*offsets.T) <= reach))

    def by_rows(self) -> "Elements":
        """With the points in the order of their y."""
        return self._chosen(np.argsort(self.positions[:, 1], kind="stable"))

    def _chosen(self, points: Array) -> "Elements":
        return Elements(self.positions[points], self.normals[points], self.weights[points])


class Sampling:
    """The map from a field to the value and the normal slope at each detector, in two parts.

    The kernel goes from the field to `points`, and this class from those to the detectors.
    """

    def __init__(self, elements: Elements, grid: WaveGrid, derivative: str) -> None:
        elements = elements.by_rows()
        x, y = elements.positions.T
        taps = np.empty((len(x), 4, TAPS), np.float32)
        taps[:, 0] = taps_at(x, "value")
        taps[:, 1] = taps_at(y, "value")
        taps[:, 2] = taps_at(x, derivative) * elements.normals[:, :1]
        taps[:, 3] = taps_at(y, derivative) * elements.normals[:, 1:]
        self.points = Points(first_taps(y) - grid.rows.start, first_taps(x) - grid.columns.start, taps)
        self._weights = elements.weights
        # Each point belongs to one detector, so each row of the matrix has one entry.
        self._detector_of_point = elements.weights.indices
        self._channel_weights = np.repeat(elements.weights.data[:, None], 2, axis=1)

    def gathered(self, at_points: Array) -> Array:
        """[detector, step, channel] from [step, point, channel]."""
        steps, points, channels = at_points.shape
        by_point = at_points.transpose(1, 0, 2).reshape(points, -1)
        return np.asarray(self._weights.T @ by_point).reshape(-1, steps, channels)

    def scattered(self, at_detectors: Array) -> Array:
        """The transpose of `gathered`, as [step, point, channel] from [step, detector, channel]."""
        at_points = np.take(at_detectors, self._detector_of_point, axis=1)
        at_points *= self._channel_weights
        return at_points
