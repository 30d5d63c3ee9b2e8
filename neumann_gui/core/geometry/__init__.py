"""Where things are: the pixel grid, curves, the detectors on them, and when those take their samples."""

from ._acquisition import Acquisition
from ._boundaries import Boundary, Detectors, evenly_spaced, scaled_mask
from ._curves import Circle, ConvexCurve, Ellipse
from ._grid import Grid, checked_image, in_pixels, line_profile, resample
from ._reach import reached_outline

__all__ = [
    "Acquisition",
    "Boundary",
    "Circle",
    "ConvexCurve",
    "Detectors",
    "Ellipse",
    "Grid",
    "checked_image",
    "evenly_spaced",
    "in_pixels",
    "line_profile",
    "reached_outline",
    "resample",
    "scaled_mask",
]
