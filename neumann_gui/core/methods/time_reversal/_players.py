"""The waves of time reversal, out from an image and back from the detectors: in a medium, or in water."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.signals import IDENTITY
from neumann_gui.core.waves import Mix, Waves, waves_of


class Player(ABC):
    """Mixes are for lengths in the acquisition's unit. Images are zero off the support."""

    @abstractmethod
    def forward(self, image: Array, mix: Mix, progress: Progress) -> Array:
        """The traces [detector, sample] of the wave that starts at rest from the image."""

    @abstractmethod
    def backward(self, sources: Array, mixes: Sequence[Mix], progress: Progress) -> Array:
        """The field at the time 0, when `sources[kind, detector, sample]` are played backward."""


def player_for(support: Array, grid: Grid, acquisition: Acquisition, progress: Progress) -> Player:
    if acquisition.speed_map is None:
        return _InWater(support, grid, acquisition)
    return _InMedium(support, grid, acquisition, progress)


class _InMedium(Player):
    def __init__(self, support: Array, grid: Grid, acquisition: Acquisition, progress: Progress) -> None:
        from neumann_gui.core.waves.medium import MediumSolver

        self._solver = MediumSolver(support, grid, acquisition, progress)
        self._squared_speeds = ((self._solver.speeds / acquisition.sound_speed) ** 2).astype(np.float32)

    def forward(self, image: Array, mix: Mix, progress: Progress) -> Array:
        return np.asarray(self._solver.traces(image, [mix], progress)[0])

    def backward(self, sources: Array, mixes: Sequence[Mix], progress: Progress) -> Array:
        return np.asarray(self._solver.transposed(sources, mixes, progress) * self._squared_speeds)


class _InWater(Player):
    """It needs no wave grid. Each mix has an operator of its own, which is built when it is first used."""

    def __init__(self, support: Array, grid: Grid, acquisition: Acquisition) -> None:
        self._support = support
        self._grid = grid
        self._acquisition = acquisition
        self._operators: dict[Mix, Waves] = {}

    def forward(self, image: Array, mix: Mix, progress: Progress) -> Array:
        return self._operator(mix, progress).traces(image)

    def backward(self, sources: Array, mixes: Sequence[Mix], progress: Progress) -> Array:
        image = np.zeros(self._grid.shape, np.float32)
        for traces, mix in zip(sources, mixes, strict=True):
            image += self._operator(mix, progress).transposed(traces)
        return image

    def _operator(self, mix: Mix, progress: Progress) -> Waves:
        progress.check()
        if mix not in self._operators:
            silent = progress.silent()
            self._operators[mix] = waves_of(self._support, self._grid, self._acquisition, mix, IDENTITY, silent)
        return self._operators[mix]
