"""How traces are recorded: by which detectors, and at which times."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_SAMPLES

from ._boundaries import Detectors


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Detectors that take sample j at `start_time` + j · `time_step` after the pulse.

    With the `spreading` "cylindrical", sound obeys the wave equation in the plane. With "spherical", the image is a
    thin slice in space, and the traces are the pressure in its plane for each unit of its thickness.
    """

    detectors: Detectors
    time_step: float
    samples: int
    sound_speed: float = 1.0
    start_time: float = 0.0
    spreading: str = "cylindrical"

    def __post_init__(self) -> None:
        object.__setattr__(self, "time_step", checks.positive("The time step", self.time_step))
        object.__setattr__(self, "sound_speed", checks.positive("The sound speed", self.sound_speed))
        object.__setattr__(self, "start_time", checks.finite("The start time", self.start_time))
        if self.spreading not in ("cylindrical", "spherical"):
            raise ValueError(f"Unknown spreading {self.spreading!r}. Choose 'cylindrical' or 'spherical'.")
        object.__setattr__(self, "samples", checks.whole("The number of samples", self.samples, 2, MAX_SAMPLES))

    @property
    def times(self) -> Array:
        """The time of each sample after the pulse."""
        return self.start_time + self.time_step * np.arange(self.samples)

    @property
    def reach(self) -> float:
        """How far sound has travelled at the last sample."""
        return self.sound_speed * (self.start_time + self.time_step * (self.samples - 1))
