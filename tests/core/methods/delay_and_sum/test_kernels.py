"""The three sums of delay-and-sum, against NumPy's interpolation."""

import numpy as np
import pytest
from scipy import ndimage

from neumann_gui._shared.arrays import as_complex, as_points
from neumann_gui.core.methods.delay_and_sum._kernels import delay_and_sum


@pytest.mark.parametrize("is_delayed", [False, True])
def test_sums_equal_plain_ones(chance, is_delayed):
    x, y = np.linspace(-20, 20, 13), np.linspace(-15, 15, 9)
    values = chance.normal(size=(7, 25))
    positions = chance.uniform(-20, 20, (7, 2))
    normals = np.exp(1j * chance.uniform(0, 2 * np.pi, 7))
    weights = chance.uniform(0.5, 2, 7)
    start = chance.uniform(0, 8)
    acceptance = chance.uniform(0.5, 3)
    nodes = chance.normal(size=(7, 5, 6)) if is_delayed else None
    delays = np.zeros(7)
    if is_delayed:  # The nodes lie 3 pixels apart, and the first row is row 2.
        delays = [ndimage.map_coordinates(table, np.mgrid[2:11, :13] / 3, order=1, mode="nearest") for table in nodes]

    expected = np.zeros((3, len(y), len(x)))
    for trace, position, normal, weight, delay in zip(
        values, as_complex(positions), normals, weights, delays, strict=True
    ):
        to_detector = position - (x + 1j * y[:, None])
        samples = np.interp(abs(to_detector) + delay, start + np.arange(len(trace)), trace, left=0, right=0)
        accepted = np.where(abs(np.angle(to_detector / normal)) <= acceptance, weight, 0)
        expected += [accepted, accepted * samples, accepted * samples**2]
    sums = delay_and_sum(x, y, values, positions, as_points(normals), weights, start, np.cos(acceptance), nodes, 3, 2)
    np.testing.assert_allclose(sums, expected, atol=1e-12)
