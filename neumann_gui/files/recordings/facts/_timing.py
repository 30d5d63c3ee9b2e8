"""The sampling rate and the start time, from single numbers or from a list of times."""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import quoted
from neumann_gui.files.entries import (
    FREQUENCY_UNITS,
    TIME_UNITS,
    guess_time_unit,
    has_unknown_unit,
    is_counting,
    is_ramp,
    stated_unit,
    unit_name,
)

from ._companions import Companions, Scalar
from ._facts import Facts

_RATE_NAMES = ("fs", "samplingrate", "samplerate", "samplingfrequency", "samplingfreq", "adsamplingrate")
_STEP_NAMES = ("dt", "timestep", "deltat", "samplinginterval", "wfincrement")
_START_NAMES = ("starttime", "t0", "tstart", "wfstartoffset")
# A higher rate is in Hz, and a shorter step in seconds. In any other unit they would be beyond all digitisers.
_SURELY_HERTZ = 1e5
_SURELY_SECONDS = 1e-5
# In seconds. No recording starts later after the pulse, so a larger number is in another unit.
_LATEST_START = 1e-3
_MICROSECOND = 1e-6


def gather_timing(facts: Facts, companions: Companions, known_unit: float | None = None) -> None:
    """Take a rate, a step, a start and a vector of times. `known_unit` is the file's unit of time in s, if known."""
    sampling_unit = known_unit
    rate = companions.scalar(_RATE_NAMES, FREQUENCY_UNITS)
    if rate is not None and rate.value > 0:
        sampling_unit = _state_rate(facts, rate, known_unit)
    step = companions.scalar(_STEP_NAMES, TIME_UNITS)
    if step is not None and step.value > 0:
        sampling_unit = _state_step(facts, step, known_unit)
    start = companions.scalar(_START_NAMES, TIME_UNITS)
    if start is not None:
        _state_start(facts, start, known_unit, sampling_unit)
    times = companions.times()
    if times is not None:
        state_times(facts, times.fetch().ravel(), companions.use(times), known_unit)


def _state_rate(facts: Facts, rate: Scalar, known_unit: float | None) -> float:
    """Returns the unit of time that the rate was taken in."""
    stated = stated_unit(rate.caption, FREQUENCY_UNITS)
    likely_unit = known_unit or guess_time_unit(1 / rate.value)
    time_unit = 1 / stated if stated else likely_unit
    facts.state_sampling_rate(rate.value / time_unit, is_guess=not stated and rate.value < _SURELY_HERTZ)
    return time_unit


def _state_step(facts: Facts, step: Scalar, known_unit: float | None) -> float:
    """Returns the unit of time that the step was taken in."""
    stated = stated_unit(step.caption, TIME_UNITS)
    time_unit = stated or known_unit or guess_time_unit(step.value)
    facts.state_sampling_rate(1 / (step.value * time_unit), is_guess=not stated and step.value > _SURELY_SECONDS)
    return time_unit


def _state_start(facts: Facts, start: Scalar, known_unit: float | None, sampling_unit: float | None) -> None:
    stated = stated_unit(start.caption, TIME_UNITS)
    could_be_seconds = abs(start.value) < _LATEST_START
    short_unit = min(sampling_unit or _MICROSECOND, _MICROSECOND)
    likely_unit = 1.0 if could_be_seconds else short_unit
    unit = stated or known_unit or likely_unit
    facts.start_time.state(start.value * unit, is_guess=not stated and not could_be_seconds)


def state_times(facts: Facts, times: Array, caption: str, known_unit: float | None = None) -> None:
    """Take the sampling rate and the start time from a column or vector of times."""
    stated = stated_unit(caption, TIME_UNITS)
    if stated is None and is_counting(times):
        return
    subject = f"The times in {quoted(caption)}" if caption else "The times"
    first, last = float(times[0]), float(times[-1])
    step = (last - first) / (len(times) - 1)
    if not 1e-100 < step < 1e100:
        facts.notes.append(f"{subject} do not rise, so they give no sampling rate.")
        return
    is_even = _is_evenly_spaced(times, step)
    if not is_even:
        facts.notes.append(f"{subject} are not evenly spaced; the sampling rate is their average.")
    unit = stated or known_unit or guess_time_unit(step)
    is_in_seconds = step < _SURELY_SECONDS and not has_unknown_unit(caption, TIME_UNITS)
    is_unit_sure = stated is not None or is_in_seconds
    if not is_unit_sure and facts.sampling_rate.value is None and known_unit is None:
        facts.notes.append(
            f"{subject} have no unit that is understood, and were taken to be in {unit_name(unit, TIME_UNITS)}."
        )
    is_guess = not is_unit_sure or not is_even
    facts.state_sampling_rate(1 / (step * unit), is_guess)
    facts.start_time.state(first * unit, is_guess)


def _is_evenly_spaced(times: Array, mean_step: float) -> bool:
    if len(times) != 2 and not is_ramp(times):
        return False
    # A dropped sample doubles one step. Rounding makes steps differ too, but never leaves a single one standing out.
    steps = np.diff(times.astype(float))
    usual_longest = max(mean_step, np.quantile(steps, 0.99))
    return bool(steps.max() < 1.9 * usual_longest)
