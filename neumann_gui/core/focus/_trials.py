"""The settings that a search tries, as one number: the shift.

A shift of 0.01 draws all sound from 1% further away. It is a faster speed, a smaller radius or a later start.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Circle, Grid

Varied = Literal["sound_speed", "radius", "start_time"]

PLURALS: dict[Varied, str] = {"sound_speed": "sound speeds", "radius": "radii", "start_time": "start times"}
# Scans overshoot their range, but speeds and radii must stay positive.
_LARGEST_SHIFT = 0.99


@dataclass(frozen=True, eq=False)
class Trial:
    """All that says when sound from a pixel reaches a detector. `positions` are [detector, (x, y)]."""

    positions: Array
    sound_speed: float
    start_time: float


class Trials:
    """Turns shifts into values of the varied setting, and into trials."""

    def __init__(self, acquisition: Acquisition, grid: Grid, vary: Varied) -> None:
        if vary not in PLURALS:
            raise ValueError(f"Autofocus cannot vary {vary!r}. Choose one of: {', '.join(PLURALS)}.")
        self._acquisition = acquisition
        self._vary = vary
        boundary = acquisition.detectors.boundary
        # How far a shift of 1 moves the sound.
        self.distance = float(np.median(np.hypot(*(acquisition.detectors.positions - grid.center).T)))
        if vary == "radius":
            if not isinstance(boundary, Circle):
                raise ValueError("The detectors lie on no circle, so there is no radius to search.")
            self.distance = boundary.radius

    def value(self, shift: float) -> float:
        acquisition = self._acquisition
        if self._vary == "radius":
            return float(self.distance * (1 - shift))
        if self._vary == "start_time":
            return float(acquisition.start_time + shift * self.distance / acquisition.sound_speed)
        return float(acquisition.sound_speed * (1 + shift))

    def trial(self, shift: float) -> Trial:
        shift = min(max(shift, -_LARGEST_SHIFT), _LARGEST_SHIFT)
        acquisition = self._acquisition
        positions = acquisition.detectors.positions
        if self._vary == "radius":
            center = acquisition.detectors.boundary.center
            return Trial(center + (positions - center) * (1 - shift), acquisition.sound_speed, acquisition.start_time)
        if self._vary == "start_time":
            return Trial(positions, acquisition.sound_speed, self.value(shift))
        return Trial(positions, self.value(shift), acquisition.start_time)
