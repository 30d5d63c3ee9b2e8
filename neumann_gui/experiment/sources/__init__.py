"""Where data come from: a simulation or a recording, behind one interface."""

from ._geometry import Geometry, covered_outline, from_field, geometry_of, to_field
from ._truth import frame_of, has_bright_background, paint_base, paint_marks, paint_reference, placement

__all__ = [
    "Geometry",
    "covered_outline",
    "frame_of",
    "from_field",
    "geometry_of",
    "has_bright_background",
    "paint_base",
    "paint_marks",
    "paint_reference",
    "placement",
    "to_field",
]
