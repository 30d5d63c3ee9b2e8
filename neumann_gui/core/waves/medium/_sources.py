"""An image's place on a wave grid."""

import numpy as np

from neumann_gui._shared.arrays import Array

from ._coarsening import coarse_nodes, coarsening_matrix
from ._regions import Region


class Sources:
    """The map from images that are zero off `support` to the nodes `columns` × `rows`, `stride` pixels apart."""

    def __init__(self, support: Array, stride: int) -> None:
        self._shape = support.shape
        self._stride = stride
        pixel_columns = _span(np.flatnonzero(support.any(axis=0)))
        pixel_rows = _span(np.flatnonzero(support.any(axis=1)))
        self._box = np.s_[pixel_rows.start : pixel_rows.stop, pixel_columns.start : pixel_columns.stop]
        self.columns = coarse_nodes(pixel_columns, stride)
        self.rows = coarse_nodes(pixel_rows, stride)
        if stride == 1:
            reached = support[self._box]
        else:
            self._along_x = coarsening_matrix(pixel_columns, stride, self.columns)
            self._along_y = coarsening_matrix(pixel_rows, stride, self.rows)
            reached = np.ones((len(self.rows), len(self.columns)), bool)
        self.region = Region.of_mask(reached, np.array(self.columns), np.array(self.rows))

    def on_nodes(self, image: Array) -> Array:
        if self._stride == 1:
            return np.asarray(image[self._box])
        return np.asarray((self._along_x @ (self._along_y @ image[self._box]).T).T)

    def on_pixels(self, nodes: Array) -> Array:
        """The transpose of `on_nodes`."""
        image = np.zeros(self._shape, np.float32)
        if self._stride == 1:
            image[self._box] = nodes
        else:
            image[self._box] = self._along_y.T @ (self._along_x.T @ nodes.T).T
        return image


def _span(indices: Array) -> range:
    return range(indices[0], indices[-1] + 1)
