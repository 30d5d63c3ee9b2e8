"""Polynomial interpolation, which lets a few nodes stand for many points of a smooth function."""

from numpy.polynomial import chebyshev

from .arrays import Array


def interpolation(points: Array, low: float, high: float, count: int) -> tuple[Array, Array]:
    """`count` nodes in [low, high], and the [node, point] matrix from values there to values at `points`."""
    nodes = chebyshev.chebpts1(count)
    coefficients = chebyshev.chebvander(nodes, count - 1) * (2 / count)
    coefficients[:, 0] /= 2
    middle, half = (low + high) / 2, (high - low) / 2
    return middle + half * nodes, coefficients @ chebyshev.chebvander((points - middle) / half, count - 1).T
