"""All that is needed to take one frame as a measurement, and where each value came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition, ImpulseResponse
from neumann_gui.core.medium import Attenuation, SpeedMap
from neumann_gui.core.signals import Measurement, without_gains
from neumann_gui.files.recordings.facts import Aspect

from ._frame import Frame
from ._layout import Layout


class Provenance(Enum):
    """Where a value came from."""

    # The caller gave it.
    GIVEN = auto()
    # The file states it.
    STATED = auto()
    # The file leaves a doubt, but one so slight that a script is only warned.
    LIKELY = auto()
    # The file suggests it, but leaves a doubt, such as its unit.
    GUESSED = auto()
    # The file says nothing of it, so a usual value stands in.
    ASSUMED = auto()

    @property
    def is_doubtful(self) -> bool:
        return self in (Provenance.LIKELY, Provenance.GUESSED, Provenance.ASSUMED)


@dataclass(frozen=True, eq=False, kw_only=True)
class Description:
    """A recording, in SI units. Its values have no defaults, so the type check finds any maker that forgets one."""

    frame: Frame
    layout: Layout
    sampling_rate: float
    # The reciprocal of the rate. A file may store it to the last digit.
    time_step: float
    start_time: float
    # Where the file gives its start in steps after the pulse, their number. The start time then follows the rate.
    skipped_samples: int
    sound_speed: float
    spreading: str
    speed_map: SpeedMap | None
    attenuation: Attenuation | None
    element_width: float
    # If there is one for each detector, those of the absent ones are among them.
    response: ImpulseResponse | None
    # The detectors record a·u + b·∂νu.
    a: float
    b: float
    # The detectors, counted from 0, that the user does without.
    left_out: tuple[int, ...]
    remove_gains: bool
    # It lacks the aspects that are of no account, such as the pitch of a ring.
    provenance: Mapping[Aspect, Provenance] = field(default_factory=dict)

    @property
    def absent(self) -> tuple[int, ...]:
        """The detectors that are not used: those left out, and those whose traces were not finite."""
        return tuple(sorted({*self.left_out, *self.frame.not_finite}))

    def all_values(self) -> Array:
        """The [detector, sample] traces of all detectors, without their gains if that is asked for."""
        if self.remove_gains:
            return without_gains(self.frame.values, self.frame.time_gain, self.frame.detector_gain)
        return self.frame.values

    def used_values(self) -> Array:
        """The traces of the detectors that are used."""
        values = self.all_values()
        return np.delete(values, self.absent, axis=0) if self.absent else values

    def acquisition(self) -> Acquisition:
        detector_count, sample_count = self.frame.values.shape
        detectors = self.layout.detectors(detector_count, self.absent)
        return Acquisition(
            detectors,
            self.time_step,
            sample_count,
            self.sound_speed,
            self.start_time,
            self.spreading,
            speed_map=self.speed_map,
            attenuation=self.attenuation,
            element_width=self.element_width,
            response=self._used_response(),
        )

    def _used_response(self) -> ImpulseResponse | None:
        response = self.response
        detector_count = len(self.frame.values)
        if response is None or response.values.ndim == 1:
            return response
        if len(response.values) != detector_count:
            raise ValueError(f"There are {len(response.values)} impulse responses but {detector_count} traces.")
        return response.of_detectors(np.delete(np.arange(detector_count), self.absent))

    def measurement(self, acquisition: Acquisition | None = None) -> Measurement:
        """The used traces with their acquisition. A caller that has kept the result of `acquisition()` may pass it."""
        acquisition = acquisition or self.acquisition()
        return Measurement(self.used_values(), acquisition, self.a, self.b)
