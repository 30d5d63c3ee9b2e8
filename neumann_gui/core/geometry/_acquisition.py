"""How traces are recorded: by which detectors, and at which times."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_SAMPLES

from ._boundaries import Detectors


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Detectors that take sample j at `start_time` + j · `time_step` after the pulse."""

    detectors: Detectors
    time_step: float
    samples: int
    sound_speed: float = 1.0
    start_time: float = 0.0

    def __post_init__(self) -> None:
        checks.positive("The time step", self.time_step)
        checks.positive("The sound speed", self.sound_speed)
        checks.finite("The start time", self.start_time)
        object.__setattr__(self, "samples", checks.whole("The number of samples", self.samples, 2, MAX_SAMPLES))

    @property
    def times(self) -> Array:
        return self.start_time + self.time_step * np.arange(self.samples)

    @property
    def reach(self) -> float:
        """How far sound has travelled at the last sample."""
        return self.sound_speed * (self.start_time + self.time_step * (self.samples - 1))
