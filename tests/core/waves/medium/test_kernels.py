"""Each compiled kernel of the medium against a plain version of it, on small random inputs."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import ndimage

from neumann_gui.core.waves.medium._kernels import (
    BAND,
    CELL,
    RADIUS,
    TAPS,
    Medium,
    Points,
    Steps,
    advance,
    distances_to_spans,
    new_counters,
)

SHAPE = (4 * BAND, 5 * CELL)
WINDOW = np.s_[25:70, 18:50]


def singles(chance, *shape):
    return chance.uniform(-1, 1, shape).astype(np.float32)


def plain_steps(fields, medium, points, start, direction, strengths):
    """The fields after the steps, with what the steps read at the points, and their snapshots."""
    fields = fields.astype(float)
    stencil = np.concatenate([medium.stencil[:0:-1], medium.stencil])
    first, last = (np.kron(terms, np.ones((CELL, CELL))) for terms in (medium.first_terms, medium.last_terms))
    readers = np.zeros((len(points.rows), 2, *SHAPE))
    for reader, row, column, (value_x, value_y, slope_x, slope_y) in zip(readers, *points, strict=True):
        reader[0, row : row + TAPS, column : column + TAPS] = np.outer(value_y, value_x)
        reader[1, row : row + TAPS, column : column + TAPS] = np.outer(value_y, slope_x) + np.outer(slope_y, value_x)

    readings, snapshots = [], []
    for step, sources in enumerate(strengths):
        term = start + (step + 1) * direction
        now, other = fields[(term + 1) % 2], fields[term % 2]
        readings.append(np.tensordot(readers, now))
        snapshots.append(now[WINDOW].copy())
        laplacian = ndimage.convolve1d(now, stencil, 0) + ndimage.convolve1d(now, stencil, 1)
        stepped = 2 * now + medium.gains * laplacian - other
        other[(first - 2 <= term) & (term <= last + 2)] = 0
        np.copyto(other, stepped, where=(first <= term) & (term <= last))
        if direction < 0:
            other += medium.gains * np.tensordot(sources, readers)
    return fields, readings, snapshots


@pytest.mark.parametrize(("direction", "threads"), [(1, 1), (-1, 1), (1, 3), (-1, 3)])
def test_advance_equals_plain_steps(chance, direction, threads):
    cells = (SHAPE[0] // CELL - 2, SHAPE[1] // CELL - 2)
    first = np.pad(chance.integers(-8, 3, cells, np.int32), 1, constant_values=1000)
    last = np.pad(chance.integers(0, 10, cells, np.int32), 1, constant_values=-1000)
    medium = Medium(singles(chance, *SHAPE), singles(chance, RADIUS + 1) / 10, first, last)
    rows, columns = (chance.integers(CELL, length - CELL - TAPS + 1, 7) for length in SHAPE)
    points = Points(np.sort(rows), columns, singles(chance, 7, 4, TAPS) / 4)
    fields = singles(chance, 2, *SHAPE)
    at_points = singles(chance, 6, 7, 2)
    start = 1 - 2 * direction
    expected_fields, readings, snapshots = plain_steps(fields, medium, points, start, direction, at_points)

    steps = Steps(start, direction, at_points, np.zeros((6, 45, 32), np.float32), 25, 18)
    counters = new_counters(SHAPE[0])
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda _: advance(fields, medium, points, steps, counters), range(threads)))
    np.testing.assert_allclose(fields, expected_fields, atol=1e-5 * np.abs(expected_fields).max())
    np.testing.assert_allclose(steps.snapshots, snapshots, atol=1e-5 * np.abs(snapshots).max())
    if direction > 0:
        np.testing.assert_allclose(at_points, readings, atol=1e-5 * np.abs(readings).max())


def test_distances_to_spans_equal_those_to_their_nearest_points(chance):
    x, y, lefts, heights = (singles(chance, count) for count in (19, 5, 6, 6))
    rights = lefts + np.abs(singles(chance, 6))
    nearest_x = x[:, None].clip(lefts, rights)
    expected = np.hypot(x[:, None] - nearest_x, y[:, None, None] - heights).min(axis=2)
    np.testing.assert_allclose(distances_to_spans(x, y, lefts, rights, heights), expected, atol=1e-6)
