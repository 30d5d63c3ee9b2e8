"""How much of its curve each detector stands for."""

import numpy as np

from neumann_gui._shared.arrays import Array

# A step this many times longer than the steps beside it is an opening in the array.
_OPENING = 2.5


def half_step_weights(steps: Array) -> Array:
    """Half of the way to each neighbour. `steps[i]` leads to the next detector, and is 0 across an opening."""
    return np.asarray((steps + np.roll(steps, 1)) / 2)


def weights_at(lengths: Array, perimeter: float) -> Array:
    """The weights of detectors at these arc lengths, in any order, with the openings found among them."""
    order = np.argsort(lengths, kind="stable")
    steps = np.diff(lengths[order], append=lengths[order[0]] + perimeter)
    nearby = np.max([np.roll(steps, shift) for shift in (-2, -1, 1, 2)], axis=0)
    is_wide = steps > 1.5 * _OPENING * np.median(steps)
    steps = np.where(is_wide & (steps > _OPENING * nearby), 0.0, steps)
    weights = np.empty(len(lengths))
    weights[order] = half_step_weights(steps)
    return weights
