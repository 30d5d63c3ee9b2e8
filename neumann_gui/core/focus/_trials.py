"""The settings that a search tries, as one number: the shift.

A shift of 0.01 draws all sound from 1% further away. It is a faster speed, a smaller radius or a later start.
Only the water's speed is varied. Where a speed map differs from the water, its speeds stay.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Circle, Grid

from ._body import Body

Varied = Literal["sound_speed", "radius", "start_time"]

PLURALS: dict[Varied, str] = {"sound_speed": "sound speeds", "radius": "radii", "start_time": "start times"}
# Scans overshoot their range, but speeds and radii must stay positive.
_LARGEST_SHIFT = 0.99
# The water's speed can be found only if at least this share of the way leads through water.
_LEAST_WATER = 0.1


class NoWater(ValueError):
    """The speed map leaves too little water for its speed to matter."""


@dataclass(frozen=True, eq=False)
class Trial:
    """All that says when sound from a pixel reaches a detector. `positions` are [detector, (x, y)]."""

    positions: Array
    sound_speed: float
    start_time: float
    # Sound crosses the body at `body_speed`, but for the body's own unevenness.
    body: Body | None
    body_speed: float


class Trials:
    """Turns shifts into values of the varied setting, and into trials."""

    def __init__(self, acquisition: Acquisition, grid: Grid, vary: Varied) -> None:
        if vary not in PLURALS:
            raise ValueError(f"Autofocus cannot vary {vary!r}. Choose one of: {', '.join(PLURALS)}.")
        self._acquisition = acquisition
        self._vary = vary
        boundary = acquisition.detectors.boundary
        positions = acquisition.detectors.positions
        self._present = present_trial(acquisition)
        body = self._present.body
        # The share of each detector's way to the field's middle on which the varied setting acts.
        self.varied_shares = np.ones(len(positions))
        if body is not None and vary == "sound_speed":
            self.varied_shares -= body.shares_of_way(positions, grid.center)
            if np.median(self.varied_shares) < _LEAST_WATER:
                raise NoWater(
                    "The speed map sets the speed nearly all the way to the detectors, "
                    "so the water's speed changes too little to be found."
                )
        # How far a shift of 1 moves the sound.
        self.distance = float(np.median(np.hypot(*(positions - grid.center).T) * self.varied_shares))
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
        present = self._present
        if self._vary == "radius":
            center = self._acquisition.detectors.boundary.center
            return replace(present, positions=center + (present.positions - center) * (1 - shift))
        if self._vary == "start_time":
            return replace(present, start_time=self.value(shift))
        return replace(present, sound_speed=self.value(shift))


def present_trial(acquisition: Acquisition) -> Trial:
    """The acquisition's own settings."""
    speed = acquisition.sound_speed
    return Trial(acquisition.detectors.positions, speed, acquisition.start_time, Body.of_map(acquisition), speed)
