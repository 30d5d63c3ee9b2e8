"""Each compiled kernel of the waves against a plain version of it, on small random inputs."""

import numpy as np
from closed_form import error
from scipy import interpolate, special

from neumann_gui.core.waves._element_kernels import add_to_elements, add_to_spectrum
from neumann_gui.core.waves._kernels import bessel_tables, move_by_distance, ramp_kernel
from neumann_gui.core.waves._simulation_kernels import add_plane_waves, wake

B3 = interpolate.BSpline.basis_element(np.arange(-2, 3), extrapolate=False)


def unit_vectors(chance, count):
    angles = chance.uniform(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def plain_ramp(lags):
    """(1/2π) ∫ κ cos(κ · lag) dκ from 0 to π."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    wavenumbers = np.pi * (nodes + 1) / 2
    return np.cos(lags[..., None] * wavenumbers) @ (wavenumbers * weights) / 4


def test_ramp_kernel_equals_its_integral(chance):
    times = np.append(chance.uniform(-1, 10, 5), [0.0, 2.5])
    distances = np.arange(9) + 0.5
    expected = plain_ramp(times[:, None] - distances) + plain_ramp(times[:, None] + distances)
    np.testing.assert_allclose(ramp_kernel(times, 9), expected, atol=1e-9)


def test_bessel_tables_equal_scipys(chance):
    arguments = np.append(chance.uniform(0, 60, 4), [0.0, 1e-3, 700.0])
    orders = np.arange(chance.integers(1, 90))
    expected = [special.jv(orders, arguments[:, None]), special.jvp(orders, arguments[:, None])]
    np.testing.assert_allclose(bessel_tables(arguments, len(orders)), expected, atol=2e-7)


def plain_binning(shape, spans, positions, normals, bins_per_pixel, bins):
    """The whole map as [detector, kind, bin, row, column], where `bins` are distances counted in bins."""
    rows, columns = np.indices(shape)
    is_in_span = (spans[:, :1] <= columns) & (columns < spans[:, 1:])
    matrix = []
    for (x, y), (normal_x, normal_y) in zip(positions, normals, strict=True):
        distances = np.hypot(x - columns, y - rows)
        shares = np.nan_to_num(B3(distances * bins_per_pixel - bins[:, None, None])) * is_in_span
        cosines = (normal_x * (x - columns) + normal_y * (y - rows)) / distances
        matrix.append([shares, shares * cosines])
    return np.array(matrix)


def test_moving_by_distance_equals_a_dense_matrix_both_ways(chance):
    shape = (7, 19)
    spans = np.sort(chance.integers(0, 20, (7, 2)), axis=1)
    positions = chance.uniform(-5, 20, (3, 2))
    normals = unit_vectors(chance, 3)
    matrix = plain_binning(shape, spans, positions, normals, 3.0, np.arange(-2, 105))

    image = chance.normal(size=shape).astype(np.float32)
    bins = np.zeros(matrix.shape[:3], np.float32)
    move_by_distance(image, bins, spans, positions, normals, 3.0, -2.0, False)
    assert error(bins, np.tensordot(matrix, image, 2)) < 2e-5

    bins = chance.normal(size=bins.shape).astype(np.float32)
    image = np.zeros(shape, np.float32)
    move_by_distance(image, bins, spans, positions, normals, 3.0, -2.0, True)
    assert error(image, np.tensordot(bins, matrix, 3)) < 2e-5


def plain_plane_waves(profiles, directions, positions, normals, times):
    entries = np.arange(profiles.shape[2])
    traces = np.zeros((2, len(positions), len(times)))
    for angle, direction in enumerate(directions):
        along = (positions @ direction)[:, None]
        gains = [1, (normals @ direction)[:, None]]
        for kind in range(2):
            for places in (along + times, along - times):
                traces[kind] += gains[kind] * np.interp(places, entries, profiles[kind, angle], period=len(entries))
    return traces


def test_plane_waves_equal_plain_interpolation(chance):
    profiles = chance.normal(size=(2, 4, 90)).astype(np.float32)
    directions = unit_vectors(chance, 4)
    positions = chance.normal(0, 20, (3, 2))
    normals = unit_vectors(chance, 3)
    start = chance.uniform(0, 10)
    phases = int(chance.integers(1, 6))
    traces = np.zeros((2, 3, 25), np.float32)
    add_plane_waves(traces, profiles, directions, positions, normals, np.hypot(*positions.T).max(), start, phases)
    expected = plain_plane_waves(profiles, directions, positions, normals, start + phases * np.arange(25))
    assert error(traces, expected) < 1e-6


def plain_wake(sources, masses, positions, times):
    """The time derivative of the Green's function 1 / 2π√(t² − d²), as [detector, time]."""
    distances = np.linalg.norm(positions[:, None] - sources, axis=2)[:, None]
    times = times[:, None]
    return -times / (2 * np.pi * (times**2 - distances**2) ** 1.5) @ masses


def test_wake_equals_the_greens_function_and_its_difference(chance):
    sources = chance.uniform(-3, 3, (6, 2))
    masses = chance.normal(size=6)
    positions = chance.uniform(-8, 8, (3, 2))
    normals = unit_vectors(chance, 3)
    times = chance.uniform(17, 40, 5)
    pressure, slope = wake(sources[:, 0].copy(), sources[:, 1].copy(), masses, positions, normals, times)
    outer = plain_wake(sources, masses, positions + 1e-4 * normals, times)
    inner = plain_wake(sources, masses, positions - 1e-4 * normals, times)
    assert error(pressure, plain_wake(sources, masses, positions, times)) < 1e-12
    assert error(slope, (outer - inner) / 2e-4) < 1e-6


def test_sums_at_elements_equal_a_dense_matrix_both_ways(chance):
    phases, half_phases, cosines = chance.uniform(0.01, 1, (3, 4, 11))
    rows = [np.cos(phases), np.sin(phases), np.cos(half_phases), np.sin(half_phases), 1 / half_phases, cosines]
    rotations = np.stack(rows, axis=1, dtype=np.float32)
    counts = chance.integers(1, 10, 4)
    j = np.arange(9)[:, None, None]
    # As [j, angle, detector].
    matrix = np.exp(1j * j * phases) * np.sin(j * half_phases) / half_phases * (j < counts[:, None])

    spectrum = chance.normal(size=(4, 18)).astype(np.float32).view(np.complex64)
    sums = np.zeros((9, 2, 11), np.float32)
    add_to_elements(sums, spectrum, counts, rotations)
    waves = matrix * spectrum.T[:, :, None]
    assert error(sums, np.stack([waves.real.sum(1), (waves.imag * cosines).sum(1)], axis=1)) < 1e-5

    sums = chance.normal(size=sums.shape).astype(np.float32)
    spectrum = np.zeros_like(spectrum)
    add_to_spectrum(sums, spectrum, counts, rotations)
    assert error(spectrum, (matrix.conj() * (sums[:, :1] + 1j * sums[:, 1:] * cosines)).sum(2).T) < 1e-5
