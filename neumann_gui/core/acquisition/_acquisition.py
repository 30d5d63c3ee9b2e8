"""How traces are recorded: by which detectors, at which times, and through what."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui.core.geometry import Detectors
from neumann_gui.core.medium import Attenuation, SpeedMap, require_modest_contrast

from ._response import ImpulseResponse


class ElementPoints(NamedTuple):
    """Points that stand for flat elements: each records the sum of its points' traces, times the `weights`."""

    # [detector, point, 2]. All points of an element have its normal.
    positions: Array
    # [point], with the sum 1.
    weights: Array


@dataclass(frozen=True, eq=False)
class Acquisition:
    """Detectors that take sample j at `start_time` + j · `time_step` after the pulse.

    With the `spreading` "cylindrical", sound obeys the wave equation in the plane. With "spherical", the image is a
    thin slice in space, and the traces are the pressure in its plane for each unit of its thickness.

    Sound has the speeds of `speed_map` where that lies, and `sound_speed` elsewhere. On its way it suffers the
    `attenuation`. Each detector is a flat element of `element_width`, which records the mean across its face,
    convolved with its `response`.
    """

    detectors: Detectors
    time_step: float
    samples: int
    sound_speed: float = 1.0
    start_time: float = 0.0
    spreading: str = "cylindrical"
    speed_map: SpeedMap | None = None
    attenuation: Attenuation | None = None
    element_width: float = 0.0
    response: ImpulseResponse | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "time_step", checks.positive("The time step", self.time_step))
        object.__setattr__(self, "sound_speed", checks.positive("The sound speed", self.sound_speed))
        object.__setattr__(self, "start_time", checks.finite("The start time", self.start_time))
        if self.spreading not in ("cylindrical", "spherical"):
            raise ValueError(f"Unknown spreading {self.spreading!r}. Choose 'cylindrical' or 'spherical'.")
        object.__setattr__(self, "samples", checks.whole("The number of samples", self.samples, 2, MAX_SAMPLES))
        object.__setattr__(self, "element_width", checks.non_negative("The elements' width", self.element_width))
        if self.element_width > 0 and self.element_width > self.detectors.boundary.diameter:
            ratio = self.element_width / self.detectors.boundary.diameter
            raise ValueError(
                f"Each element is {ratio:.3g} times as wide as the whole boundary. "
                "Reduce the elements' width, or give it in the same unit as their positions."
            )
        for name, kind in (("speed_map", SpeedMap), ("attenuation", Attenuation), ("response", ImpulseResponse)):
            value = getattr(self, name)
            if value is not None and not isinstance(value, kind):
                raise ValueError(f"{name} must be a core.{kind.__name__} or None, not {type(value).__name__}.")
        if self.speed_map:
            require_modest_contrast(self.speed_map, self.sound_speed)
        if self.response and self.response.values.ndim == 2 and len(self.response.values) != len(self.detectors):
            raise ValueError(
                f"There are {len(self.response.values)} impulse responses but {len(self.detectors)} detectors. "
                "Give one for all, or one for each as [detector, sample]."
            )

    @property
    def times(self) -> Array:
        """The time of each sample after the pulse."""
        return self.start_time + self.time_step * np.arange(self.samples)

    @property
    def reach(self) -> float:
        """How far sound has travelled at the last sample."""
        return self.sound_speed * (self.start_time + self.time_step * (self.samples - 1))

    def element_points(self, top_wavenumber: float) -> ElementPoints:
        """Gauss–Legendre points across each element, enough up to this wavenumber. A point detector has one."""
        half_width = self.element_width / 2
        count = 1
        if half_width > 0:
            # The rule converges once its points outnumber half the phase across a half-width; the rest gives 1e-4.
            phase = top_wavenumber * half_width
            count = math.ceil(phase / 2 + 2 * phase ** (1 / 3)) + 1
        nodes, weights = np.polynomial.legendre.leggauss(count)
        normals = self.detectors.normals
        tangents = np.column_stack([-normals[:, 1], normals[:, 0]])
        offsets = half_width * nodes[:, None] * tangents[:, None]
        return ElementPoints(self.detectors.positions[:, None] + offsets, weights / 2)
