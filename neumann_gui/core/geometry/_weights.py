"""How much of its curve each detector stands for. That part is its cell, and reaches halfway to each neighbour."""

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
    """Whether each step between neighbouring detectors is an opening in the array."""
    # The longest step is the one in question, so it has no say in what is ordinary.
    others = np.sort(steps[steps > 0])[:-1]
    # The upper quartile, since uneven detectors have many short steps.
    ordinary = np.quantile(others, 0.75) if len(others) > 0 else np.inf
    return np.asarray(steps > max(_OPENING_IN_STEPS * ordinary, _OPENING_SHARE * perimeter))


class Cells(NamedTuple):
    """For each detector, the arc lengths at which its cell starts and ends, and how many detectors share that cell."""

    start: Array
    end: Array
    detector_count: Array

    @property
    def weights(self) -> Array:
        return np.asarray((self.end - self.start) / self.detector_count)


def cells_at(lengths: Array, perimeter: float, *, is_closed: bool) -> Cells:
    """The cells of detectors at these arc lengths, in any order. No cell reaches into an opening."""
    tolerance = _SAME_PLACE * perimeter
    if is_closed:
        # A detector just short of a full round is at the same place as one at the start.
        lengths = (lengths + tolerance) % perimeter - tolerance
    places, place_of_detector = _distinct_places(lengths, tolerance)

    after_last = places[0] + perimeter if is_closed else places[-1]
    steps = np.diff(places, append=after_last)
    to_next = np.where(are_openings(steps, perimeter), 0.0, steps)
    to_previous = np.roll(to_next, 1)

    # A detector between two openings still gets a cell of the usual width.
    is_alone = (to_next == 0) & (to_previous == 0)
    usual_width = np.median(to_next[to_next > 0]) if to_next.any() else perimeter
    starts = places - np.where(is_alone, usual_width, to_previous) / 2
    ends = places + np.where(is_alone, usual_width, to_next) / 2
    counts = np.bincount(place_of_detector)
    return Cells(starts[place_of_detector], ends[place_of_detector], counts[place_of_detector])


def _distinct_places(lengths: Array, tolerance: float) -> tuple[Array, Array]:
    """The sorted distinct lengths and the index of each given one among them: `np.unique` with a tolerance."""
    order = np.argsort(lengths, kind="stable")
    ascending = lengths[order]
    is_new = np.diff(ascending, prepend=-np.inf) > tolerance
    indices = np.empty(len(lengths), int)
    indices[order] = np.cumsum(is_new) - 1
    return ascending[is_new], indices
