"""Paths of straight pieces, as (n, 2) corners: their checks, their inside, and the nearest place on them.

Piece i runs from corner i to corner i + 1. A ring is the corners of a closed path, without the first one repeated.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, as_complex

from ._grid import Grid, in_pixels

# These two bound the size of the tables that compare each piece with all others, and with each point.
_PIECES_AT_ONCE = 256
_PAIRS_AT_ONCE = 2**18
# A length, an area or a sine counts as zero below this share of its natural size.
_NEGLIGIBLE = 1e-9


class Crossing(NamedTuple):
    """The indices of two pieces of a path that meet."""

    first_piece: int
    second_piece: int


class NearestPlaces(NamedTuple):
    """For each of some points, the nearest place on a path, as a fractional index of its corners, and its distance."""

    indices: Array
    distances: Array


def checked_ring(points: ArrayLike) -> Array:
    """The distinct corners of a closed path that does not cross itself, counter-clockwise and read-only."""
    ring = np.array(checks.real_array("The points", points, (None, 2)), float)
    size = float(np.ptp(ring, axis=0).max()) if len(ring) > 0 else 0.0
    repeats_first_point = len(ring) > 1 and math.dist(ring[0], ring[-1]) <= _NEGLIGIBLE * size
    if repeats_first_point:
        ring = ring[:-1]
    if len(ring) < 3:
        raise ValueError(f"A closed curve needs at least 3 points, not {len(ring)}.")
    steps = step_lengths(closed(ring))
    if steps.min() <= _NEGLIGIBLE * size:
        raise ValueError(f"Point {np.argmin(steps) + 1} and the next one coincide.")
    crossing = first_crossing(closed(ring))
    if crossing is not None:
        raise ValueError(
            f"The curve crosses itself: the piece after point {crossing.first_piece + 1} meets the piece after point "
            f"{crossing.second_piece + 1}. Give the points in order."
        )
    area = signed_area(ring)
    if abs(area) <= _NEGLIGIBLE * size**2:
        raise ValueError("The points enclose no area: they lie on a line.")
    if area < 0:
        ring = ring[::-1].copy()
    ring.flags.writeable = False
    return ring


def closed(ring: Array) -> Array:
    """The path that goes round the ring and back to its first corner."""
    return np.vstack([ring, ring[:1]])


def sorted_by_angle(points: Array) -> Array:
    """The points in counter-clockwise order about their mean."""
    angles = np.angle(as_complex(points - points.mean(0)))
    return np.asarray(points[np.argsort(angles)])


def thinned(path: Array, most: int) -> Array:
    """Every n-th corner, so that at most `most` remain."""
    return path[:: math.ceil(len(path) / most)]


def step_lengths(path: Array) -> Array:
    """The length of each piece."""
    return np.asarray(np.hypot(*np.diff(path, axis=0).T))


def cumulative_lengths(path: Array) -> Array:
    """The length of the path from its start to each corner."""
    return np.concatenate([[0.0], np.cumsum(step_lengths(path))])


def turning_angles(path: Array) -> Array:
    """The angle through which the path turns left at each inner corner."""
    steps = np.diff(as_complex(path))
    return np.asarray(np.angle(steps[1:] * steps[:-1].conj()))


def signed_area(ring: Array) -> float:
    """The enclosed area, which is negative if the ring runs clockwise."""
    corners = as_complex(ring - ring.mean(0))
    return float(_cross(corners, np.roll(corners, -1)).sum() / 2)


def _cross(first: Array, second: Array) -> Array:
    """The cross product of plane vectors that are given as complex numbers."""
    return np.asarray((first.conj() * second).imag)


def first_crossing(path: Array) -> Crossing | None:
    """The first two pieces that cross or touch, other than neighbours, or None."""
    corners = as_complex(path - path.mean(0))
    starts = corners[:-1]
    steps = np.diff(corners)
    pieces = np.arange(len(steps))
    # On a closed path, the last piece is a neighbour of the first.
    is_closed = abs(corners[0] - corners[-1]) <= _NEGLIGIBLE * abs(steps).sum()
    farthest_apart = len(steps) - 2 if is_closed else len(steps) - 1
    for block in parallel.chunks(len(steps), _PIECES_AT_ONCE):
        # The tables are [piece of this block, any piece].
        block_steps = steps[block, None]
        offsets = starts - starts[block, None]
        determinant = _cross(block_steps, steps)
        # Divided by |determinant|, these are the shares of the two pieces' lengths at which their lines meet.
        along_first = _cross(offsets, steps) * np.sign(determinant)
        along_second = _cross(offsets, block_steps) * np.sign(determinant)
        after_both_starts = np.minimum(along_first, along_second) >= 0
        before_both_ends = np.maximum(along_first, along_second) <= abs(determinant)
        not_parallel = abs(determinant) > _NEGLIGIBLE * abs(block_steps * steps)
        apart = pieces - pieces[block, None]
        not_neighbours = (apart > 1) & (apart <= farthest_apart)
        meets = after_both_starts & before_both_ends & not_parallel & not_neighbours
        if meets.any():
            first, second = np.argwhere(meets)[0]
            return Crossing(block.start + int(first), int(second))
    return None


def winds_round(path: Array, grid: Grid) -> Array:
    """True at the pixels that a closed path goes round counter-clockwise, and not at those on it."""
    corners = in_pixels(path, grid)
    # A pixel on the path falls outside it when the path moves a little one way or the other.
    nudge = np.array([1e-6, 0.7e-6])
    return np.asarray((_windings(corners + nudge, grid.shape) > 0) & (_windings(corners - nudge, grid.shape) > 0))


def _windings(corners: Array, shape: tuple[int, int]) -> Array:
    """How often a closed path, given in pixels, winds counter-clockwise round each pixel.

    Each piece that crosses a row changes the count of all pixels to its right.
    """
    height, width = shape
    x, y = corners[:-1].T
    dx, dy = np.diff(corners, axis=0).T
    row_above_corner = np.ceil(corners[:, 1].clip(0, height)).astype(int)
    lowest_row = np.minimum(row_above_corner[:-1], row_above_corner[1:])
    rows_crossed = np.abs(np.diff(row_above_corner))
    earlier_crossings = np.cumsum(rows_crossed) - rows_crossed

    # These have one entry for each crossing of a row by a piece.
    piece = np.repeat(np.arange(len(x)), rows_crossed)
    row = lowest_row[piece] + np.arange(len(piece)) - earlier_crossings[piece]
    crossing_x = x[piece] + (row - y[piece]) / dy[piece] * dx[piece]
    column = np.ceil(crossing_x.clip(0, width)).astype(int)

    changes = np.zeros((height, width + 1), np.int16)
    np.add.at(changes, (row, column), np.where(dy[piece] < 0, 1, -1))
    return changes.cumsum(1, dtype=np.int16)[:, :-1]


def nearest_on(path: Array, points: Array) -> NearestPlaces:
    """The places on the path that are nearest to (n, 2) points."""
    corners = as_complex(path)
    targets = as_complex(points)
    steps = np.diff(corners)
    squared_lengths = np.maximum(abs(steps) ** 2, 1e-300)  # A piece may have no length.
    nearest = NearestPlaces(indices=np.empty(len(targets)), distances=np.empty(len(targets)))
    for block in parallel.chunks(len(targets), max(1, _PAIRS_AT_ONCE // len(steps))):
        # The tables are [point of this block, piece].
        offsets = targets[block, None] - corners[:-1]
        shares = ((offsets * steps.conj()).real / squared_lengths).clip(0, 1)
        distances = abs(offsets - shares * steps)
        point = np.arange(len(distances))
        piece = distances.argmin(1)
        nearest.indices[block] = piece + shares[point, piece]
        nearest.distances[block] = distances[point, piece]
    return nearest
