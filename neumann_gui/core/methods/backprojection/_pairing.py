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
_SLANT = np.array([1.0, 0.7548776662])
# In pixels. A mirror image this far off changes the result by less than single precision does.
_SAME_PLACE = 1e-5


@dataclass(frozen=True)
class Mirror:
    """A flip of the image along `axes` that takes each detector to its `partner`."""

    axes: tuple[int, ...]
    partner: Array


@dataclass(frozen=True)
class Channel:
    """One of the two sums that the kernel makes side by side.

    It belongs to the image of `term`, comes from the detectors in `rows`, and is flipped along the axes `flip`.
    """

    term: int
    rows: Array
    gains: Array
    flip: tuple[int, ...] = ()


Pair = list[Channel]


def find_mirror(positions: Array, shape: tuple[int, int]) -> Mirror | None:
    """The symmetry, if any, that detectors at these (column, row) share with the grid."""
    order = np.argsort(positions @ _SLANT)
    for axes in ((0,), (1,), (0, 1)):
        flipped = np.where([1 in axes, 0 in axes], np.array(shape[::-1]) - 1 - positions, positions)
        partner = np.empty_like(order)
        partner[np.argsort(flipped @ _SLANT)] = order
        is_pairing = np.array_equal(partner[partner], np.arange(len(order)))
        if is_pairing and np.abs(positions[partner] - flipped).max() < _SAME_PLACE:
            return Mirror(axes, partner)
    return None


def paired(gains: Sequence[Array], mirror: Mirror | None, shape: tuple[int, int]) -> list[Pair]:
    """The channels of all terms, given each term's gains as [detector, (constant, per column, per row)]."""
    everyone = np.arange(len(gains[0]))
    if mirror is None:
        channels = [Channel(term, everyone, gain) for term, gain in enumerate(gains)]
        return [channels[index : index + 2] for index in range(0, len(channels), 2)]

    rows = everyone[everyone <= mirror.partner]
    partners = mirror.partner[rows]
    # A detector on the axis is its own partner, and would count twice.
    share = np.where(rows == partners, 0.5, 1.0)[:, None]
    pairs = []
    for term, gain in enumerate(gains):
        flipped = gain[partners] * share
        for axis in mirror.axes:  # g₀ + g·(last − index) = (g₀ + g·last) − g·index
            flipped[:, 0] += flipped[:, 2 - axis] * (shape[axis] - 1)
            flipped[:, 2 - axis] *= -1
        pairs.append([Channel(term, rows, gain[rows] * share), Channel(term, partners, flipped, mirror.axes)])
    return pairs
