"""Guess which axis of a bare array is time."""

import numpy as np

from neumann_gui._shared.arrays import Array

_LINES_SAMPLED = 256
_STRETCHES = 8
_VARIATION_OF_NOISE = 0.02


def evidence_for_time_first(traces: Array) -> float:
    """Positive if time seems to run along axis 0, negative for axis 1; beyond ±1 the signs agree well.

    No one sign is enough. Measured traces are smoothest along time, but a dense simulated ring can be
    smoother round the ring; there, what tells is that pulses come and go while all detectors hear as much.
    """
    (roughness_0, variation_0), (roughness_1, variation_1) = _along_rows(traces.T), _along_rows(traces)
    signs = (
        _log_ratio(variation_0, variation_1, bound=3),
        _log_ratio(roughness_1, roughness_0, bound=1.5),
        _log_ratio(traces.shape[0], traces.shape[1], bound=1),
    )
    return sum(signs) / 2


def _along_rows(traces: Array) -> tuple[float, float]:
    """How much neighbours differ along the rows, and how much the strength of the signal varies."""
    rows = np.clip(traces[:: max(1, len(traces) // _LINES_SAMPLED)].astype(float), -1e100, 1e100)
    strength = np.abs(rows - np.median(rows)).mean(axis=0)
    # In long stretches, so that the gains and offsets of single channels average out.
    stretches = np.array([part.mean() for part in np.array_split(strength, min(_STRETCHES, len(strength)))])
    variation = stretches.std() / stretches.mean() if stretches.any() else 0.0
    return float(np.abs(np.diff(rows)).mean()), float(variation) + _VARIATION_OF_NOISE


def _log_ratio(first: float, second: float, bound: float) -> float:
    return float(np.clip(np.log(first + 1e-300) - np.log(second + 1e-300), -bound, bound))
