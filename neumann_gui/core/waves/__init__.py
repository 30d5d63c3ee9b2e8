"""The wave equation run forward: traces at the detectors, and the field in flight."""

from ._field import wave_field
from ._simulation import simulate

__all__ = ["simulate", "wave_field"]
