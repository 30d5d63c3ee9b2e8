"""The quintic B-splines, against SciPy's."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

from neumann_gui._shared.spline_kernels import add_splines


@pytest.mark.parametrize("fraction", [0.0, 0.13, 0.5, 0.92, 1.0])
def test_added_splines_equal_scipys(fraction):
    spline = BSpline.basis_element(np.arange(-3, 4), extrapolate=False)
    row = np.ones(12)
    add_splines(row, 5, fraction, 2.5)
    expected = 1 + 2.5 * np.nan_to_num(spline(5 + fraction - np.arange(12)))
    np.testing.assert_allclose(row, expected, atol=1e-14)
