"""The Abel integral against quintic B-splines. All lengths are in samples."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel
from neumann_gui._shared.spline_kernels import add_splines

# Intervals this close to the upper limit get a substitution that removes the square root.
_NEAR = 3
_FEW_NODES, _FEW_WEIGHTS = np.polynomial.legendre.leggauss(4)
_MANY_NODES, _MANY_WEIGHTS = np.polynomial.legendre.leggauss(8)


@kernel
def integrate_abel(matrix: Array, limits: Array, factor: float, start: float, samples: int, pad: int) -> None:
    """matrix[j, pad + n] += factor · ∫ B₅(r − start − n) / √(limits[j]² − r²) dr, from `start` to limits[j]."""
    for j in range(len(limits)):
        t, row = limits[j], matrix[j]
        for m in range(min(samples - 1, math.ceil(t - start))):
            left = start + m
            if left + 1 + _NEAR < t:
                for node in range(len(_FEW_NODES)):
                    x = (1 + _FEW_NODES[node]) / 2
                    add_splines(row, pad + m, x, factor * _FEW_WEIGHTS[node] / 2 / math.sqrt(t * t - (left + x) ** 2))
                continue
            # With r = t sin α, the integrand is the spline alone.
            low, high = math.asin(min(left / t, 1.0)), math.asin(min((left + 1) / t, 1.0))
            for node in range(len(_MANY_NODES)):
                r = t * math.sin(low + (high - low) * (1 + _MANY_NODES[node]) / 2)
                add_splines(row, pad + m, r - left, factor * _MANY_WEIGHTS[node] * (high - low) / 2)
