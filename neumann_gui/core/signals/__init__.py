"""Recorded values, what real detectors do to them, and what users do to undo it."""

from ._conditioning import condition, limit_band
from ._measurement import Measurement, Traces
from ._noise import add_noise, noise_deviation, unit_noise, with_noise

__all__ = [
    "Measurement",
    "Traces",
    "add_noise",
    "condition",
    "limit_band",
    "noise_deviation",
    "unit_noise",
    "with_noise",
]
