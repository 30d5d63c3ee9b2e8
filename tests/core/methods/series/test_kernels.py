"""The series' filters, from their recurrence, against SciPy's Hankel functions of each order."""

import numpy as np
from scipy import special

from neumann_gui.core.methods.series._kernels import fill_filters


def test_filters_equal_their_formula(chance):
    radius = chance.uniform(10, 40)
    a, b = chance.normal(size=2)
    frequencies = np.linspace(0, np.pi, 30) + 0.03j
    arguments = frequencies * radius
    filters = np.empty((60, 40), np.complex64)[:, :30]  # A view, as in the series, so that it is compiled once.
    fill_filters(filters, frequencies, special.hankel1e(0, arguments), special.hankel1e(1, arguments), radius, a, b)

    k = np.arange(60)[:, None]
    divisor = frequencies * (a * special.hankel1(k, arguments) + b * frequencies * special.h1vp(k, arguments))
    expected = np.conj(4 * (-1j) ** k * np.exp(1j * arguments) / divisor)
    np.testing.assert_allclose(filters, expected, rtol=1e-6, atol=1e-22)
