"""Quadrature of the finite-time kernel against quintic B-splines. All lengths are in samples.

At the radius s, the kernel is a function of the time t, up to the recording's `end`. It is the sum of a singular part,
1/√(t² − s²) for t > s, and of a smooth part, which has a square root only at the end.
"""

import math

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.jit import kernel
from neumann_gui._shared.spline_kernels import add_splines

# Intervals this close to the radius or to the end get a substitution that removes the square root.
_NEAR_RADIUS = 3
_NEAR_END = 16
# The width, as a share of the end time, over which the kernel's divergence at s = end is rounded off.
_ROUNDING = 0.02
# Gauss–Legendre rules on [−1, 1]: the long one for the intervals with a substitution, the short one for the rest.
_FEW_NODES, _FEW_WEIGHTS = np.polynomial.legendre.leggauss(3)
_MANY_NODES, _MANY_WEIGHTS = np.polynomial.legendre.leggauss(8)


@kernel
def _smooth_part(t: float, s: float, end: float, log_gap: float, rounding: float) -> float:
    """What the samples after `end` would add, expressed through those before it. `log_gap` is log|end² − s²|."""
    to_end = math.sqrt(end * end - t * t)
    to_radius = math.sqrt(abs(t * t - s * s))
    if to_radius < 1e-4 * to_end:
        quotient = 1 / to_end  # The limit of both cases below.
    elif t > s:
        quotient = math.atan(to_radius / to_end) / to_radius
    else:
        # This is artanh(to_radius / to_end) / to_radius, continued past s = end.
        quotient = (math.log(to_radius + to_end) - log_gap / 2) / to_radius
    # ∫ g / to_end dt is the circular mean at `end`, which vanishes, so any multiple of it may be added.
    return (rounding / to_end - 2 * quotient) / math.pi


@kernel
def integrate_splines(matrix: Array, radii: Array, start: float, samples: int, pad: int) -> None:
    """matrix[j, pad + n] += ∫ kernel(radii[j], t) · B₅(t − start − n) dt over the recording."""
    end = start + samples - 1
    first_near_end = max(0, samples - 1 - _NEAR_END)
    # The smooth part at the samples before that interval, from one before the first to one after the last.
    smooth = np.empty(first_near_end + 3)
    for j in range(len(radii)):
        s = abs(radii[j])
        row = matrix[j]
        gap = max(abs(end * end - s * s), 1e-3 * end)
        log_gap = math.log(gap)
        rounding = math.log(math.hypot(gap, 2 * _ROUNDING * end * end)) - log_gap
        if first_near_end > 0:
            for index in range(len(smooth)):
                smooth[index] = _smooth_part(abs(start + index - 1), s, end, log_gap, rounding)

        for interval in range(samples - 1):
            left = start + interval
            column = pad + interval
            is_far_past_radius = left >= s + _NEAR_RADIUS
            is_near_end = interval >= first_near_end

            # Both parts, where they are regular. x is the fraction of the interval.
            for node in range(len(_FEW_NODES)):
                x = (1 + _FEW_NODES[node]) / 2
                value = 1 / math.sqrt((left + x) ** 2 - s * s) if is_far_past_radius else 0.0
                if not is_near_end:  # Lagrange's cubic through four samples spares two in three logarithms.
                    value += (x - 1) * (x - 2) * (smooth[interval + 1] * (x + 1) / 2 - smooth[interval] * x / 6)
                    value += x * (x + 1) * (smooth[interval + 3] * (x - 1) / 6 - smooth[interval + 2] * (x - 2) / 2)
                add_splines(row, column, x, value * _FEW_WEIGHTS[node] / 2)

            # The singular part just past the radius, with t = s + root².
            if left + 1 > s and not is_far_past_radius:
                first_root = math.sqrt(max(left - s, 0.0))
                span = math.sqrt(left + 1 - s) - first_root
                for node in range(len(_MANY_NODES)):
                    root = first_root + span * (1 + _MANY_NODES[node]) / 2
                    t = s + root**2
                    add_splines(row, column, t - left, span * _MANY_WEIGHTS[node] / math.sqrt(t + s))

            # The smooth part just before the end, with t = end − root².
            if is_near_end:
                first_root = math.sqrt(samples - 2 - interval)
                span = math.sqrt(samples - 1 - interval) - first_root
                for node in range(len(_MANY_NODES)):
                    root = first_root + span * (1 + _MANY_NODES[node]) / 2
                    t = end - root * root
                    value = _smooth_part(t, s, end, log_gap, rounding)
                    add_splines(row, column, t - left, span * _MANY_WEIGHTS[node] * root * value)
