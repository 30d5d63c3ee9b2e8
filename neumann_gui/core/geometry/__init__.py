"""Where things are: the pixel grid, curves, and the detectors on them."""

from ._boundaries import Boundary, Detectors, evenly_spaced, scaled_mask
from ._curves import Circle, ClosedCurve, ConvexCurve, Ellipse
from ._grid import (
    Grid,
    checked_image,
    coarsened,
    corners_of,
    grid_across,
    grid_round,
    half_side,
    in_pixels,
    line_profile,
    resample,
    sample,
)
from ._paths import nearest_on
from ._polylines import Line, Polygon, probe_on_top
from ._recognition import SideNeeded, find_boundary

Detectors.find_boundary = staticmethod(find_boundary)

__all__ = [
    "Boundary",
    "Circle",
    "ClosedCurve",
    "ConvexCurve",
    "Detectors",
    "Ellipse",
    "Grid",
    "Line",
    "Polygon",
    "SideNeeded",
    "checked_image",
    "coarsened",
    "corners_of",
    "evenly_spaced",
    "grid_across",
    "grid_round",
    "half_side",
    "in_pixels",
    "line_profile",
    "nearest_on",
    "probe_on_top",
    "resample",
    "sample",
    "scaled_mask",
]
