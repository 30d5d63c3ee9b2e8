"""Weights on the nodes that stand for a derivative, or for a value between nodes. Lengths are in nodes.

All are least-squares fits to the exact response, over the wavenumbers up to the edge of a band.
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from neumann_gui._shared.arrays import Array

from ._kernels import RADIUS, TAPS

# The edges of the bands, in radians a node. Errors in the stencil add up along the way, and those of the taps do not.
_STENCIL_BAND = 0.87 * math.pi
TAPS_BAND = 0.86 * math.pi
_FITTED_WAVENUMBERS = 200
# The taps' errors count in proportion to the wavenumber, down to this one. So the slopes of smooth fields are right.
_LOWEST_WAVENUMBER = 0.01
# The taps are polynomials of this degree in a point's place between two nodes.
_DEGREE = 11
# Multiples of this add up exactly in single precision.
_QUANTUM = 2.0**-23


@cache
def second_derivative() -> Array:
    """The weights at the distances 0 to `RADIUS`. Their sum over both sides is exactly 0 in single precision.

    Any other sum would act as a spring at each node, and bend the slow tails of the traces.
    """
    wavenumbers = _wavenumbers_up_to(_STENCIL_BAND)
    distances = np.arange(1, RADIUS + 1)
    responses = (2 - 2 * np.cos(np.outer(wavenumbers, distances))) / wavenumbers[:, None] ** 2
    weights = np.linalg.lstsq(responses, np.ones(len(wavenumbers)))[0]
    weights = np.round(weights / _QUANTUM) * _QUANTUM
    return np.array([-2 * weights.sum(), *weights], np.float32)


def largest_eigenvalue() -> float:
    """That of minus the Laplacian. It belongs to the checkerboard."""
    weights = second_derivative().astype(float)
    along_one_axis = weights[0] + 2 * weights[1:] @ (-1.0) ** np.arange(1, RADIUS + 1)
    return float(-2 * along_one_axis)


def first_taps(places: Array) -> Array:
    """The first of the `TAPS` nodes from which each place is read."""
    return np.asarray(np.floor(places).astype(np.int64) - (TAPS // 2 - 1))


def taps_at(places: Array, response: str) -> Array:
    """The weights [place, tap] of the "value", the "exact" slope, or the slope by "central" differences."""
    polynomials = chebyshev.chebvander(2 * (places - np.floor(places)) - 1, _DEGREE)
    return np.asarray(polynomials @ _tap_polynomials(response))


@cache
def _tap_polynomials(response: str) -> Array:
    """The Chebyshev coefficients [degree, tap] of the weights, as functions of the place between two nodes."""
    wavenumbers = _wavenumbers_up_to(TAPS_BAND)[:, None]
    gains: dict[str, Array] = {
        "value": np.ones_like(wavenumbers),
        "exact": 1j * wavenumbers,
        "central": 1j * np.sin(wavenumbers),
    }
    nodes = chebyshev.chebpts1(_DEGREE + 1)
    importance = 1 / (wavenumbers + _LOWEST_WAVENUMBER)
    of_taps = importance * np.exp(1j * wavenumbers * (np.arange(TAPS) - (TAPS // 2 - 1)))
    wanted = importance * gains[response] * np.exp(1j * wavenumbers * (nodes + 1) / 2)
    weights = np.linalg.lstsq(np.vstack([of_taps.real, of_taps.imag]), np.vstack([wanted.real, wanted.imag]))[0]
    return np.asarray(chebyshev.chebfit(nodes, weights.T, _DEGREE))


def _wavenumbers_up_to(edge: float) -> Array:
    """They crowd toward the edge, where a least-squares fit would be worst."""
    return edge * np.sin(math.pi / 2 * (np.arange(_FITTED_WAVENUMBERS) + 0.5) / _FITTED_WAVENUMBERS)
