"""Recorded values, what real detectors do to them, and what users do to undo it."""

from ._conditioning import condition, limit_band, without_gains, zero_bad_channels
from ._inspection import pick_up_end, repeats_first, suspect_channels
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
    "pick_up_end",
    "repeats_first",
    "slice_matrix",
    "suspect_channels",
    "to_plane_wave",
    "without_gains",
    "zero_bad_channels",
]
