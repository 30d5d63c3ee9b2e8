"""Which edges the detectors can see, as a small star of strokes at points all over the field."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, as_complex, as_points
from neumann_gui.core.geometry import half_side, seen_edges
from neumann_gui.experiment.sources import Scene

_STARS_ACROSS = 11
_ANGLES = (np.arange(12) + 0.5) * math.pi / 12


def edge_strokes(scene: Scene) -> tuple[Array, Array]:
    """Those along the edges that are seen, and those along the rest, as [stroke, end, (x, y)]."""
    field = scene.grid
    pitch = 2 * half_side(field) / _STARS_ACROSS
    columns, rows = (max(2, round(2 * half / pitch)) for half in (field.half_width, field.half_height))
    lattice = core.Grid(columns, pitch * (columns - 1) / 2, field.center, rows)
    points = np.stack(np.meshgrid(lattice.x, lattice.y), axis=-1)[scene.geometry.boundary.mask(lattice)]
    seen = seen_edges(scene.geometry.acquisition, points, _ANGLES)
    strokes = as_points(as_complex(points)[:, None, None] + 0.4 * pitch * np.exp(1j * _ANGLES)[:, None] * (-1, 1))
    return strokes[seen], strokes[~seen]
