"""Integrals along the straight rays from each detector to the pixels of a grid, as a coarse table."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, as_complex
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Grid, in_pixels

# A table has this many cells along its longer side. It gets more, up to the second number, to keep them this small.
_FEWEST_CELLS, _MOST_CELLS = 32, 64
_WIDEST_STRIDE = 8
# Rays are sampled twice in each cell, but within these numbers of times across all that is not zero.
_FEWEST_STEPS, _MOST_STEPS = 32, 256
_DETECTORS_PER_TASK = 64
# The bearing of the way back along a fan's axis. See `_kernels`.
_ALL_ROUND = 2.0
# The kernel needs this many zeros round its image.
_RIM = 2


@dataclass(frozen=True, eq=False)
class RayTable:
    """`values[detector, row, column]` at every `stride`-th pixel of a grid, to be read bilinearly.

    The first node lies on the first pixel, and the last one beyond the last pixel.
    """

    values: Array
    stride: int


class _Disc(NamedTuple):
    center: complex
    radius: float


class RayIntegrals:
    """Integrates an `image` on `image_grid`. It is read bilinearly, and falls to zero within a pixel of its rim."""

    def __init__(self, image: Array, image_grid: Grid) -> None:
        rows = np.flatnonzero(image.any(axis=1))
        columns = np.flatnonzero(image.any(axis=0))
        if len(rows) == 0:
            rows = columns = np.array([0])
        self._image = image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        self._grid = image_grid
        self._corner = np.array([columns[0], rows[0]])

    def table(self, positions: Array, grid: Grid, progress: Progress | None = None) -> RayTable:
        """The integrals from detectors at these (n, 2) positions to the pixels of `grid`."""
        steps_across = max(grid.shape) - 1
        stride = min(math.ceil(steps_across / _FEWEST_CELLS), _WIDEST_STRIDE)
        stride = max(stride, math.ceil(steps_across / _MOST_CELLS))
        rows, columns = ((count - 1) // stride + 2 for count in grid.shape)
        x = grid.x[0] + stride * grid.spacing * np.arange(columns)
        y = grid.y[0] + stride * grid.spacing * np.arange(rows)
        return RayTable(self.to_nodes(positions, x, y, progress), stride)

    def to_nodes(self, positions: Array, x: Array, y: Array, progress: Progress | None = None) -> Array:
        """The integrals [detector, row, column] to the evenly spaced points (x[column], y[row]).

        With a `progress`, all cores share the work. Without one it stays on this thread, which may be one of theirs.
        """
        from ._kernels import integrate_fans

        require_memory(8 * len(positions) * len(x) * len(y), "Reduce the number of detectors.")
        step = self._step(positions, x, y)
        block = max(1, int(step / self._grid.spacing))
        image = _block_means(self._image, block)
        pixel = block * self._grid.spacing

        def in_blocks(points: Array) -> Array:
            # The first block follows a rim of zeros, and is centred on the pixels that it averages.
            return np.asarray((in_pixels(points, self._grid) - self._corner - (block - 1) / 2) / block + _RIM)

        starts = in_blocks(positions)
        first_x, first_y = in_blocks(np.array([x[0], y[0]]))
        end_x = first_x + (x - x[0]) / pixel
        end_y = first_y + (y - y[0]) / pixel
        body = _disc_round_values(image)
        fans = _fans(as_complex(starts), body, _disc_round_nodes(end_x, end_y))
        disc = np.array([body.center.real, body.center.imag, body.radius])
        image = (image * pixel).astype(np.float32)
        integrals = np.empty((len(positions), len(y), len(x)), np.float32)

        def fill(part: slice) -> None:
            integrate_fans(integrals[part], image, disc, starts[part], fans[part], end_x, end_y, step / pixel)

        if progress is None:
            fill(slice(None))
        else:
            parallel.run(fill, parallel.chunks(len(positions), _DETECTORS_PER_TASK), progress)
        return integrals

    def _step(self, positions: Array, x: Array, y: Array) -> float:
        """The distance between the samples of a ray."""
        nodes = _disc_round_nodes(x, y)
        longest_ray = np.abs(as_complex(positions) - nodes.center).max() + nodes.radius
        extent = min((max(self._image.shape) + 1) * self._grid.spacing, longest_ray)
        return float(np.clip((x[1] - x[0]) / 2, extent / _MOST_STEPS, extent / _FEWEST_STEPS))


def _block_means(image: Array, block: int) -> Array:
    """The means of square blocks, within a rim of zeros. Sampling the image itself could miss a thin layer."""
    sums = image
    for axis in (0, 1):
        sums = np.add.reduceat(sums, np.arange(0, image.shape[axis], block), axis)
    return np.pad(sums / block**2, _RIM)


def _disc_round_values(image: Array) -> _Disc:
    """A disc, in pixels, outside which the image is zero when it is read bilinearly."""
    center = complex(image.shape[1] - 1, image.shape[0] - 1) / 2
    rows, columns = np.nonzero(image)
    return _Disc(center, float(np.abs(columns + 1j * rows - center).max(initial=0)) + math.sqrt(2))


def _disc_round_nodes(x: Array, y: Array) -> _Disc:
    first, last = complex(x[0], y[0]), complex(x[-1], y[-1])
    return _Disc((first + last) / 2, abs(last - first) / 2)


def _fans(starts: Array, body: _Disc, nodes: _Disc) -> Array:
    """The kernel's fans. Only rays that meet both discs matter, so each fan spans the one that looks smaller."""
    to_body = body.center - starts
    to_nodes = nodes.center - starts
    body_bearings = _widest_bearings(np.abs(to_body), body.radius)
    node_bearings = _widest_bearings(np.abs(to_nodes), nodes.radius)
    axes = np.exp(1j * np.angle(np.where(body_bearings <= node_bearings, to_body, to_nodes)))
    first_radii = np.maximum(np.abs(to_body) - body.radius, 0)
    last_radii = np.minimum(np.abs(to_body) + body.radius, np.abs(to_nodes) + nodes.radius)
    return np.column_stack([axes.real, axes.imag, np.minimum(body_bearings, node_bearings), first_radii, last_radii])


def _widest_bearings(distances: Array, radius: float) -> Array:
    """The bearing of the tangents to a disc, from points at these distances from its centre."""
    tangent_lengths = np.sqrt(np.maximum(distances**2 - radius**2, 0))
    bearings = np.full(distances.shape, float(_ALL_ROUND))
    np.divide(radius, radius + tangent_lengths, out=bearings, where=distances > radius)
    return bearings
