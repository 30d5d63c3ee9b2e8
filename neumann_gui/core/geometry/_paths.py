"""Paths of straight pieces, as (n, 2) corners: their checks, their inside, and the nearest place on them."""

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array, as_complex

from ._grid import Grid, in_pixels

_EDGES_AT_ONCE = 256


def checked_ring(points: ArrayLike) -> Array:
    """The distinct corners of a closed path that does not cross itself, counter-clockwise and read-only."""
    ring = np.array(checks.real_array("The points", points, (None, 2)), float)
    size = float(np.ptp(ring, axis=0).max()) if len(ring) else 0.0
    if len(ring) > 1 and np.hypot(*(ring[0] - ring[-1])) <= 1e-9 * size:
        ring = ring[:-1]
    if len(ring) < 3:
        raise ValueError(f"A closed curve needs at least 3 points, not {len(ring)}.")
    steps = step_lengths(closed(ring))
    if steps.min() <= 1e-9 * size:
        raise ValueError(f"Point {np.argmin(steps) + 1} and the next one coincide.")
    if crossing := first_crossing(closed(ring)):
        raise ValueError(
            f"The curve crosses itself: the piece after point {crossing[0] + 1} meets the piece after point "
            f"{crossing[1] + 1}. Give the points in order."
        )
    if abs(area := signed_area(ring)) <= 1e-9 * size**2:
        raise ValueError("The points enclose no area: they lie on a line.")
    ring = ring if area > 0 else ring[::-1].copy()
    ring.flags.writeable = False
    return ring


def closed(ring: Array) -> Array:
    return np.vstack([ring, ring[:1]])


def step_lengths(path: Array) -> Array:
    return np.asarray(np.hypot(*np.diff(path, axis=0).T))


def turns(path: Array) -> Array:
    """The angle through which the path turns left at each inner corner."""
    steps = np.diff(as_complex(path))
    return np.asarray(np.angle(steps[1:] * steps[:-1].conj()))


def signed_area(ring: Array) -> float:
    here = as_complex(ring - ring.mean(0))
    return float((here.conj() * np.roll(here, -1)).imag.sum() / 2)


def first_crossing(path: Array) -> tuple[int, int] | None:
    """Two pieces that cross or touch, other than neighbours."""
    places = as_complex(path - path.mean(0))
    starts, steps, count = places[:-1], np.diff(places), len(path) - 1
    is_ring = abs(places[0] - places[-1]) <= 1e-9 * abs(steps).sum()
    for part in parallel.chunks(count, _EDGES_AT_ONCE):
        own, offsets = steps[part, None], starts - starts[part, None]
        # Each piece meets the other's line at the share `here / slant` or `there / slant` of its length.
        slant = (own.conj() * steps).imag
        here, there = ((offsets.conj() * step).imag * np.sign(slant) for step in (steps, own))
        apart = np.arange(count) - np.arange(count)[part, None]
        meets = (np.minimum(here, there) >= 0) & (np.maximum(here, there) <= abs(slant))
        meets &= (abs(slant) > 1e-9 * abs(own * steps)) & (apart > 1) & (apart < count - is_ring)
        if meets.any():
            first, second = np.argwhere(meets)[0]
            return part.start + int(first), int(second)
    return None


def winds_round(path: Array, grid: Grid) -> Array:
    """True at the pixels that a closed path goes round counter-clockwise, and not at those on it."""
    corners = in_pixels(path, grid)
    nudge = np.array([1e-6, 0.7e-6])
    return np.asarray((_windings(corners + nudge, grid.shape) > 0) & (_windings(corners - nudge, grid.shape) > 0))


def _windings(corners: Array, shape: tuple[int, int]) -> Array:
    """Each piece that crosses a row changes the count of all pixels to its right."""
    (x, y), (dx, dy) = corners[:-1].T, np.diff(corners, axis=0).T
    rows = np.ceil(corners[:, 1].clip(0, shape[0])).astype(int)
    first, counts = np.minimum(rows[:-1], rows[1:]), np.abs(np.diff(rows))
    piece = np.repeat(np.arange(len(x)), counts)
    row = first[piece] + np.arange(len(piece)) - np.repeat(np.cumsum(counts) - counts, counts)
    column = np.ceil((x[piece] + (row - y[piece]) / dy[piece] * dx[piece]).clip(0, shape[1])).astype(int)
    changes = np.zeros((shape[0], shape[1] + 1), np.int16)
    np.add.at(changes, (row, column), np.where(dy[piece] < 0, 1, -1))
    return changes.cumsum(1, dtype=np.int16)[:, :-1]


def nearest_on(path: Array, points: Array) -> tuple[Array, Array]:
    """For each point, the place on the path that is nearest, as a fractional index of its corners, and the distance."""
    corners, places = as_complex(path), as_complex(points)
    steps = np.diff(corners)
    indices, distances = np.empty(len(places)), np.empty(len(places))
    for part in parallel.chunks(len(places), max(1, 2**18 // len(steps))):
        offsets = places[part, None] - corners[:-1]
        shares = ((offsets * steps.conj()).real / np.maximum(abs(steps) ** 2, 1e-300)).clip(0, 1)
        gaps = abs(offsets - shares * steps)
        best = np.arange(len(gaps)), gaps.argmin(1)
        indices[part], distances[part] = best[1] + shares[best], gaps[best]
    return indices, distances
