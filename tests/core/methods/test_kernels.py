"""Each tuned kernel against a plain version of it, on random geometries."""

import numpy as np
import pytest
from closed_form import error
from scipy import integrate, interpolate, ndimage

from neumann_gui import core
from neumann_gui.core.methods.backprojection import Term, backproject
from neumann_gui.core.methods.backprojection._filters import time_filter
from neumann_gui.core.methods.backprojection._summation_kernels import LANES, PHASES, TAPS, sum_over_detectors, unpack
from neumann_gui.core.methods.formulas._error_operator_kernels import add_rotated


def random_geometry(chance):
    """Every other one is symmetric in some way, which the back-projection makes use of."""
    is_symmetric = chance.random() < 0.6
    center = tuple(chance.normal(0, 0.1, 2))
    grid = core.Grid(int(chance.integers(20, 50)), chance.uniform(0.6, 1.1), center if is_symmetric else (0, 0))
    angle, start = chance.choice([0, np.pi / 2, 0.3], 2) if is_symmetric else chance.uniform(0, 6, 2)
    boundary = core.Ellipse((1.0, chance.uniform(0.6, 1.0)), angle, center)
    detectors = boundary.detectors(int(chance.integers(5, 150)), start)
    speed = chance.uniform(0.5, 2)
    return grid, core.Acquisition(detectors, grid.spacing * chance.uniform(0.4, 1.5) / speed, 200, speed)


def plain_back_projection(tables, radii, grid, detectors, universal):
    x, y = np.meshgrid(grid.x, grid.y)
    image = 0
    for table, (u, v), (p, q), weight in zip(
        tables, detectors.positions, detectors.normals, detectors.weights, strict=True
    ):
        gain = p * (x - u) + q * (y - v) if universal else 1
        image = image + weight / np.pi * gain * np.interp(np.hypot(x - u, y - v), radii, table)
    return image * detectors.boundary.mask(grid)


def plain_paper_scheme(values, grid, acquisition, universal):
    times = acquisition.times * acquisition.sound_speed
    if universal:
        values = np.gradient(values / np.where(times > 0, times, np.inf), times, axis=1)
    weights = np.diff(np.sqrt(np.maximum(times[:, None] ** 2 - times**2, 0)), axis=0)
    return plain_back_projection(values[:, 1:] / times[1:] @ weights, times, grid, acquisition.detectors, universal)


def test_papers_scheme_equals_its_plain_version(chance):
    grid, acquisition = random_geometry(chance)
    sets = [core.Measurement(chance.normal(size=(len(acquisition.detectors), 200)), acquisition) for _ in range(3)]
    terms = [Term(data, universal, "paper") for data, universal in zip(sets, (False, True, True), strict=True)]
    for term, image in backproject(terms, grid, core.Progress()).items():
        assert error(image, plain_paper_scheme(term.data.values, grid, acquisition, term.universal)) < 1e-4


def plain_sum(tables, taps, gains, positions, shape, entries_per_pixel, first_entry, delays):
    rows, columns = np.indices(shape)
    image = np.zeros(shape)
    for table, gain, (x, y), delay in zip(tables, gains, positions, delays, strict=True):
        fine = (np.lib.stride_tricks.sliding_window_view(table, TAPS) @ taps).ravel()
        places = np.maximum(np.hypot(columns - x, rows - y) * entries_per_pixel + delay, 0) - first_entry
        image += (gain[0] + gain[1] * columns + gain[2] * rows) * np.interp(places, np.arange(len(fine)), fine)
    return image


@pytest.mark.parametrize("is_delayed", [False, True])
def test_sum_over_detectors_equals_plain_interpolation(chance, is_delayed):
    rows, columns = chance.integers(5, 20, 2).tolist()
    pairs = 4  # Three are summed together, and one alone.
    tables = chance.normal(size=(pairs, 2, 3, 50)).astype(np.float32)
    taps = chance.normal(size=(TAPS, PHASES)).astype(np.float32)
    gains = chance.normal(size=(3, pairs, 2, 3))
    positions = chance.uniform(-5, 25, (3, 2))
    spans = np.tile([0, rows], (-(-columns // LANES), 1))
    delays = np.zeros(3)
    delay_table = ()
    if is_delayed:
        stride = int(chance.integers(1, 12))
        nodes = chance.uniform(-9, 9, (3, (rows - 1) // stride + 2, (columns - 1) // stride + 2)).astype(np.float32)
        delays = [ndimage.map_coordinates(table, np.indices((rows, columns)) / stride, order=1) for table in nodes]
        delay_table = (nodes, stride)
    sums = sum_over_detectors(
        tables, np.repeat(taps, 2, axis=1), gains, positions, spans, rows, 2.5, -1.5, *delay_table
    )
    for pair, channel in np.ndindex(pairs, 2):
        flip_rows, flip_columns = (chance.random(2) < 0.5).tolist()
        image = np.zeros((rows, columns))
        unpack(image, sums, pair, channel, flip_rows, flip_columns)
        expected = plain_sum(
            tables[pair, channel], taps, gains[:, pair, channel], positions, image.shape, 2.5, -1.5, delays
        )
        if flip_rows:
            expected = expected[::-1]
        if flip_columns:
            expected = expected[:, ::-1]
        assert error(image, expected) < 3e-5


def plain_finite_time_filter(signal, start, end, radius):
    def integrand(time):
        root, rest = np.sqrt(abs(time**2 - radius**2)), np.sqrt(end**2 - time**2)
        kernel = np.arctan2(rest, root) if time > radius else -np.arctanh(root / rest)
        return 2 / np.pi * signal(time) * kernel / root

    return sum(integrate.quad(integrand, *span, limit=400)[0] for span in ((start, radius), (radius, end)))


def test_finite_time_filter_equals_plain_quadrature(chance):
    start, samples = chance.choice([0, chance.uniform(0, 20)]), int(chance.integers(90, 140))
    times = start + np.arange(samples)
    values = ndimage.gaussian_filter1d(chance.normal(size=samples), 1.5) * np.sin(np.linspace(0, np.pi, samples)) ** 4
    # True traces have no circular mean at the end of the recording, and the filter relies on that.
    bump, end = np.sin(np.linspace(0, np.pi, samples)) ** 4, times[-1]
    weights = 1 / np.sqrt(np.maximum(end**2 - times**2, 1))
    values -= bump * (values @ weights) / (bump @ weights)
    signal = interpolate.make_interp_spline(times, values, k=5)
    filters = time_filter("finite-time", start, samples, 0, end, core.Progress())
    table = filters.plain.apply(values[None].astype(np.float32))[0]
    radii = filters.first_radius + filters.radius_step * np.arange(len(table))
    for index in chance.choice(np.flatnonzero((radii > start + 1) & (radii < end - 3)), 4):
        assert table[index] == pytest.approx(plain_finite_time_filter(signal, start, end, radii[index]), abs=2e-6)


def test_rotation_equals_bilinear_sampling(chance):
    source, target = chance.normal(size=(17, 23)).astype(np.float32), np.zeros((20, 19), np.float32)
    x, y, along_x, along_y = chance.normal([4, 4, 0.7, 0], [3, 3, 0.3, 0.5])
    add_rotated(target, source, x, y, along_x, along_y)
    i, j = np.indices(target.shape)
    expected = ndimage.map_coordinates(source, [y + j * along_y + i * along_x, x + j * along_x - i * along_y], order=1)
    np.testing.assert_allclose(target, expected, atol=1e-5)
