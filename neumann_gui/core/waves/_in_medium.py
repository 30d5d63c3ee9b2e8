"""The wave operator and the simulation for an acquisition with a speed map."""

import numpy as np

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid

from ._cropping import NEGLIGIBLE, require_near
from ._waves import Mix, Waves


class WavesInMedium(Waves):
    """Steps through the speed map at each call. `mix` is for lengths in the acquisition's unit.

    A call is long, so it stops with `Cancelled` once the `progress` of the preparation is cancelled.
    """

    def __init__(self, support: Array, grid: Grid, acquisition: Acquisition, mix: Mix, progress: Progress) -> None:
        from .medium import MediumSolver

        self._solver = MediumSolver(support, grid, acquisition, progress)
        self._mixes = [mix]
        self._progress = progress.silent()

    def traces(self, image: Array) -> Array:
        return np.asarray(self._solver.traces(image, self._mixes, self._progress)[0])

    def transposed(self, traces: Array) -> Array:
        return self._solver.transposed(traces[None], self._mixes, self._progress)


def traces_in_medium(image: Array, grid: Grid, acquisition: Acquisition, derivative: str, progress: Progress) -> Array:
    """u and ∂νu, as [kind, detector, sample]."""
    from .medium import BOTH_TRACES, MediumSolver

    require_near(np.hypot(*(acquisition.detectors.positions - grid.center).T).max() / grid.spacing)
    support = np.abs(image) > NEGLIGIBLE * peak(image)
    solver = MediumSolver(support, grid, acquisition, progress.part(0, 0.1), derivative=derivative)
    return solver.traces(image, BOTH_TRACES, progress.part(0.1, 1))
