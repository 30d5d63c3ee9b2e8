"""What real detectors do to traces, and what users do to undo it."""

from dataclasses import replace

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._measurement import Measurement
from ._responses import BandPass, DetectorBand, filtered


def limit_band(
    data: Measurement, center_frequency: float, bandwidth: float, *, progress: Progress | None = None
) -> Measurement:
    """`data` through detectors with a Gaussian frequency response and no phase shift.

    The response is 1 at `center_frequency`. Its full width at half maximum is `bandwidth` times that.
    """
    center = checks.positive("The centre frequency", center_frequency)
    width = checks.positive("The bandwidth", bandwidth) * center
    _require_below_nyquist("The centre frequency", center, data)
    return _filter(data, DetectorBand(center, width), progress)


def condition(
    data: Measurement,
    *,
    remove_offset: bool = False,
    mute_until: float = 0.0,
    invert: bool = False,
    band: tuple[float, float] | None = None,
    progress: Progress | None = None,
) -> Measurement:
    """Clean up a recording, in the order of the arguments.

    The offset is each trace's median. Samples before the time `mute_until` become zero. `band` holds the
    frequencies at which a zero-phase Butterworth band-pass halves the amplitude; the lower may be 0.
    """
    values = data.values
    first = int(np.searchsorted(data.acquisition.times, mute_until)) if mute_until else 0
    if first >= data.acquisition.samples:
        raise ValueError("Muting covers the whole recording. Mute until an earlier time.")
    values = values - np.median(values[:, first:], axis=1, keepdims=True) if remove_offset else values.copy()
    # A level start, since the band-pass would turn a step into a pulse.
    values[:, :first] = values[:, first, None] if band else 0
    data = replace(data, values=-values if invert else values)
    if band is None:
        return data
    low, high = (
        checks.non_negative("The band's lower end", band[0]),
        checks.positive("The band's upper end", band[1]),
    )
    if low >= high:
        raise ValueError("The band's lower end must lie below its upper end.")
    _require_below_nyquist("The band's lower end", low, data)

    passed = _filter(data, BandPass(low, high), progress)
    passed.values[:, :first] = 0
    return passed


def _require_below_nyquist(name: str, frequency: float, data: Measurement) -> None:
    ratio = 2 * frequency * data.acquisition.time_step
    if ratio > 1:
        raise ValueError(
            f"{name} is {ratio:.3g} times the highest frequency that the sampling rate can hold. "
            "Lower it, or sample faster."
        )


def _filter(data: Measurement, response: DetectorBand | BandPass, progress: Progress | None) -> Measurement:
    values = filtered(data.values, data.acquisition.time_step, response, progress or Progress())
    return replace(data, values=values, filters=(*data.filters, response))


def without_gains(values: Array, time_gain: Array | None, detector_gain: Array | None) -> Array:
    if time_gain is not None:
        values = values / time_gain.ravel()
    return values if detector_gain is None else values / detector_gain.reshape(-1, 1)


def zero_bad_channels(values: Array) -> tuple[Array, list[int]]:
    """The values with zeros for each trace that holds NaN or infinity, and which traces those are."""
    is_finite = np.asarray(np.isfinite(values).all(1))
    return values if is_finite.all() else np.where(is_finite[:, None], values, 0), np.flatnonzero(~is_finite).tolist()
