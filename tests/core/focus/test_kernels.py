import numpy as np

from neumann_gui.core.focus._kernels import add_sectors


def test_sector_images_match_their_plain_twin():
    random = np.random.default_rng(0)
    x = np.linspace(-20, 20, 13, dtype=np.float32)
    y = np.linspace(-9, 15, 7, dtype=np.float32)
    positions = random.uniform(-40, 40, (6, 2))
    signals = (random.normal(size=(6, 30)) + 1j * random.normal(size=(6, 30))).astype(np.complex64)
    signals[:, [0, -2, -1]] = 0
    shares = random.normal(size=(6, 4)).astype(np.float32)
    shares[2] = 0
    shares[3, 1] = 0
    start = 17.3

    images = np.ones((4, 7, 13), np.complex64)
    add_sectors(images.view(np.float32), x, y, signals.view(np.float32), positions, shares, start)

    expected = np.ones(images.shape, complex)
    for signal, (detector_x, detector_y), share in zip(signals, positions, shares, strict=True):
        distances = np.hypot(x - detector_x, y[:, None] - detector_y)
        expected += share[:, None, None] * np.interp(distances - start, np.arange(30), signal)
    np.testing.assert_allclose(images, expected, atol=1e-4)
