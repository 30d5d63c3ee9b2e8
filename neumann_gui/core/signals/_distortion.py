"""All that an acquisition does to traces in time: the attenuation on the way, and then the detectors' response.

Ideal traces are those without either. A slice's traces are converted first, and suffer the loss after that.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, overload

import numpy as np

from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid

from ._convolution import convolution_of, settling_time
from ._loss import Loss
from ._measurement import Measurement, Traces
from ._time_maps import IDENTITY, Chain, Crop, TimeMap

# Times that differ by less than this share of a step count as the same.
_SAME_TIME = 1e-6
# A time step may exceed a pixel by this share before the ideal traces are sampled more finely.
_SLACK_IN_STEP = 0.01
# A loss always gets this many later samples, and this share of the recording more. That is enough for all but extreme
# ones, so the same ideal traces serve while its strength or power changes.
_USUAL_LEAD = 80
_USUAL_LEAD_SHARE = 1 / 16
# Undoing reads this many samples past those that are wanted, since its last ones are poor.
_SPARE_FOR_UNDOING = 24


class Margins(NamedTuple):
    """The ideal traces are sampled `oversampling` times as fast, and have more such samples `before` and `after`."""

    before: int = 0
    after: int = 0
    oversampling: int = 1


@dataclass(frozen=True, eq=False)
class Distortion:
    """The `time_map` that leads from the traces of the `ideal` acquisition to the recorded ones."""

    ideal: Acquisition
    time_map: TimeMap
    margins: Margins


def is_distorted(acquisition: Acquisition) -> bool:
    """Whether the acquisition states an attenuation or a response."""
    return acquisition.attenuation is not None or acquisition.response is not None


def distortion_of(acquisition: Acquisition, grid: Grid) -> Distortion:
    """What to simulate for an image on `grid`, and the map to apply to that.

    The ideal traces begin earlier if earlier sound still rings, and end later if later sound is heard ahead of its
    time. They have a sample for each pixel at least, since both effects act before the sampling can alias.
    """
    if not is_distorted(acquisition):
        return Distortion(acquisition, IDENTITY, Margins())
    pixels_per_sample = acquisition.sound_speed * acquisition.time_step / grid.spacing
    margins = _margins(acquisition, oversampling=max(1, math.ceil(pixels_per_sample - _SLACK_IN_STEP)))
    step = acquisition.time_step / margins.oversampling
    samples = margins.before + _span(acquisition, margins.oversampling) + margins.after
    if samples > MAX_SAMPLES:
        raise ValueError(
            f"The attenuation and the response need the sound at {samples} samples, past the limit of {MAX_SAMPLES}. "
            "Check their units and the start time, or reduce the samples."
        )
    start_time = acquisition.start_time - margins.before * step
    ideal = replace(_without_distortion(acquisition), time_step=step, samples=samples, start_time=start_time)
    return Distortion(ideal, _recording_map(ideal, acquisition, margins), margins)


@overload
def distorted(ideal: Traces, acquisition: Acquisition, progress: Progress | None = None) -> Traces: ...
@overload
def distorted(ideal: Measurement, acquisition: Acquisition, progress: Progress | None = None) -> Measurement: ...
def distorted(
    ideal: Traces | Measurement, acquisition: Acquisition, progress: Progress | None = None
) -> Traces | Measurement:
    """What `acquisition` records, from the ideal data of `distortion_of(acquisition, grid).ideal` or longer ones."""
    progress = progress or Progress()
    time_map = _recording_map(ideal.acquisition, acquisition, _margins_within(ideal.acquisition, acquisition))
    if isinstance(ideal, Traces):
        dirichlet = time_map.apply(ideal.dirichlet, progress.part(0, 0.5))
        neumann = time_map.apply(ideal.neumann, progress.part(0.5, 1))
        return Traces(dirichlet, neumann, acquisition)
    if ideal.filters:
        raise ValueError("The attenuation and the response come before any filter, but these data are filtered.")
    return replace(ideal, values=time_map.apply(ideal.values, progress), acquisition=acquisition)


def undistorted(data: Measurement, grid: Grid | None = None, progress: Progress | None = None) -> Measurement:
    """The data with the response and the attenuation undone as far as their noise allows, at the same samples.

    With the `grid` of the image to come, the gains suit that image: it averages the noise of many detectors, and too
    few detectors turn restored detail into streaks.
    The result's acquisition states neither. Data that state neither are returned as they are.
    """
    acquisition = data.acquisition
    if not is_distorted(acquisition):
        return data
    streak_frequency = None if grid is None else _streak_frequency(acquisition, grid)
    values = Chain(_steps(acquisition, acquisition, streak_frequency)).undo(data.values, progress or Progress())
    return replace(data, values=values, acquisition=_without_distortion(acquisition))


def samples_to_undo(acquisition: Acquisition, time: float) -> float:
    """How many samples past `time` are needed to recover the ideal traces until then. Without a distortion, 0."""
    if not is_distorted(acquisition):
        return 0
    delay = 0.0
    if acquisition.attenuation is not None:
        delay += _USUAL_LEAD_SHARE * time
    if acquisition.response is not None:
        delay += max(settling_time(acquisition.response), 0)
    return delay / acquisition.time_step + _SPARE_FOR_UNDOING


def _without_distortion(acquisition: Acquisition) -> Acquisition:
    return replace(acquisition, attenuation=None, response=None)


def _streak_frequency(acquisition: Acquisition, grid: Grid) -> float:
    """The frequency at which the path from the field's edge differs by a wavelength between neighbouring detectors."""
    detectors = acquisition.detectors
    field_radius = grid.spacing * math.sqrt(math.prod(grid.shape)) / 2
    distances = np.hypot(*(detectors.positions - grid.center).T)
    path_differences = detectors.weights * field_radius / np.maximum(distances, field_radius)
    usual_difference = float(np.median(path_differences))
    return acquisition.sound_speed / usual_difference if usual_difference > 0 else math.inf


def _steps(stated: Acquisition, sampling: Acquisition, streak_frequency: float | None = None) -> list[TimeMap]:
    """The maps of what one acquisition states, for traces that are sampled as in another."""
    steps: list[TimeMap] = []
    if stated.attenuation is not None and stated.attenuation.decibels > 0:
        loss = Loss(stated.attenuation, stated.sound_speed, sampling.time_step, sampling.start_time)
        steps.append(loss if streak_frequency is None else replace(loss, streak_frequency=streak_frequency))
    if stated.response is not None:
        convolution = convolution_of(stated.response, sampling.time_step, sampling.start_time)
        if streak_frequency is not None:
            convolution = replace(convolution, streak_frequency=streak_frequency * sampling.time_step)
        steps.append(convolution)
    return steps


def _recording_map(ideal: Acquisition, acquisition: Acquisition, margins: Margins) -> TimeMap:
    end = margins.before + _span(acquisition, margins.oversampling)
    recorded = Crop(slice(margins.before, end, margins.oversampling), ideal.samples)
    return Chain([*_steps(acquisition, ideal), recorded])


def _span(acquisition: Acquisition, oversampling: int) -> int:
    """The number of finer samples from the acquisition's first one to its last."""
    return (acquisition.samples - 1) * oversampling + 1


def _margins(acquisition: Acquisition, oversampling: int) -> Margins:
    """The least margins that the acquisition needs at this finer sampling."""
    step = acquisition.time_step / oversampling
    since_pulse = max(0, math.floor(acquisition.start_time / step + _SAME_TIME))
    before = 0
    after = 0
    if acquisition.response is not None:
        convolution = convolution_of(acquisition.response, step, acquisition.start_time)
        before = min(max(convolution.last_lag, 0), since_pulse)
        after = max(-convolution.first_lag, 0)
    if acquisition.attenuation is not None:
        before = since_pulse
        samples = _span(acquisition, oversampling) + after
        loss = Loss(acquisition.attenuation, acquisition.sound_speed, step, acquisition.start_time)
        needed_lead = loss.lead(samples)
        lead = _USUAL_LEAD + math.ceil(_USUAL_LEAD_SHARE * (since_pulse + samples))
        while lead < needed_lead:
            lead *= 2
        after += lead
    return Margins(before, after, oversampling)


def _margins_within(ideal: Acquisition, acquisition: Acquisition) -> Margins:
    """The margins that the ideal samples leave round those of `acquisition`. A ValueError says if they do not do."""
    if is_distorted(ideal):
        raise ValueError("These data state an attenuation or a response already.")
    if ideal.sound_speed != acquisition.sound_speed or ideal.spreading != acquisition.spreading:
        raise ValueError("The ideal data are of another sound speed or spreading than the acquisition.")
    ratio = acquisition.time_step / ideal.time_step
    offset = (acquisition.start_time - ideal.start_time) / ideal.time_step
    oversampling = max(1, round(ratio))
    if abs(ratio - oversampling) * acquisition.samples > _SAME_TIME or abs(offset - round(offset)) > _SAME_TIME:
        raise ValueError("The acquisition's samples are not among those of the ideal data.")
    before = round(offset)
    after = ideal.samples - before - _span(acquisition, oversampling)
    needed = _margins(acquisition, oversampling)
    if before < needed.before or after < needed.after:
        raise ValueError(
            f"The ideal data need {needed.before} samples before the recording and {needed.after} after it, "
            f"but have {before} and {after}."
        )
    return Margins(before, after, oversampling)
