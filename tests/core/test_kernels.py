"""Each tuned kernel against a plain version of it, on random geometries."""

import numpy as np
import pytest
from closed_form import error
from matplotlib.path import Path as Polygon
from scipy import integrate, interpolate, ndimage
from skimage.metrics import structural_similarity
from skimage.restoration import denoise_tv_chambolle

from neumann_gui import core
from neumann_gui.core._canvas import Canvas
from neumann_gui.core._denoising import denoise
from neumann_gui.core._filters import time_filter
from neumann_gui.core._kernels.lattices import add_rotated
from neumann_gui.core._reconstruction import Request, reconstruct_all
from neumann_gui.core._wavefield import wave_field


@pytest.fixture(params=range(8))
def chance(request):
    return np.random.default_rng(request.param)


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
    requests = [Request(data, formula, "paper") for data, formula in zip(sets, ("neumann", "ubp", "ubp"), strict=True)]
    for request, image in zip(requests, reconstruct_all(requests, grid, core.Progress()), strict=True):
        assert error(image, plain_paper_scheme(request.data.values, grid, acquisition, request.formula == "ubp")) < 1e-4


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


def plain_traces(image, grid, acquisition, central):
    """û(κ, t) = f̂(κ) cos(|κ|t) on a padded grid, summed directly at each detector."""
    size = 8 * grid.size
    spectrum = np.fft.fft2(image, (size, size)) / size**2
    axis = 2 * np.pi * np.fft.fftfreq(size, grid.spacing)
    slope = np.sin(axis * grid.spacing) / grid.spacing if central else axis
    waves = np.cos(np.hypot(axis, axis[:, None]).reshape(-1, 1) * acquisition.times * acquisition.sound_speed)
    dirichlet, neumann = [], []
    for (x, y), (p, q) in zip(acquisition.detectors.positions, acquisition.detectors.normals, strict=True):
        here = spectrum * np.exp(1j * (axis * (x - grid.x[0]) + axis[:, None] * (y - grid.y[0])))
        dirichlet.append(here.real.ravel() @ waves)
        neumann.append((1j * here * (p * slope + q * slope[:, None])).real.ravel() @ waves)
    return np.array(dirichlet), np.array(neumann)


def random_smooth_image(chance, size):
    return ndimage.gaussian_filter(np.pad(chance.normal(size=(size - 16, size - 16)), 8), 1.6, truncate=5)


@pytest.mark.parametrize("derivative", ["exact", "central"])
def test_simulation_equals_propagation_on_a_padded_grid(chance, derivative):
    grid = core.Grid(int(chance.integers(24, 32)), 1.0, tuple(chance.normal(0, 0.1, 2)))
    detectors = core.Ellipse((1.2, chance.uniform(0.9, 1.4)), chance.uniform(0, 3)).detectors(5, chance.uniform(0, 6))
    step = chance.uniform(0.05, 0.2)
    acquisition = core.Acquisition(detectors, step, int(7 / step), 1.0, chance.uniform(0, 0.5))
    image = random_smooth_image(chance, grid.size)
    traces = core.simulate(image, grid, acquisition, derivative=derivative)
    dirichlet, neumann = plain_traces(image, grid, acquisition, derivative == "central")
    assert error(traces.dirichlet, dirichlet) < 3e-4
    assert error(traces.neumann, neumann) < 6e-4


def test_wave_field_agrees_with_the_traces():
    grid = core.Grid(41, 1.0)
    image = random_smooth_image(np.random.default_rng(0), 41)
    acquisition = core.Acquisition(core.Circle(1.0).detectors(4), 0.1, 25)
    frames = wave_field(image, grid, acquisition.times, core.Progress())
    assert (
        error(frames[:, [20, 40, 20, 0], [40, 20, 0, 20]].T, core.simulate(image, grid, acquisition).dirichlet) < 1e-3
    )


def test_rotation_equals_bilinear_sampling(chance):
    source, target = chance.normal(size=(17, 23)).astype(np.float32), np.zeros((20, 19), np.float32)
    x, y, along_x, along_y = chance.normal([4, 4, 0.7, 0], [3, 3, 0.3, 0.5])
    add_rotated(target, source, x, y, along_x, along_y)
    i, j = np.indices(target.shape)
    expected = ndimage.map_coordinates(source, [y + j * along_y + i * along_x, x + j * along_x - i * along_y], order=1)
    np.testing.assert_allclose(target, expected, atol=1e-5)


def test_painting_equals_counting_points(chance):
    grid = core.Grid(21, 1.0)
    fine = np.stack(np.meshgrid(*[(np.arange(21 * 16) + 0.5) / 160 - 1.05] * 2), axis=-1)

    def share(is_inside):
        return is_inside.reshape(21, 16, 21, 16).mean((1, 3))

    corners = chance.uniform(-1.3, 1.3, (3, 2))
    canvas = Canvas(grid, (0, 0), 1)
    canvas.fill(corners, 1)
    np.testing.assert_allclose(canvas.image, share(Polygon(corners).contains_points(fine.reshape(-1, 2))), atol=0.09)

    canvas, (start, end) = Canvas(grid, (0, 0), 1), corners[:2]
    canvas.stroke([start, end], 0.3, 1)
    along = np.clip((fine - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)[..., None]
    np.testing.assert_allclose(
        canvas.image, share(np.linalg.norm(fine - start - along * (end - start), axis=-1) < 0.3), atol=0.08
    )


def test_metrics_equal_plain_ones(chance):
    truth = ndimage.gaussian_filter(chance.normal(size=chance.integers(12, 40, 2)), 1) * 1e3
    image, inside = truth + chance.normal(0, 50, truth.shape), chance.random(truth.shape) < 0.7
    span, difference = np.ptp(truth[inside]), (image - truth)[inside]
    metrics = core.compare(image, truth, inside)
    assert metrics.relative_l2 == pytest.approx(error(image[inside], truth[inside]))
    assert metrics.max_error == pytest.approx(np.abs(difference).max())
    assert metrics.psnr == pytest.approx(20 * np.log10(span / np.sqrt(np.mean(difference**2))))
    assert metrics.ssim == pytest.approx(
        structural_similarity(truth, image, data_range=span, full=True)[1][inside].mean()
    )


def test_total_variation_equals_chambolles_method(chance):
    noisy = np.kron(chance.random((4, 4)), np.ones((8, 8))) + chance.normal(0, 0.1, (32, 32))
    expected = denoise_tv_chambolle(noisy, 0.12, eps=1e-9, max_num_iter=1500)
    assert error(denoise(noisy, 0.12, False, core.Progress()), expected) < 4e-3
