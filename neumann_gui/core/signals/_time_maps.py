"""Linear maps that act on traces in time alone, and the simplest of them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress


class TimeMap(ABC):
    """A linear map of traces `[detector, sample]` that never mixes detectors. It may change the number of samples.

    No method changes its argument, but the result may be that very array, or a view of it.
    """

    @property
    def is_shared(self) -> bool:
        """Whether all detectors get the same map.

        A shared map takes any number of rows, so it can be applied once to a matrix that makes traces.
        Any other map takes one row for each detector.
        """
        return True

    @abstractmethod
    def apply(self, values: Array, progress: Progress) -> Array:
        """The traces after the map."""

    @abstractmethod
    def transposed(self, values: Array, progress: Progress) -> Array:
        """The exact transpose of `apply`, so that ⟨apply(x), y⟩ = ⟨x, transposed(y)⟩ to rounding."""

    def undo(self, values: Array, progress: Progress) -> Array:
        """The traces from before the map, as far as they can be recovered. Without an inverse, a ValueError.

        This need not be linear: a map that weakens some frequencies may judge from `values` which of them are noise.
        """
        raise ValueError(f"{type(self).__name__} loses part of the traces, so it cannot be undone.")


class Chain(TimeMap):
    """Several maps, applied in the order in which they are given."""

    def __init__(self, steps: Iterable[TimeMap]) -> None:
        self._steps = tuple(steps)

    @property
    def is_shared(self) -> bool:
        return all(step.is_shared for step in self._steps)

    def apply(self, values: Array, progress: Progress) -> Array:
        for step, part in zip(self._steps, self._parts_of(progress), strict=True):
            values = step.apply(values, part)
        return values

    def transposed(self, values: Array, progress: Progress) -> Array:
        for step, part in zip(reversed(self._steps), self._parts_of(progress), strict=True):
            values = step.transposed(values, part)
        return values

    def undo(self, values: Array, progress: Progress) -> Array:
        for step, part in zip(reversed(self._steps), self._parts_of(progress), strict=True):
            values = step.undo(values, part)
        return values

    def _parts_of(self, progress: Progress) -> Iterable[Progress]:
        return progress.split([1] * len(self._steps))


IDENTITY = Chain([])


class MatrixInTime(TimeMap):
    """A map that multiplies every trace by the same matrix."""

    @abstractmethod
    def matrix(self, progress: Progress) -> Array:
        """The matrix as [sample before, sample after]. It is asked for at each use, so keep it in a cache."""

    def apply(self, values: Array, progress: Progress) -> Array:
        return np.asarray(values @ self.matrix(progress))

    def transposed(self, values: Array, progress: Progress) -> Array:
        return np.asarray(values @ self.matrix(progress).T)


@dataclass(frozen=True, eq=False)
class Gain(TimeMap):
    """Multiplies by `factors`, which are [sample], [detector, 1] or [detector, sample]. To be undone, none may be 0."""

    factors: Array

    @property
    def is_shared(self) -> bool:
        return self.factors.ndim == 1

    def apply(self, values: Array, progress: Progress) -> Array:
        return np.asarray(values * self.factors)

    def transposed(self, values: Array, progress: Progress) -> Array:
        return self.apply(values, progress)

    def undo(self, values: Array, progress: Progress) -> Array:
        return np.asarray(values / self.factors)


@dataclass(frozen=True)
class Crop(TimeMap):
    """Keeps the part `kept` of traces that have this many `samples`."""

    kept: slice
    samples: int

    def apply(self, values: Array, progress: Progress) -> Array:
        return values[:, self.kept]

    def transposed(self, values: Array, progress: Progress) -> Array:
        whole = np.zeros((len(values), self.samples), values.dtype)
        whole[:, self.kept] = values
        return whole
