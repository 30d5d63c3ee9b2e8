import numpy as np
import pytest
from scipy import ndimage

from neumann_gui.core.focus._kernels import add_sectors


@pytest.mark.parametrize(("sectors", "is_delayed"), [(1, False), (4, False), (4, True)])
def test_sector_images_match_their_plain_twin(sectors, is_delayed):
    random = np.random.default_rng(0)
    x = np.linspace(-20, 20, 13, dtype=np.float32)
    y = np.linspace(-9, 15, 7, dtype=np.float32)
    positions = random.uniform(-40, 40, (6, 2))
    signals = (random.normal(size=(6, 30)) + 1j * random.normal(size=(6, 30))).astype(np.complex64)
    signals[:, [0, -2, -1]] = 0
    weights = random.normal(size=6).astype(np.float32)
    weights[2] = 0
    start = 17.3
    nodes = np.empty((0, 0, 0), np.float32)
    delays = np.zeros(6)
    if is_delayed:
        nodes = random.normal(size=(6, 4, 6)).astype(np.float32)
        delays = [ndimage.map_coordinates(table, np.indices((7, 13)) / 3, order=1) for table in nodes]

    parts = np.ones((sectors, 2, 7, 13), np.float32)
    add_sectors(parts, x, y, signals.view(np.float32), positions, weights, start, nodes, 3)

    expected = np.full((sectors, 7, 13), 1 + 1j)
    for signal, position, weight, delay in zip(signals, positions @ (1, 1j), weights, delays, strict=True):
        ways = position - (x + 1j * y[:, None])
        shares = 1
        if sectors == 4:
            shares = np.maximum(np.cos(np.angle(ways) - np.arange(4)[:, None, None] * np.pi / 2), 0) ** 2
        expected += weight * shares * np.interp(abs(ways) + delay - start, np.arange(30), signal)
    np.testing.assert_allclose(parts[:, 0] + 1j * parts[:, 1], expected, atol=1e-4)
