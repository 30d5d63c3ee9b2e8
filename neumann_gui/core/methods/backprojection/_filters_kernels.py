"""Quadrature of the finite-time kernel against quintic B-splines. All lengths are in samples."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel
from neumann_gui._shared.spline_kernels import add_splines

# Intervals this close to the radius or to the end get a substitution that removes the square root.
_NEAR_RADIUS = 3
_NEAR_END = 16
# The width, as a share of T, over which the kernel's divergence at s = T is rounded off.
_ROUNDING = 0.02

_FEW_NODES, _FEW_WEIGHTS = np.polynomial.legendre.leggauss(3)
_MANY_NODES, _MANY_WEIGHTS = np.polynomial.legendre.leggauss(8)


@kernel
def _smooth_part(t: float, s: float, end: float, log_gap: float, rounding: float) -> float:
    """What the samples after `end` would add, expressed through those before it."""
    w = math.sqrt(end * end - t * t)
    q = math.sqrt(abs(t * t - s * s))
    if q < 1e-4 * w:
        angle = 1 / w
    elif t > s:
        angle = math.atan(q / w) / q
    else:
        angle = (math.log(q + w) - log_gap / 2) / q  # artanh(q/w)/q, continued past s = end
    # ∫ g/w dt is the circular mean at `end`, which vanishes, so any multiple of it may be added.
    return (rounding / w - 2 * angle) / math.pi


@kernel
def integrate_splines(matrix: Array, radii: Array, start: float, samples: int, pad: int) -> None:
    """matrix[j, pad + n] += ∫ kernel(radii[j], t) · B₅(t − start − n) dt over the recording."""
    end = start + samples - 1
    regular = max(0, samples - 1 - _NEAR_END)
    at_knots = np.empty(regular + 3)
    for j in range(len(radii)):
        s, row = abs(radii[j]), matrix[j]
        gap = max(abs(end * end - s * s), 1e-3 * end)
        log_gap = math.log(gap)
        rounding = math.log(math.hypot(gap, 2 * _ROUNDING * end * end)) - log_gap
        if regular:
            for m in range(regular + 3):
                at_knots[m] = _smooth_part(abs(start + m - 1), s, end, log_gap, rounding)

        for m in range(samples - 1):
            left = start + m
            is_far_past_radius = left >= s + _NEAR_RADIUS
            for node in range(3):
                x = (1 + _FEW_NODES[node]) / 2
                value = 1 / math.sqrt((left + x) ** 2 - s * s) if is_far_past_radius else 0.0
                if m < regular:  # A cubic through the knots spares two in three logarithms.
                    value += (x - 1) * (x - 2) * (at_knots[m + 1] * (x + 1) / 2 - at_knots[m] * x / 6)
                    value += x * (x + 1) * (at_knots[m + 3] * (x - 1) / 6 - at_knots[m + 2] * (x - 2) / 2)
                add_splines(row, pad + m, x, value * _FEW_WEIGHTS[node] / 2)

            if left + 1 > s and not is_far_past_radius:
                low, high = math.sqrt(max(left - s, 0.0)), math.sqrt(left + 1 - s)
                for node in range(len(_MANY_NODES)):
                    t = s + (low + (high - low) * (1 + _MANY_NODES[node]) / 2) ** 2
                    add_splines(row, pad + m, t - left, (high - low) * _MANY_WEIGHTS[node] / math.sqrt(t + s))

            if m >= regular:
                low, high = math.sqrt(samples - 2 - m), math.sqrt(samples - 1 - m)
                for node in range(len(_MANY_NODES)):
                    root = low + (high - low) * (1 + _MANY_NODES[node]) / 2
                    t = end - root * root
                    value = _smooth_part(t, s, end, log_gap, rounding)
                    add_splines(row, pad + m, t - left, (high - low) * _MANY_WEIGHTS[node] * root * value)
