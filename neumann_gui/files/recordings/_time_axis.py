"""Guess which axis of a bare array is time."""

from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

_LINES_SAMPLED = 256
_STRETCHES = 8
_VARIATION_OF_NOISE = 0.02
# Dense detectors make their axis both the longer and the smoother one, so the sign that they leave alone counts more.
_WEIGHT_OF_VARIATION = 1.5
_FIRST_SHARE = 1 / 16
_MOST_QUIETNESS = 2.0
# These keep sums and logarithms finite, whatever the file holds.
_HUGE = 1e100
_TINY = 1e-300


class _Texture(NamedTuple):
    """How an array changes along one axis."""

    # How much neighbours differ.
    roughness: float
    # How much the strength of the signal varies.
    variation: float
    # The logarithm of how much quieter the first lines are than all.
    quietness_at_start: float


def evidence_for_time_first(traces: Array) -> float:
    """A score that is positive if time seems to run along axis 0, and negative for axis 1. Beyond ±1 it is clear.

    No one sign is enough. Measured traces are smoothest along time, but a dense simulated ring can be
    smoother round the ring; there, what tells is that pulses come and go while all detectors hear as much,
    and that there is silence before the first sound arrives.
    """
    down = _texture_along_rows(traces.T)
    across = _texture_along_rows(traces)
    varies_more = _log_ratio(down.variation, across.variation, bound=3)
    is_smoother = _log_ratio(across.roughness, down.roughness, bound=1.5)
    is_longer = _log_ratio(traces.shape[0], traces.shape[1], bound=1)
    starts_quieter = down.quietness_at_start - across.quietness_at_start
    return (_WEIGHT_OF_VARIATION * varies_more + is_smoother + is_longer + starts_quieter) / 2


def _texture_along_rows(traces: Array) -> _Texture:
    stride = max(1, len(traces) // _LINES_SAMPLED)
    rows = np.clip(traces[::stride].astype(float), -_HUGE, _HUGE)
    strength = np.abs(rows - np.median(rows)).mean(axis=0)
    # The strength is compared over long stretches, so that the gains and offsets of single channels average out.
    stretches = np.array_split(strength, min(_STRETCHES, len(strength)))
    means = np.array([stretch.mean() for stretch in stretches])
    variation = means.std() / means.mean() if means.any() else 0.0
    roughness = np.abs(np.diff(rows)).mean()
    spreads = rows.std(axis=0)
    first_spread = np.median(spreads[: max(1, int(_FIRST_SHARE * len(spreads)))])
    quietness = max(0.0, _log_ratio(spreads.mean(), float(first_spread), bound=_MOST_QUIETNESS))
    return _Texture(float(roughness), float(variation) + _VARIATION_OF_NOISE, quietness)


def _log_ratio(numerator: float, denominator: float, bound: float) -> float:
    return float(np.clip(np.log(numerator + _TINY) - np.log(denominator + _TINY), -bound, bound))
