"""How a detector answers a pulse."""

from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array


@dataclass(frozen=True, eq=False)
class ImpulseResponse:
    """The weights of a convolution: `values[k]` is the share of the sound from `start_time` + k · `time_step` earlier.

    `values` is `[sample]` for all detectors alike, or `[detector, sample]`. A single weight of 1 changes nothing.
    """

    values: Array
    time_step: float
    start_time: float = 0.0

    def __post_init__(self) -> None:
        shape = (None,) if np.ndim(self.values) < 2 else (None, None)
        values = np.array(checks.real_array("The impulse response", self.values, shape), float)
        if values.size == 0:
            raise ValueError("The impulse response is empty.")
        if not values.any():
            raise ValueError("The impulse response is all zero, so the detectors would record nothing.")
        values.flags.writeable = False  # What is worked out from them is cached.
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "time_step", checks.positive("The impulse response's time step", self.time_step))
        object.__setattr__(self, "start_time", checks.finite("The impulse response's start time", self.start_time))
