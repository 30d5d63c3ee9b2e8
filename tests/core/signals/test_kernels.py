"""The compiled Abel integral against a plain version of it."""

import numpy as np
from scipy import interpolate

from neumann_gui.core.signals._spreading_kernels import integrate_abel

B5 = interpolate.BSpline.basis_element(np.arange(-3, 4), extrapolate=False)


def plain_abel(limit, start, samples, pad):
    """The midpoint rule in α, where r = limit · sin α."""
    first, last = np.arcsin([start / limit, min(1, (start + samples - 1) / limit)])
    angles = first + (last - first) * (np.arange(4000) + 0.5) / 4000
    centres = start + np.arange(-pad, samples + pad)
    splines = np.nan_to_num(B5(limit * np.sin(angles) - centres[:, None]))
    return (last - first) * splines.mean(axis=1)


def test_abel_integral_equals_plain_quadrature(chance):
    start = chance.choice([0, chance.uniform(0, 5)])
    samples, pad = 14, 3
    limits = start + chance.uniform(0.1, samples + 1, 4)
    matrix = np.ones((len(limits), samples + 2 * pad))
    integrate_abel(matrix, limits, -2.0, float(start), samples, pad)
    expected = [1 - 2 * plain_abel(limit, start, samples, pad) for limit in limits]
    np.testing.assert_allclose(matrix, expected, atol=2e-6)
