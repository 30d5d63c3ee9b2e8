"""Flat elements as strokes that are true to scale."""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array

# Elements that fill their pitch must not count as overlapping because of rounding, or of a curve's chords.
_OVERLAP_TOLERANCE = 1.05
# Of elements that overlap, those that are drawn lie this many widths apart.
_SPACING_IN_WIDTHS = 1.75


class ElementStrokes(NamedTuple):
    # The detectors that are drawn, in rising order.
    indices: Array
    # [stroke, end, (x, y)]
    ends: Array


def element_strokes(detectors: core.Detectors, width: float) -> ElementStrokes:
    """A stroke across each element, and none for points.

    Elements that overlap, as the places of a turning transducer do, would merge into a band that hides their width.
    Of those, only some are drawn, with gaps between them.
    """
    indices = _drawn_indices(detectors.positions, width)
    normals = detectors.normals[indices]
    half_strokes = width / 2 * np.column_stack([-normals[:, 1], normals[:, 0]])
    centres = detectors.positions[indices]
    return ElementStrokes(indices, np.stack([centres - half_strokes, centres + half_strokes], axis=1))


def _drawn_indices(positions: Array, width: float) -> Array:
    if width == 0:
        return np.arange(0)
    gaps = np.linalg.norm(np.diff(positions, axis=0), axis=1)
    if len(gaps) == 0 or width <= _OVERLAP_TOLERANCE * np.median(gaps):
        return np.arange(len(positions))

    # Distances along the array, which place the strokes evenly. The ends stay free, since a ring joins them.
    along = np.concatenate([[0], np.cumsum(gaps)])
    count = max(1, math.floor(along[-1] / (_SPACING_IN_WIDTHS * width)))
    wanted = (np.arange(count) + 0.5) * along[-1] / count
    return np.unique(np.searchsorted(along, wanted))
