"""Filling the kernel's two channels.

The kernel reads two tables at each distance that it works out. Without a symmetry those are two images of one
detector. With one, they are one image of a detector and of its mirror image, which halves the distances to work out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array

# Sorting along a direction of irrational slope matches two sets of points without ties: no two detectors of a
# symmetric layout lie equally far along it. This is 1 over the plastic number, which no fraction comes close to.
_SORTING_DIRECTION = np.array([1.0, 0.7548776662])
# In pixels. A mirror image this far off changes the result by less than single precision does.
_SAME_PLACE = 1e-5
# The axes of an image.
ROW_AXIS, COLUMN_AXIS = 0, 1
# For each of them, its place in a position (column, row), and in a gain (constant, per column, per row).
_PLACE_IN_POSITION = {COLUMN_AXIS: 0, ROW_AXIS: 1}
_PLACE_IN_GAIN = {COLUMN_AXIS: 1, ROW_AXIS: 2}


@dataclass(frozen=True)
class Mirror:
    """A flip of the image along `axes` that takes each detector to the one with the index `partner[detector]`."""

    axes: tuple[int, ...]
    partner: Array


@dataclass(frozen=True)
class Channel:
    """One of the two sums that the kernel makes side by side."""

    # The index of the term to whose image it is added, after being flipped back along `flipped_axes`.
    term: int
    # The indices of the detectors that it sums over, and their gains as [detector, (constant, per column, per row)].
    detectors: Array
    gains: Array
    flipped_axes: tuple[int, ...] = ()


# The channels that the kernel makes together. The second is missing if there is nothing to fill it with.
Pair = list[Channel]


def find_mirror(positions: Array, shape: tuple[int, int]) -> Mirror | None:
    """The symmetry, if any, that detectors at these (column, row) share with a grid of this shape."""
    order = np.argsort(positions @ _SORTING_DIRECTION)
    for axes in ((ROW_AXIS,), (COLUMN_AXIS,), (ROW_AXIS, COLUMN_AXIS)):
        flipped = positions.copy()
        for axis in axes:
            coordinate = _PLACE_IN_POSITION[axis]
            flipped[:, coordinate] = shape[axis] - 1 - positions[:, coordinate]
        partner = np.empty_like(order)
        partner[np.argsort(flipped @ _SORTING_DIRECTION)] = order
        is_mutual = np.array_equal(partner[partner], np.arange(len(order)))
        if is_mutual and np.abs(positions[partner] - flipped).max() < _SAME_PLACE:
            return Mirror(axes, partner)
    return None


def paired(gains: Sequence[Array], mirror: Mirror | None, shape: tuple[int, int]) -> list[Pair]:
    """The channels of all terms, given each term's gains as [detector, (constant, per column, per row)].

    The first channels of all pairs have the same detectors, and the kernel works out the distances from those.
    """
    all_detectors = np.arange(len(gains[0]))
    if mirror is None:
        channels = [Channel(term, all_detectors, term_gains) for term, term_gains in enumerate(gains)]
        return [channels[index : index + 2] for index in range(0, len(channels), 2)]

    detectors = all_detectors[all_detectors <= mirror.partner]
    partners = mirror.partner[detectors]
    # A detector on the axis is its own partner, and would count twice.
    shares = np.where(detectors == partners, 0.5, 1.0)[:, None]
    pairs = []
    for term, term_gains in enumerate(gains):
        partner_gains = _flipped_gains(term_gains[partners] * shares, mirror.axes, shape)
        direct = Channel(term, detectors, term_gains[detectors] * shares)
        mirrored = Channel(term, partners, partner_gains, mirror.axes)
        pairs.append([direct, mirrored])
    return pairs


def _flipped_gains(gains: Array, axes: tuple[int, ...], shape: tuple[int, int]) -> Array:
    """The same gains in an image that is flipped along `axes`: g₀ + g·(last − index) = (g₀ + g·last) − g·index."""
    flipped = gains.copy()
    for axis in axes:
        slopes = gains[:, _PLACE_IN_GAIN[axis]]
        flipped[:, 0] += slopes * (shape[axis] - 1)
        flipped[:, _PLACE_IN_GAIN[axis]] = -slopes
    return flipped
