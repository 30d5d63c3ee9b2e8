"""Recorded values, what real detectors do to them, and what users do to undo it."""

from ._conditioning import condition, limit_band
from ._measurement import KIND_NAMES, KINDS, Kind, Measurement, Traces, kind_of
from ._noise import WhiteNoise, add_noise
from ._spreading import slice_matrix, to_plane_wave

__all__ = [
    "KINDS",
    "KIND_NAMES",
    "Kind",
    "Measurement",
    "Traces",
    "WhiteNoise",
    "add_noise",
    "condition",
    "kind_of",
    "limit_band",
    "slice_matrix",
    "to_plane_wave",
]
