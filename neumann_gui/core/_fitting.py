"""The boundary, normals and weights that a bare list of detector positions implies."""

import math
from collections.abc import Callable

import numpy as np

from ._boundaries import Boundary, Circle, ConvexCurve, Detectors, Ellipse
from ._checks import Array

# Largest distance of a position from the fitted curve, as a share of the array's size.
_CLOSE_FIT = 1e-3
_LOOSE_FIT = 0.03
# A step this many times longer than the steps beside it is an opening in the array.
_OPENING = 2.5


def fit_detectors(positions: Array) -> Detectors:
    if len(positions) < 3:
        raise ValueError(f"A boundary needs at least 3 detector positions, not {len(positions)}.")
    spread = np.linalg.svd(positions - positions.mean(0), compute_uv=False)
    if spread[1] <= 1e-6 * spread[0]:
        raise ValueError("The detectors lie on a straight line. The formulas need a ring or an arc.")
    boundary = _best_boundary(positions)
    lengths = _arc_lengths(boundary, positions)
    _, normals = boundary._positions_and_normals(lengths)
    return Detectors(positions, normals, _weights(lengths % boundary.perimeter, boundary.perimeter), boundary)


def _best_boundary(positions: Array) -> Boundary:
    size = np.ptp(positions, axis=0).max() / 2
    fits: tuple[Callable[[Array], Boundary], ...] = (_circle, _ellipse, _curve)
    loose = []
    for fit in fits:
        try:
            boundary = fit(positions)
        except ValueError:
            continue
        on_curve, _ = boundary._positions_and_normals(_arc_lengths(boundary, positions))
        misfit = np.hypot(*(on_curve - positions).T).max() / size
        if misfit < _CLOSE_FIT:
            return boundary
        if misfit < _LOOSE_FIT:
            loose.append(boundary)
    if not loose:
        raise ValueError("The detector positions lie on no circle, ellipse or other convex curve.")
    return loose[0]


def _arc_lengths(boundary: Boundary, positions: Array) -> Array:
    x, y = (positions - boundary.center).T
    return boundary._arc_length_toward(np.arctan2(y, x))


def _circle(positions: Array) -> Circle:
    middle, scale = positions.mean(0), positions.std(0).max()
    points = (positions - middle) / scale
    terms = np.column_stack([2 * points, np.ones(len(points))])
    x, y, rest = np.linalg.lstsq(terms, (points**2).sum(1))[0]
    return Circle(scale * math.sqrt(rest + x * x + y * y), tuple(middle + scale * np.array([x, y])))


def _ellipse(positions: Array) -> Ellipse:
    middle, scale = positions.mean(0), positions.std(0).max()
    x, y = ((positions - middle) / scale).T
    # The mean lies inside, so the conic can be written p·Qp + 2 l·p = 1.
    xx, xy, yy, *linear = np.linalg.lstsq(np.column_stack([x * x, 2 * x * y, y * y, 2 * x, 2 * y]), 1 + 0 * x)[0]
    quadratic = np.array([[xx, xy], [xy, yy]])
    stiffness, axes = np.linalg.eigh(quadratic)
    if stiffness[0] <= 0:
        raise ValueError("not an ellipse")
    center = -np.linalg.solve(quadratic, linear)
    semi_axes = scale * np.sqrt((1 + center @ quadratic @ center) / stiffness)
    return Ellipse(tuple(semi_axes), math.atan2(axes[1, 0], axes[0, 0]), tuple(middle + scale * center))


def _curve(positions: Array) -> ConvexCurve:
    distinct = np.unique(positions, axis=0)
    x, y = (distinct - distinct.mean(0)).T
    ring = distinct[np.argsort(np.arctan2(y, x))]
    # Rounded coordinates dent a spline through all of them, so thin them out until it is convex.
    for count in (256, 48, 24):
        try:
            return ConvexCurve.through(ring[:: math.ceil(len(ring) / count)])
        except ValueError:
            continue
    return ConvexCurve.through(ring[:: math.ceil(len(ring) / 12)])


def _weights(lengths: Array, perimeter: float) -> Array:
    """Half of the step to each neighbour, where a step across an opening counts for nothing."""
    order = np.argsort(lengths, kind="stable")
    steps = np.diff(lengths[order], append=lengths[order[0]] + perimeter)
    nearby = np.max([np.roll(steps, shift) for shift in (-2, -1, 1, 2)], axis=0)
    is_wide = steps > 1.5 * _OPENING * np.median(steps)
    steps = np.where(is_wide & (steps > _OPENING * nearby), 0.0, steps)
    weights = np.empty(len(lengths))
    weights[order] = (steps + np.roll(steps, 1)) / 2
    return weights
