"""The numerical core: arrays in, arrays out.

Images are ``[row, column]`` with row 0 at the lowest y, and traces are ``[detector, sample]``.
Lengths and times are in any consistent units, and angles in radians.
"""

from neumann_gui._shared.progress import Cancelled, Progress

from .acquisition import Acquisition, ImpulseResponse
from .focus import autofocus, focus_two_speeds
from .geometry import Boundary, Circle, ClosedCurve, ConvexCurve, Detectors, Ellipse, Grid, Line, Polygon
from .images import Metrics, compare, decibels, envelope, phantom, tidy
from .medium import Attenuation, SpeedMap
from .methods import reconstruct, reconstruct_mean, register_method
from .methods.formulas import error_operator
from .signals import Measurement, Traces, add_noise, condition, limit_band
from .waves import simulate, wave_operator

__all__ = [
    "Acquisition",
    "Attenuation",
    "Boundary",
    "Cancelled",
    "Circle",
    "ClosedCurve",
    "ConvexCurve",
    "Detectors",
    "Ellipse",
    "Grid",
    "ImpulseResponse",
    "Line",
    "Measurement",
    "Metrics",
    "Polygon",
    "Progress",
    "SpeedMap",
    "Traces",
    "add_noise",
    "autofocus",
    "compare",
    "condition",
    "decibels",
    "envelope",
    "error_operator",
    "focus_two_speeds",
    "limit_band",
    "phantom",
    "reconstruct",
    "reconstruct_mean",
    "register_method",
    "simulate",
    "tidy",
    "wave_operator",
]
