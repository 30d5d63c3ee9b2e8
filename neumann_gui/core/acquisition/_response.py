"""How a detector answers a pulse."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_SAMPLES

# The ringing model ends when it has died down to this share.
_FAINTEST_RINGING = 1e-7
# The frequency response is summed in parts of this many terms, to bound the memory.
_TERMS_AT_ONCE = 2**20
_MOST_DETECTORS_NAMED = 5


@dataclass(frozen=True, eq=False)
class ImpulseResponse:
    """The weights of a convolution: `values[k]` is the share of the sound from `start_time` + k · `time_step` earlier.

    `values` is `[sample]` for all detectors alike, or `[detector, sample]`. A single weight of 1 changes nothing.
    """

    values: Array
    time_step: float
    start_time: float = 0.0

    def __post_init__(self) -> None:
        shape = (None,) if np.ndim(self.values) < 2 else (None, None)
        values = np.array(checks.real_array("The impulse response", self.values, shape), float)
        if values.size == 0:
            raise ValueError("The impulse response is empty.")
        if not values.any():
            raise ValueError("The impulse response is all zero, so the detectors would record nothing.")
        if values.ndim == 2:
            _require_no_silent_detector(values)
        values.flags.writeable = False  # What is worked out from them is cached.
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "time_step", checks.positive("The impulse response's time step", self.time_step))
        object.__setattr__(self, "start_time", checks.finite("The impulse response's start time", self.start_time))

    @classmethod
    def ringing(cls, center_frequency: float, bandwidth: float, time_step: float) -> Self:
        """A damped resonator: causal, with the gain 1 at `center_frequency` and the gain 0 at frequency 0.

        The full width of its gain at half maximum is `bandwidth` times the centre frequency.
        """
        from scipy import fft

        time_step = checks.positive("The impulse response's time step", time_step)
        # Both are in radians a sample.
        center = math.tau * time_step * checks.positive("The centre frequency", center_frequency)
        width = center * checks.positive("The bandwidth", bandwidth)
        for name, angle in (("centre frequency", center), ("band's width", width)):
            if angle >= math.pi:
                raise ValueError(
                    f"The {name} is {angle / math.pi:.3g} times the highest frequency that the response's time step "
                    "can hold. Lower it, or take a shorter step."
                )

        # The gain 1 / (1 + i·(cos center − cos θ) / (damping · sin θ)) is that of a recursion with two poles.
        damping = math.tan(width / 2) / math.sqrt(3)
        spread = cmath.sqrt(damping**2 - math.sin(center) ** 2)
        slowest_pole = abs(abs(math.cos(center)) + spread) / (1 + damping)
        decay_per_sample = -math.log(max(slowest_pole, _FAINTEST_RINGING))
        if decay_per_sample * MAX_SAMPLES < -math.log(_FAINTEST_RINGING):
            raise ValueError(f"This detector rings for more than {MAX_SAMPLES} steps. Widen its band, or the step.")
        length = math.ceil(-math.log(_FAINTEST_RINGING) / decay_per_sample) + 2
        period = fft.next_fast_len(length, real=True)
        angles = math.tau * fft.rfftfreq(period)
        friction = damping * np.sin(angles)
        gains = friction / (friction + 1j * (math.cos(center) - np.cos(angles)))
        return cls(fft.irfft(gains, period)[:length], time_step)

    @property
    def times(self) -> Array:
        """The delay that each weight stands for."""
        return self.start_time + self.time_step * np.arange(self.values.shape[-1])

    def frequency_response(self, frequencies: ArrayLike) -> Array:
        """The complex gain Σ values · exp(−2πi · frequency · times), as [frequency] or [detector, frequency].

        Its sign is that of NumPy's FFT, in which a delay has a negative phase.
        """
        flat = checks.real_array("The frequencies", np.ravel(frequencies), (None,)).astype(float)
        times = self.times
        gains = np.empty((*self.values.shape[:-1], len(flat)), complex)
        for part in parallel.chunks(len(flat), max(1, _TERMS_AT_ONCE // len(times))):
            gains[..., part] = self.values @ np.exp(-1j * math.tau * np.outer(times, flat[part]))
        return gains.reshape(self.values.shape[:-1] + np.shape(frequencies))

    def of_detectors(self, kept: slice | Array) -> Self:
        """The response of the detectors that a slice, a mask or an array of indices selects."""
        if self.values.ndim == 1:
            return self
        return replace(self, values=self.values[kept])


def _require_no_silent_detector(values: Array) -> None:
    silent = np.flatnonzero(~values.any(axis=1))
    if len(silent) == 0:
        return
    named = ", ".join(str(index) for index in silent[:_MOST_DETECTORS_NAMED])
    if len(silent) > _MOST_DETECTORS_NAMED:
        named += f" and {len(silent) - _MOST_DETECTORS_NAMED} more"
    noun = "detector" if len(silent) == 1 else "detectors"
    raise ValueError(
        f"The impulse response is all zero for {noun} {named} (counted from 0), so nothing would be recorded there. "
        "Give every detector a response, or leave out those that have none."
    )
