"""The Abel integral against quintic B-splines. All lengths are in samples."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel
from neumann_gui._shared.spline_kernels import add_splines

# Intervals this close to the upper limit get a substitution that removes the square root.
_NEAR_LIMIT = 3
# Gauss–Legendre rules on [−1, 1]: the short one for intervals far from the limit, the long one for those near it.
_FEW_NODES, _FEW_WEIGHTS = np.polynomial.legendre.leggauss(4)
_MANY_NODES, _MANY_WEIGHTS = np.polynomial.legendre.leggauss(8)


@kernel
def integrate_abel(matrix: Array, limits: Array, factor: float, start: float, samples: int, pad: int) -> None:
    """matrix[j, pad + n] += factor · ∫ B₅(r − start − n) / √(limits[j]² − r²) dr.

    The integral runs from `start` to limits[j], or to the last sample if that comes first.
    """
    for j in range(len(limits)):
        limit = limits[j]
        row = matrix[j]
        for interval in range(min(samples - 1, math.ceil(limit - start))):
            left = start + interval
            if left + 1 + _NEAR_LIMIT < limit:
                for node in range(len(_FEW_NODES)):
                    fraction = (1 + _FEW_NODES[node]) / 2
                    root = math.sqrt(limit * limit - (left + fraction) ** 2)
                    add_splines(row, pad + interval, fraction, factor * _FEW_WEIGHTS[node] / 2 / root)
            else:
                # With r = limit · sin α, the integrand is the spline alone.
                first_angle = math.asin(min(left / limit, 1.0))
                span = math.asin(min((left + 1) / limit, 1.0)) - first_angle
                for node in range(len(_MANY_NODES)):
                    r = limit * math.sin(first_angle + span * (1 + _MANY_NODES[node]) / 2)
                    add_splines(row, pad + interval, r - left, factor * _MANY_WEIGHTS[node] * span / 2)
