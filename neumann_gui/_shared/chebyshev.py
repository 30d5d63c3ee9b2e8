"""Polynomial interpolation, which lets a few nodes stand for many points of a smooth function."""

from numpy.polynomial import chebyshev

from .arrays import Array


def interpolation(points: Array, low: float, high: float, count: int) -> tuple[Array, Array]:
    """`count` nodes in [low, high], and the [node, point] matrix from values there to values at `points`."""
    nodes = chebyshev.chebpts1(count)
    coefficients = chebyshev.chebvander(nodes, count - 1) * (2 / count)
    coefficients[:, 0] /= 2
    middle = (low + high) / 2
    half_width = (high - low) / 2
    polynomials_at_points = chebyshev.chebvander((points - middle) / half_width, count - 1)
    return middle + half_width * nodes, coefficients @ polynomials_at_points.T
