"""The three sums of delay-and-sum, against NumPy's interpolation."""

import numpy as np

from neumann_gui._shared.arrays import as_complex, as_points
from neumann_gui.core.methods.delay_and_sum._kernels import delay_and_sum


def test_sums_equal_plain_ones(chance):
    x, y = np.linspace(-20, 20, 13), np.linspace(-15, 15, 9)
    values = chance.normal(size=(7, 25))
    positions = chance.uniform(-20, 20, (7, 2))
    normals = np.exp(1j * chance.uniform(0, 2 * np.pi, 7))
    weights = chance.uniform(0.5, 2, 7)
    start = chance.uniform(0, 8)
    acceptance = chance.uniform(0.5, 3)

    expected = np.zeros((3, len(y), len(x)))
    for trace, position, normal, weight in zip(values, as_complex(positions), normals, weights, strict=True):
        to_detector = position - (x + 1j * y[:, None])
        samples = np.interp(abs(to_detector), start + np.arange(len(trace)), trace, left=0, right=0)
        accepted = np.where(abs(np.angle(to_detector / normal)) <= acceptance, weight, 0)
        expected += [accepted, accepted * samples, accepted * samples**2]
    sums = delay_and_sum(x, y, values, positions, as_points(normals), weights, start, np.cos(acceptance))
    np.testing.assert_allclose(sums, expected, atol=1e-12)
