"""Which edges the detectors can see, as a small star of strokes at points all over the field."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, as_complex, as_points
from neumann_gui.core.acquisition import seen_edges
from neumann_gui.core.geometry import half_side
from neumann_gui.experiment.sources import Scene
from neumann_gui.report.drawing import EdgeStrokes

_STARS_ACROSS = 11
_STROKES_PER_STAR = 12
_ANGLES = (np.arange(_STROKES_PER_STAR) + 0.5) * math.pi / _STROKES_PER_STAR
# As a share of the distance between stars.
_STAR_RADIUS = 0.4


def edge_strokes(scene: Scene) -> EdgeStrokes:
    """Return the strokes of all stars in metres, sorted by whether an edge along them is seen."""
    pitch = 2 * half_side(scene.grid) / _STARS_ACROSS
    centers = _star_centers(scene, pitch)
    is_seen = seen_edges(scene.geometry.acquisition, centers, _ANGLES)
    tips = _STAR_RADIUS * pitch * np.exp(1j * _ANGLES)
    star = np.column_stack([-tips, tips])
    strokes = as_points(as_complex(centers)[:, None, None] + star)  # [star, angle, end, (x, y)]
    return EdgeStrokes(seen=strokes[is_seen], unseen=strokes[~is_seen])


def _star_centers(scene: Scene, pitch: float) -> Array:
    """Return the points of a square lattice that lie inside the boundary, as [point, (x, y)]."""
    field = scene.grid
    columns = max(2, round(2 * field.half_width / pitch))
    rows = max(2, round(2 * field.half_height / pitch))
    lattice = core.Grid(columns, pitch * (columns - 1) / 2, field.center, rows)
    points = np.stack(np.meshgrid(lattice.x, lattice.y), axis=-1)
    return np.asarray(points[scene.geometry.boundary.mask(lattice)])
