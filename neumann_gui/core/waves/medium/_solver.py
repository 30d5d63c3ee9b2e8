"""The map from an image to its traces in a medium, with its exact transpose."""

from collections.abc import Iterator, Sequence

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid

from ._level import Level, levels_for
from ._speeds import Speeds

# The (a, b) of u, and those of ∂νu.
BOTH_TRACES = ((1.0, 0.0), (0.0, 1.0))


class MediumSolver:
    """Waves through the acquisition's `speed_map`, for images on `grid` that are zero off the mask `support`.

    It follows the acquisition's times, spreading and elements' width, but not its attenuation or response, which act
    in time alone. It is prepared once, and then serves any number of passes, on any threads.

    `mixes` lists the (a, b) of each kind of trace a·u + b·∂νu. A pass costs about the same for one kind as for two.
    """

    def __init__(
        self, support: Array, grid: Grid, acquisition: Acquisition, progress: Progress, *, derivative: str = "exact"
    ) -> None:
        self._support = support
        self._shape = (len(acquisition.detectors), acquisition.samples)
        speeds = Speeds(acquisition.speed_map, acquisition.sound_speed, grid)
        squared_speeds = speeds.squared(range(grid.shape[1]), range(grid.shape[0]))
        # The speeds [row, column] that the solver uses at the image's pixels, in the acquisition's unit.
        self.speeds: Array = acquisition.sound_speed * np.sqrt(squared_speeds)
        self._masses = support / squared_speeds
        self._levels: list[Level] = []
        if support.any():
            with parallel.serial_blas():
                self._levels = levels_for(support, grid, acquisition, speeds, derivative, progress)

    def traces(self, image: Array, mixes: Sequence[tuple[float, float]], progress: Progress) -> Array:
        """The traces [kind, detector, sample] of the wave that starts at rest from the image, in single precision."""
        traces = np.zeros((len(mixes), *self._shape), np.float32)
        masses = image * self._masses
        for level, part in zip(self._levels, self._parts_of(progress), strict=True):
            level.write_traces(masses, np.array(mixes), traces, part)
        return traces

    def transposed(self, traces: Array, mixes: Sequence[tuple[float, float]], progress: Progress) -> Array:
        """The exact transpose of `traces`: an image from [kind, detector, sample].

        With `BOTH_TRACES`, kind 0 is played backward as monopoles, and kind 1 as dipoles along the normals.
        """
        image = np.zeros(self._support.shape)
        for level, part in zip(self._levels, self._parts_of(progress), strict=True):
            image += level.transposed(traces, np.array(mixes), part)
        return (image * self._masses).astype(np.float32)

    def _parts_of(self, progress: Progress) -> Iterator[Progress]:
        return progress.split([level.cost for level in self._levels])
