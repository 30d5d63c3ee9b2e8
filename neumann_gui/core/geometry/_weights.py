"""How much of its curve each detector stands for."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

# A step is an opening in the array if it is this many times as long as an ordinary one, and also this share of the
# curve, which is 20° of a ring. Shorter ones come from dead or uneven detectors, whose neighbours stand in for them.
_OPENING_IN_STEPS = 3.75
_OPENING_SHARE = 1 / 18
# Detectors closer than this share of the curve are one, recorded several times.
_SAME_PLACE = 1e-7


def half_step_weights(steps: Array) -> Array:
    """Half of the way to each neighbour. `steps[i]` leads to the next detector, and is 0 across an opening."""
    return np.asarray((steps + np.roll(steps, 1)) / 2)


def are_openings(steps: Array, perimeter: float) -> Array:
    # The upper quartile, since uneven detectors have many short steps. The longest is what is in question.
    others = np.sort(steps[steps > 0])[:-1]
    ordinary = np.quantile(others, 0.75) if len(others) else np.inf
    return np.asarray(steps > max(_OPENING_IN_STEPS * ordinary, _OPENING_SHARE * perimeter))


class Cells(NamedTuple):
    """The arc lengths at which each detector's part of the curve begins and ends, and how many share that part."""

    start: Array
    end: Array
    sharers: Array

    @property
    def weights(self) -> Array:
        return np.asarray((self.end - self.start) / self.sharers)


def cells_at(lengths: Array, perimeter: float, *, is_closed: bool) -> Cells:
    """For detectors at these arc lengths, in any order, with the openings found among them."""
    tolerance = _SAME_PLACE * perimeter
    if is_closed:
        lengths = (lengths + tolerance) % perimeter - tolerance
    order = np.argsort(lengths, kind="stable")
    is_new = np.diff(lengths[order], prepend=-np.inf) > tolerance
    places, place_of = lengths[order][is_new], np.empty(len(lengths), int)
    place_of[order] = np.cumsum(is_new) - 1
    steps = np.diff(places, append=places[0] + perimeter if is_closed else places[-1])
    bridged = np.where(are_openings(steps, perimeter), 0.0, steps)
    # A detector between two openings still stands for something.
    is_alone = (bridged == 0) & (np.roll(bridged, 1) == 0)
    margin = is_alone * (np.median(bridged[bridged > 0]) if bridged.any() else perimeter)
    start, end = places - (np.roll(bridged, 1) + margin) / 2, places + (bridged + margin) / 2
    return Cells(start[place_of], end[place_of], np.bincount(place_of)[place_of])
