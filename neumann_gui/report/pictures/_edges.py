"""The edges that no detector sees: those of the true image, or else their directions at a few places."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex, as_points
from neumann_gui.core.acquisition import seen_edges
from neumann_gui.core.geometry import half_side
from neumann_gui.experiment.sources import Scene

from ._edge_finding import edges_of
from ._picture import Picture
from ._words import joined

# Strokes along an edge are this many times as long as they are apart, so that they join into a line.
_STROKE_OVERLAP = 1.2
_FANS_ACROSS = 3
_STROKES_PER_FAN = 60
_FAN_ANGLES = (np.arange(_STROKES_PER_FAN) + 0.5) * math.pi / _STROKES_PER_FAN
# As a share of the field's half-side.
_FAN_RADIUS = 0.07


class _Marks(NamedTuple):
    # As [stroke, end, (x, y)] in metres.
    strokes: Array
    words: str


def with_unseen_edges(picture: Picture) -> Picture:
    """Return the picture with strokes along the edges that no detector sees, and with words that explain them."""
    scene = picture.scene
    marks = _fans(scene) if scene.truth is None else _along_true_edges(scene, scene.truth)
    words = marks.words
    if scene.geometry.acquisition.speed_map:
        words += ", if rays are straight"
    return replace(
        picture,
        unseen_edges=marks.strokes,
        details=joined([words, picture.details]),
        reservations=(words, *picture.reservations),
    )


def _along_true_edges(scene: Scene, truth: Array) -> _Marks:
    edges = edges_of(truth, scene.grid)
    is_unseen = ~seen_edges(scene.geometry.acquisition, edges.points, edges.angles[:, None])[:, 0]
    strokes = _strokes(edges.points[is_unseen], edges.angles[is_unseen], _STROKE_OVERLAP * edges.lengths[is_unseen])
    if len(edges.points) == 0:
        return _Marks(strokes, "No edges to mark")
    if not is_unseen.any():
        return _Marks(strokes, "All edges are seen")
    if is_unseen.all():
        return _Marks(strokes, "No edge is seen")
    share = np.clip(
        np.average(is_unseen, weights=edges.lengths), 0.01, 0.99
    )  # Some must not be rounded to none or all.
    return _Marks(strokes, f"Unseen edges: {share:.0%}")


def _fans(scene: Scene) -> _Marks:
    """A reconstruction lacks the very edges in question, so a fan shows the directions in which they would run."""
    centers = _fan_centers(scene)
    is_seen = seen_edges(scene.geometry.acquisition, centers, _FAN_ANGLES)
    center_indices, angle_indices = np.nonzero(~is_seen)
    strokes = _strokes(centers[center_indices], _FAN_ANGLES[angle_indices], 2 * _FAN_RADIUS * half_side(scene.grid))
    if len(centers) == 0:
        return _Marks(strokes, "No edges to mark")
    if is_seen.all():
        return _Marks(strokes, f"All seen at {len(centers)} places")
    return _Marks(strokes, "Fans: unseen edges")


def _fan_centers(scene: Scene) -> Array:
    """Return the points of a coarse lattice over the region imaged that lie within it, as [point, (x, y)]."""
    if not scene.inside.any():
        return np.empty((0, 2))
    rows = _spread_over(np.flatnonzero(scene.inside.any(1)))
    columns = _spread_over(np.flatnonzero(scene.inside.any(0)))
    points = np.stack(np.meshgrid(scene.grid.x[columns], scene.grid.y[rows]), axis=-1)
    return np.asarray(points[scene.inside[np.ix_(rows, columns)]])


def _spread_over(indices: Array) -> Array:
    """Return the middle index of each of a few equal parts."""
    shares = (np.arange(_FANS_ACROSS) + 0.5) / _FANS_ACROSS
    return np.unique(indices[(shares * len(indices)).astype(int)])


def _strokes(middles: Array, angles: Array, length: Array | float) -> Array:
    """Return a stroke through each of the points [point, (x, y)] at its angle, as [stroke, end, (x, y)]."""
    tips = length / 2 * np.exp(1j * angles)
    return as_points(as_complex(middles)[:, None] + np.column_stack([-tips, tips]))
