"""Impulse responses as other programs give them."""

import math

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui.core.acquisition import ImpulseResponse
from neumann_gui.files.recordings.facts import Facts, as_clause

# iThera adds this to the first value of a response.
_ITHERA_MARK = 1000.0
_WIDTH_AT_HALF_MAXIMUM = 2 * math.sqrt(2 * math.log(2))
# A Gaussian band's response is kept for this many times 1/σ to either side. Its kink at frequency 0 fades slowly.
_GAUSSIAN_REACH = 4
# Its band counts as ended this many σ above the centre.
_GAUSSIAN_TOP = 6


def ithera_response(values: Array, sampling_rate: float) -> ImpulseResponse:
    """A response as iThera and PATATO keep it, with time 0 in the middle of the last axis."""
    weights = np.array(values, float)
    if weights.size > 0:
        first = weights[..., 0]
        weights[..., 0] = np.where(np.abs(first - _ITHERA_MARK) < 1, first - _ITHERA_MARK, first)
    return ImpulseResponse(weights, 1 / sampling_rate, -(weights.shape[-1] // 2) / sampling_rate)


def state_gaussian_band(facts: Facts, center: float, percent: float, time_step: float | None) -> None:
    """Take k-Wave's filter, which has no phase, from its centre in Hz and its width at half height in percent."""
    try:
        facts.response = _gaussian_response(center, percent, time_step)
    except ValueError as error:
        facts.notes.append(f"The sensors' frequency response is not used: {as_clause(error)}")


def _gaussian_response(center: float, percent: float, time_step: float | None) -> ImpulseResponse:
    center = checks.positive("Its centre", center)
    sigma = center * checks.positive("Its width", percent) / 100 / _WIDTH_AT_HALF_MAXIMUM
    time_step = time_step or 1 / (2 * (center + _GAUSSIAN_TOP * sigma))
    half_length = math.ceil(_GAUSSIAN_REACH / (sigma * time_step))
    length = checks.whole("Its length in samples", 2 * half_length + 1, 3, MAX_SAMPLES)
    gains = np.exp(-(((np.fft.rfftfreq(length, time_step) - center) / sigma) ** 2) / 2)
    return ImpulseResponse(np.fft.fftshift(np.fft.irfft(gains, length)), time_step, -half_length * time_step)
