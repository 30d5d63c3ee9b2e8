"""Delays along straight rays, against the chords of a disc."""

import numpy as np
import pytest
from chords import Tissue

from neumann_gui import core
from neumann_gui.core.medium import delay_sizes, ray_delays

RING = core.Circle(1.0)
GRID = core.Grid(101, 1.0)


def exact_delays(tissue, detectors, x, y):
    starts = (detectors.positions @ (1, 1j))[:, None, None]
    return tissue.chords(starts, x + 1j * y[:, None]) * (1 / tissue.speed - 1)


@pytest.mark.parametrize(
    ("tissue", "map_grid", "grid", "detectors"),
    [
        (Tissue(0.1, -0.2, 0.6, 1.08), core.Grid(201, 1.0), GRID, RING.detectors(24)),
        (Tissue(0.5, 0.3, 0.1, 0.9), core.Grid(41, 0.12, (0.5, 0.3), rows=45), GRID, RING.detectors(24)),
        (Tissue(0.1, 0, 0.6, 1.08), core.Grid(301, 1.0), core.Grid(70, 0.1, (0.6, 0.2), rows=31), RING.detectors(24)),
        (Tissue(0.7, 0.5, 0.8, 0.93), core.Grid(601, 4.0), GRID, RING.detectors(24)),
        (Tissue(0, 1.6, 0.3, 1.1), core.Grid(81, 0.4, (0, 1.6)), GRID, core.Circle(2.5).detectors(24)),
    ],
    ids=["body", "small map", "zoom", "detectors within", "beyond the image"],
)
def test_delays_equal_the_chords_of_a_disc(tissue, map_grid, grid, detectors):
    table = ray_delays(tissue.speed_map(map_grid, 1.0), 1.0, detectors, grid, core.Progress()).table
    _, rows, columns = table.values.shape
    x = grid.x[0] + table.stride * grid.spacing * np.arange(columns)
    y = grid.y[0] + table.stride * grid.spacing * np.arange(rows)
    assert x[-1] > grid.x[-1]
    assert y[-1] > grid.y[-1]
    exact = exact_delays(tissue, detectors, x, y)
    errors = np.abs(table.values - exact) / np.abs(exact).max()
    # A chord grows like a square root where its ray grazes the disc, and the largest errors lie there.
    assert errors.mean() < 0.003
    assert errors.max() < 0.2


def test_a_layer_far_thinner_than_a_pixel_counts_in_full():
    map_grid = core.Grid(2001, 1.0, rows=1001)
    speeds = np.ones(map_grid.shape)
    speeds[[100, 777]] = 0.8
    detectors = core.Circle(0.01, (0, 0.9)).detectors(2)
    grid = core.Grid(11, 0.1, (0, -0.8))
    delays = ray_delays(core.SpeedMap(speeds, map_grid), 1.0, detectors, grid, core.Progress())
    assert delays.table.values == pytest.approx(2 * 0.001 * 0.25, rel=0.02)


def test_sizes_of_the_delays():
    tissue = Tissue(0.1, -0.2, 0.6, 1.08)
    exact = exact_delays(tissue, RING.detectors(50), GRID.x, GRID.y)[:, RING.mask(GRID)]
    largest, typical = delay_sizes(tissue.speed_map(GRID, 1.0), 1.0, RING, GRID)
    assert largest == pytest.approx(1.2 * (1 - 1 / 1.08), rel=0.02)
    assert typical == pytest.approx(np.sqrt(np.mean(exact**2)), rel=0.03)
    assert delay_sizes(core.SpeedMap(np.ones(GRID.shape), GRID), 1.0, RING, GRID) == (0, 0)


def test_a_table_is_kept_for_its_map_and_its_water():
    speed_map = Tissue(0, 0, 0.5, 1.1).speed_map(GRID, 1.0)
    detectors = RING.detectors(8)
    first, again, other = (ray_delays(speed_map, water, detectors, GRID, core.Progress()) for water in (1, 1, 1.1))
    assert again is first
    assert first.greatest == 0 < other.greatest
