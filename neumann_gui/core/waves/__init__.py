"""The wave equation run forward: traces at the detectors, and the field in flight."""

from ._anywhere import distance_range, require_waves_memory
from ._field import wave_field
from ._operator import wave_operator, waves_of
from ._ring import HIGHEST_WAVENUMBER, orders_within
from ._simulation import simulate
from ._time_matrix import ramp
from ._waves import Mix, Waves

__all__ = [
    "HIGHEST_WAVENUMBER",
    "Mix",
    "Waves",
    "distance_range",
    "orders_within",
    "ramp",
    "require_waves_memory",
    "simulate",
    "wave_field",
    "wave_operator",
    "waves_of",
]
