"""The physics of a recording: the detectors, when they take their samples, and what the sound passes through."""

from ._acquisition import Acquisition, ElementPoints
from ._reach import reached_outline, seen_edges
from ._response import ImpulseResponse

__all__ = ["Acquisition", "ElementPoints", "ImpulseResponse", "reached_outline", "seen_edges"]
