"""Recorded values, what real detectors do to them, and what users do to undo it.

Whatever is linear and acts on traces in time alone is a `TimeMap`.
"""

from ._conditioning import condition, limit_band, without_gains, without_offsets, zero_bad_channels
from ._distortion import (
    Distortion,
    Margins,
    distorted,
    distortion_of,
    is_distorted,
    samples_to_undo,
    undistorted,
)
from ._filters import BandPass, DetectorBand, Filter, ZeroPhaseFilter
from ._inspection import pick_up_end, repeats_first, suspect_channels
from ._measurement import KIND_NAMES, KINDS, Kind, Measurement, Traces, check_weights, kind_of
from ._noise import WhiteNoise, add_noise
from ._noise_reading import noise_ratio, noise_size
from ._spreading import SliceConversion
from ._thinning import Thinning, thinned
from ._time_maps import IDENTITY, Chain, Crop, Gain, MatrixInTime, TimeMap

__all__ = [
    "IDENTITY",
    "KINDS",
    "KIND_NAMES",
    "BandPass",
    "Chain",
    "Crop",
    "DetectorBand",
    "Distortion",
    "Filter",
    "Gain",
    "Kind",
    "Margins",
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
    "distorted",
    "distortion_of",
    "is_distorted",
    "kind_of",
    "limit_band",
    "noise_ratio",
    "noise_size",
    "pick_up_end",
    "repeats_first",
    "samples_to_undo",
    "suspect_channels",
    "thinned",
    "undistorted",
    "without_gains",
    "without_offsets",
    "zero_bad_channels",
]
