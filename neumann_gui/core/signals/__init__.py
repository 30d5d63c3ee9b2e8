"""Recorded values, what real detectors do to them, and what users do to undo it."""

from ._conditioning import condition, limit_band, without_gains, zero_bad_channels
from ._inspection import pick_up_end, repeats_first, suspect_channels
from ._measurement import KIND_NAMES, KINDS, Kind, Measurement, Traces, kind_of
from ._noise import WhiteNoise, add_noise
from ._responses import BandPass, DetectorBand, filtered, thinned
from ._spreading import slice_matrix, to_plane_wave

__all__ = [
    "KINDS",
    "KIND_NAMES",
    "BandPass",
    "DetectorBand",
    "Kind",
    "Measurement",
    "Traces",
    "WhiteNoise",
    "add_noise",
    "condition",
    "filtered",
    "kind_of",
    "limit_band",
    "pick_up_end",
    "repeats_first",
    "slice_matrix",
    "suspect_channels",
    "thinned",
    "to_plane_wave",
    "without_gains",
    "zero_bad_channels",
]
