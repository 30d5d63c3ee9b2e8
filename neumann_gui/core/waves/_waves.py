"""What every map from an image to its traces offers."""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.signals import TimeMap


class Mix(NamedTuple):
    """The weights of detectors that record a·u + b·∂νu."""

    a: float
    b: float


class Waves(ABC):
    """A linear map from images [row, column] to traces [detector, sample], both float32.

    Images are zero off the support that the map was made for. Only one thread may use it at a time.
    """

    @abstractmethod
    def traces(self, image: Array) -> Array:
        """The traces of the wave that starts at rest from the image."""

    @abstractmethod
    def transposed(self, traces: Array) -> Array:
        """The exact transpose of `traces`."""


class MappedWaves(Waves):
    """Other waves, whose traces go through a map in time at each call."""

    def __init__(self, waves: Waves, time_map: TimeMap) -> None:
        self._waves = waves
        self._time_map = time_map

    def traces(self, image: Array) -> Array:
        mapped = self._time_map.apply(self._waves.traces(image), Progress())
        return mapped.astype(np.float32, copy=False)

    def transposed(self, traces: Array) -> Array:
        unmapped = self._time_map.transposed(traces, Progress())
        return self._waves.transposed(unmapped.astype(np.float32, copy=False))


def parallel_product(left: Array, right: Array) -> Array:
    """The float32 matrix product, with its rows shared among the cores."""
    result = np.empty((len(left), right.shape[1]), np.float32)

    def fill(rows: slice) -> None:
        np.matmul(left[rows], right, out=result[rows])

    parallel.run(fill, equal_parts(len(left), parallel.CORES), Progress())
    return result


def equal_parts(count: int, parts: int) -> list[slice]:
    return parallel.chunks(count, math.ceil(count / parts))
