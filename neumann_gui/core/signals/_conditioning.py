"""What real detectors do to traces, and what users do to undo it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._filters import BandPass, DetectorBand, Filter
from ._measurement import Measurement
from ._time_maps import Chain, Gain


def limit_band(
    data: Measurement, center_frequency: float, bandwidth: float, *, progress: Progress | None = None
) -> Measurement:
    """The data as recorded by detectors with a Gaussian frequency response and no phase shift.

    The response is 1 at `center_frequency`. Its full width at half maximum is `bandwidth` times that.
    """
    band = DetectorBand.from_bandwidth(center_frequency, bandwidth)
    _require_below_nyquist("The centre frequency", band.center, data)
    return _filtered(data, band, progress)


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
    muted = int(np.searchsorted(data.acquisition.times, mute_until)) if mute_until else 0
    if muted >= data.acquisition.samples:
        raise ValueError("Muting covers the whole recording. Mute until an earlier time.")

    if remove_offset:
        values = data.values - np.median(data.values[:, muted:], axis=1, keepdims=True)
    else:
        values = data.values.copy()
    if invert:
        values = -values
    data = replace(data, values=values, offsets_removed=data.offsets_removed or bool(remove_offset))

    if band is not None:
        # A level start, since the band-pass would turn a step into a pulse.
        data.values[:, :muted] = data.values[:, muted, None]
        data = _filtered(data, _checked_band_pass(band, data), progress)
    data.values[:, :muted] = 0
    return data


def without_offsets(values: Array, unit_offset: Array) -> Array:
    """Rows of `values`, each less the multiple of `unit_offset` that fits it best.

    `unit_offset` is a constant trace that has been through the same steps as the values. Fits are judged this way once
    offsets were removed: a wave in the plane has a wake, so the median has taken a little sound with it.
    """
    energy = float(unit_offset @ unit_offset)
    if energy == 0:
        return values
    return np.asarray(values - np.outer(values @ unit_offset / energy, unit_offset))


def _checked_band_pass(band: tuple[float, float], data: Measurement) -> BandPass:
    low = checks.non_negative("The band's lower end", band[0])
    high = checks.positive("The band's upper end", band[1])
    if low >= high:
        raise ValueError("The band's lower end must lie below its upper end.")
    _require_below_nyquist("The band's lower end", low, data)
    return BandPass(low, high)


def _require_below_nyquist(name: str, frequency: float, data: Measurement) -> None:
    ratio = 2 * frequency * data.acquisition.time_step
    if ratio > 1:
        raise ValueError(
            f"{name} is {ratio:.3g} times the highest frequency that the sampling rate can hold. "
            "Lower it, or sample faster."
        )


def _filtered(data: Measurement, new_filter: Filter, progress: Progress | None) -> Measurement:
    """The data after one more filter, which is added to their `filters`."""
    values = new_filter.time_map(data.acquisition).apply(data.values, progress or Progress())
    return replace(data, values=values, filters=(*data.filters, new_filter))


def without_gains(values: Array, time_gain: Array | None, detector_gain: Array | None) -> Array:
    """Traces [detector, sample], divided by the gain of each sample and of each detector where those are known."""
    gains = []
    if detector_gain is not None:
        gains.append(Gain(detector_gain.reshape(-1, 1)))
    if time_gain is not None:
        gains.append(Gain(time_gain.ravel()))
    return Chain(gains).undo(values, Progress())


class FiniteTraces(NamedTuple):
    """Traces [detector, sample] that are all finite, and the channels that were set to zero to make them so."""

    values: Array
    zeroed: list[int]


def zero_bad_channels(values: Array) -> FiniteTraces:
    """Replace each trace that holds NaN or infinity by zeros."""
    is_finite = np.asarray(np.isfinite(values).all(axis=1))
    if is_finite.all():
        return FiniteTraces(values, [])
    return FiniteTraces(np.where(is_finite[:, None], values, 0), np.flatnonzero(~is_finite).tolist())
