"""Rough outlines of where the sources, the detectors and the medium lie."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from neumann_gui._shared.arrays import Array

from ._kernels import distances_to_spans

# With this many directions, the outermost points give a region's largest distances to 0.2%.
_DIRECTIONS = 48


@dataclass(frozen=True, eq=False)
class Region:
    """Horizontal spans from `lefts` to `rights`, at the y of `heights`."""

    lefts: Array
    rights: Array
    heights: Array

    @classmethod
    def of_points(cls, points: Array) -> Self:
        """The region of [point, (x, y)]."""
        return cls(points[:, 0], points[:, 0], points[:, 1])

    @classmethod
    def of_mask(cls, mask: Array, x: Array, y: Array) -> Self:
        """Each row of a mask, from its first true entry to its last. `x` and `y` place the columns and the rows."""
        rows = np.flatnonzero(mask.any(axis=1))
        return cls(x[mask[rows].argmax(axis=1)], x[::-1][mask[rows, ::-1].argmax(axis=1)], y[rows])

    @property
    def is_empty(self) -> bool:
        return len(self.heights) == 0

    @property
    def low(self) -> Array:
        """The least x and the least y."""
        return np.array([self.lefts.min(), self.heights.min()])

    @property
    def high(self) -> Array:
        """The greatest x and the greatest y."""
        return np.array([self.rights.max(), self.heights.max()])

    def distances(self, x: Array, y: Array) -> Array:
        """The distance of each (x[column], y[row]) from the region, as [row, column]."""
        arguments = (np.array(values, np.float32) for values in (x, y, self.lefts, self.rights, self.heights))
        return distances_to_spans(*arguments)

    def outermost(self) -> Array:
        """The points that lie farthest in each of many directions, as x + iy."""
        ends = np.concatenate([self.lefts + 1j * self.heights, self.rights + 1j * self.heights])
        directions = np.exp(1j * math.tau * np.arange(_DIRECTIONS) / _DIRECTIONS)
        return np.array([ends[(ends / direction).real.argmax()] for direction in directions])

    def farthest_from(self, points: Array) -> Array:
        """The distance from each point x + iy to the farthest point of the region."""
        return np.asarray(np.abs(points[:, None] - self.outermost()).max(axis=1))
