"""The numerical core: arrays in, arrays out.

Images are ``[row, column]`` with row 0 at the lowest y, and traces are ``[detector, sample]``.
Lengths and times are in any consistent units, and angles in radians.
"""

from ._boundaries import Boundary, Circle, ConvexCurve, Detectors, Ellipse
from ._data import Acquisition, Measurement, Traces
from ._denoising import tidy
from ._error_operator import error_operator
from ._focus import autofocus
from ._grid import Grid
from ._metrics import Metrics, compare
from ._noise import add_noise
from ._phantoms import phantom
from ._progress import Cancelled, Progress
from ._reconstruction import reconstruct, reconstruct_mean
from ._signals import condition, limit_band
from ._simulation import simulate

__all__ = [
    "Acquisition",
    "Boundary",
    "Cancelled",
    "Circle",
    "ConvexCurve",
    "Detectors",
    "Ellipse",
    "Grid",
    "Measurement",
    "Metrics",
    "Progress",
    "Traces",
    "add_noise",
    "autofocus",
    "compare",
    "condition",
    "error_operator",
    "limit_band",
    "phantom",
    "reconstruct",
    "reconstruct_mean",
    "simulate",
    "tidy",
]
