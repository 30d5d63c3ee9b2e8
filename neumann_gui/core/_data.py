"""How traces are recorded, and the recorded values."""

from dataclasses import dataclass

import numpy as np

from . import _checks
from ._boundaries import Detectors
from ._checks import Array
from ._limits import MAX_SAMPLES


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Detectors that take sample j at `start_time` + j · `time_step` after the pulse."""

    detectors: Detectors
    time_step: float
    samples: int
    sound_speed: float = 1.0
    start_time: float = 0.0

    def __post_init__(self) -> None:
        _checks.positive("The time step", self.time_step)
        _checks.positive("The sound speed", self.sound_speed)
        _checks.finite("The start time", self.start_time)
        object.__setattr__(self, "samples", _checks.whole("The number of samples", self.samples, 2, MAX_SAMPLES))

    @property
    def times(self) -> Array:
        return self.start_time + self.time_step * np.arange(self.samples)

    @property
    def reach(self) -> float:
        """How far sound has travelled at the last sample."""
        return self.sound_speed * (self.start_time + self.time_step * (self.samples - 1))


@dataclass(frozen=True, eq=False)
class Measurement:
    """Recorded `values[detector, sample]` of a·u + b·∂νu. `b / a` is a length."""

    values: Array
    acquisition: Acquisition
    a: float = 1.0
    b: float = 0.0

    def __post_init__(self) -> None:
        if _checks.finite("a", self.a) == _checks.finite("b", self.b) == 0:
            raise ValueError("a and b are both zero, so the detectors record nothing.")
        shape = (len(self.acquisition.detectors), self.acquisition.samples)
        object.__setattr__(self, "values", _checks.real_array("The traces [detector, sample]", self.values, shape))


@dataclass(frozen=True, eq=False)
class Traces:
    """The pressure u and its outward normal derivative ∂νu, each as `[detector, sample]`."""

    dirichlet: Array
    neumann: Array
    acquisition: Acquisition

    def measure(self, a: float = 1.0, b: float = 0.0) -> Measurement:
        """What detectors that respond to a·u + b·∂νu record."""
        values = float(b) * self.neumann if b else float(a) * self.dirichlet
        if a and b:
            values += float(a) * self.dirichlet
        return Measurement(values, self.acquisition, a, b)
