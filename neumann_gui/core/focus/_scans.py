"""A band's score over a range of shifts, and what a search makes of such scans."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from neumann_gui._shared.arrays import Array


@dataclass(frozen=True, eq=False)
class Scan:
    """The scores of one band at evenly spaced, rising shifts."""

    shifts: Array
    scores: Array

    @property
    def top(self) -> int:
        """The index of the highest score."""
        return int(self.scores.argmax())

    @property
    def height(self) -> float:
        return float(self.scores.max())

    @property
    def peaks_at_an_end(self) -> bool:
        return self.top in (0, len(self.scores) - 1)

    def covers(self, reach: float) -> bool:
        return bool(self.shifts[0] <= -reach and self.shifts[-1] >= reach)

    def summit(self, index: int) -> float:
        """The shift at the vertex of the parabola through a peak and its two neighbours."""
        if index in (0, len(self.scores) - 1):
            return float(self.shifts[index])
        before, middle, after = np.log(np.maximum(self.scores[index - 1 : index + 2], 1e-300))
        bend = 2 * middle - before - after
        if bend <= 0:
            return float(self.shifts[index])
        step = self.shifts[1] - self.shifts[0]
        return float(self.shifts[index] + step * (after - before) / (2 * bend))

    def summit_height(self, index: int) -> float:
        """The score at the `summit`."""
        if index in (0, len(self.scores) - 1):
            return float(self.scores[index])
        before, middle, after = np.log(np.maximum(self.scores[index - 1 : index + 2], 1e-300))
        steps = (self.summit(index) - self.shifts[index]) / (self.shifts[1] - self.shifts[0])
        return math.exp(middle + steps * (after - before) / 4)

    def peaks(self) -> list[int]:
        """The indices of the scores that exceed both neighbours, highest first."""
        inner = self.scores[1:-1]
        indices = 1 + np.flatnonzero((inner > self.scores[:-2]) & (inner >= self.scores[2:]))
        return sorted(indices.tolist(), key=lambda index: -self.scores[index])

    def rival_below(self, rise: float) -> float:
        """The score of the highest other peak at a lower shift, or 0. It is `rise` times the dip between."""
        return _highest_rise(self.scores[self.top :: -1], rise)

    def rival_above(self, rise: float) -> float:
        """The score of the highest other peak at a higher shift, or 0. It is `rise` times the dip between."""
        return _highest_rise(self.scores[self.top :], rise)


class Doubt(Enum):
    """Why a search names no focus."""

    NOTHING_STANDS_OUT = auto()
    OUT_OF_RANGE = auto()
    SEVERAL_PEAKS = auto()
    DRIFTS = auto()
    TOO_BROAD = auto()


@dataclass(frozen=True, eq=False)
class Finding:
    """The outcome of a search. With a doubt, `shift` is only the likeliest one, or None."""

    shift: float | None
    doubt: Doubt | None
    scans: list[Scan]
    # The scans that the outcome rests on.
    decisive_scans: list[Scan]
    # The shift at which fine detail agrees best, if that lies clearly above the focus.
    dot: float | None = None


def shifts_within(reach: float, step: float) -> Array:
    """Shifts from -reach to reach, at most `step` apart."""
    return np.linspace(-reach, reach, 2 * max(3, math.ceil(reach / step)) + 1)


def _highest_rise(slope: Array, rise: float) -> float:
    has_risen = slope > rise * np.minimum.accumulate(slope)
    return float(slope[has_risen].max(initial=0))
