"""Painting, metrics and denoising, each against a plain version of it."""

import numpy as np
import pytest
from closed_form import error
from matplotlib.path import Path as Polygon
from scipy import ndimage
from skimage.metrics import structural_similarity
from skimage.restoration import denoise_tv_chambolle

from neumann_gui import core
from neumann_gui.core.images import Denoiser, Painter
from neumann_gui.core.images._denoising_kernels import ascend, primal


def test_painting_equals_counting_points(chance):
    grid = core.Grid(21, 1.0)
    fine = np.stack(np.meshgrid(*[(np.arange(21 * 16) + 0.5) / 160 - 1.05] * 2), axis=-1)

    def share(is_inside):
        return is_inside.reshape(21, 16, 21, 16).mean((1, 3))

    corners = chance.uniform(-1.3, 1.3, (3, 2))
    painter = Painter(grid, (0, 0), 1)
    painter.fill(corners, 1)
    np.testing.assert_allclose(painter.image, share(Polygon(corners).contains_points(fine.reshape(-1, 2))), atol=0.09)

    painter, (start, end) = Painter(grid, (0, 0), 1), corners[:2]
    painter.stroke([start, end], 0.3, 1)
    along = np.clip((fine - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)[..., None]
    np.testing.assert_allclose(
        painter.image, share(np.linalg.norm(fine - start - along * (end - start), axis=-1) < 0.3), atol=0.08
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
    assert error(Denoiser(noisy.shape, False)(noisy, 0.12, 60, core.Progress()), expected) < 4e-3


def test_steps_of_denoising_equal_plain_ones(chance):
    noisy = chance.normal(size=(9, 14)).astype(np.float32)
    field = np.pad(chance.uniform(-1, 1, (2, 9, 14)), ((0, 0), (1, 0), (1, 0))).astype(np.float32)
    image = np.empty_like(noisy)
    primal(image, noisy, field, -0.5)
    divergence = np.diff(field[0, :, 1:], axis=0) + np.diff(field[1, 1:], axis=1)
    np.testing.assert_allclose(image, np.maximum(noisy + divergence, -0.5), atol=1e-6)

    ahead = 0.9 * field
    gradient = np.array([np.diff(image, axis=0, append=image[-1:]), np.diff(image, axis=1, append=image[:, -1:])])
    stepped = ahead[:, 1:, 1:] + gradient / 8
    projected = stepped / np.maximum(1, np.hypot(*stepped))
    extrapolated = projected + 0.4 * (projected - field[:, 1:, 1:])
    ascend(image, field, ahead, 0.4)
    np.testing.assert_allclose(field[:, 1:, 1:], projected, atol=1e-6)
    np.testing.assert_allclose(ahead[:, 1:, 1:], extrapolated, atol=1e-6)
