"""Recorded values, what real detectors do to them, and what users do to undo it.

Whatever is linear and acts on traces in time alone is a `TimeMap`.
"""

from ._conditioning import condition, limit_band, without_gains, zero_bad_channels
from ._filters import DetectorBand, Filter, ZeroPhaseFilter
from ._inspection import pick_up_end, repeats_first, suspect_channels
from ._measurement import KIND_NAMES, KINDS, Kind, Measurement, Traces, check_weights, kind_of
from ._noise import WhiteNoise, add_noise
from ._spreading import SliceConversion
from ._thinning import Thinning, thinned
from ._time_maps import IDENTITY, Chain, Crop, Gain, MatrixInTime, TimeMap

__all__ = [
    "IDENTITY",
    "KINDS",
    "KIND_NAMES",
    "Chain",
    "Crop",
    "DetectorBand",
    "Filter",
    "Gain",
    "Kind",
    "MatrixInTime",
    "Measurement",
    "SliceConversion",
    "Thinning",
    "TimeMap",
    "Traces",
    "WhiteNoise",
    "ZeroPhaseFilter",
    "add_noise",
    "check_weights",
    "condition",
    "kind_of",
    "limit_band",
    "pick_up_end",
    "repeats_first",
    "suspect_channels",
    "thinned",
    "without_gains",
    "zero_bad_channels",
]
