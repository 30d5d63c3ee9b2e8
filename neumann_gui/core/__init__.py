from ._boundaries import Boundary, Circle, ConvexCurve, Detectors, Ellipse
from ._data import Acquisition, Measurement, Traces
from ._grid import Grid

__all__ = ["Acquisition", "Boundary", "Circle", "ConvexCurve", "Detectors", "Ellipse", "Grid", "Measurement", "Traces"]
