"""The frames of one file of a batch, reconstructed one by one. A frame that fails does not stop the others."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from neumann_gui import core
from neumann_gui._shared.limits import NO_MEMORY
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.recordings import read_like, recording_at
from neumann_gui.experiment.settings import Origin, Recording, Settings, paths, with_fields

from ._exporter import Exporter

# If NaN takes more than this share of the traces in use, a frame is still reconstructed but counts as failed.
_MOST_LOST_SHARE = 0.1
_MOST_NAMED = 6


@dataclass(frozen=True)
class Frame:
    """What has become of one place in a stack: one frame, at one wavelength."""

    # Such as "frame 2 of 3". It is empty if the file is no stack.
    place: str
    # None if the frame gave no results at all.
    exporter: Exporter | None
    problem: str = ""
    # How many traces are left out for NaN or infinity.
    lost_traces: int = 0


class Frames:
    """A file that is read like the recording of `model`. Raises ValueError if it cannot be."""

    def __init__(self, path: Path, model: Settings) -> None:
        _file, settings = read_like(path, model)
        self._model_recording = paths.RECORDING.of(model)
        origin = paths.ORIGIN.of(settings)
        assert origin is not None
        model_origin = paths.ORIGIN.get(model)
        if model_origin and model_origin.is_mean:
            origin = with_fields(origin, is_mean=True)
        self.settings = settings
        self.origins = _origins_in_stack(origin)
        self.time_points = 1
        if origin.frame_axis is not None:
            self.time_points = _axis_lengths(origin)[origin.frame_axis]
        # A channel is a wavelength, or a place on any further axis.
        self.channels = len(self.origins) // self.time_points

    def reconstruct(self, pipeline: Pipeline, progress: core.Progress) -> Iterator[Frame]:
        """Yield a frame for each of the `origins`."""
        steps = progress.split([1] * len(self.origins))
        for origin, step in zip(self.origins, steps, strict=True):
            step.report(0)
            try:
                frame = self._frame_at(origin, pipeline, step.part(0, 0))
            except (ValueError, MemoryError) as error:
                frame = Frame(origin.text, None, cause_of(error))
            yield frame

    def _frame_at(self, origin: Origin, pipeline: Pipeline, progress: core.Progress) -> Frame:
        recording = paths.RECORDING.of(self.settings)
        assert recording is not None
        if origin.axes:
            recording = recording_at(recording, origin, progress)
        results = pipeline.run(self.settings.changed(paths.RECORDING.to(recording)), progress)
        problem = _problem_of_tiles(results) or self._problem_of_traces(recording)
        return Frame(origin.text, Exporter(pipeline, results, progress), problem, len(recording.not_finite))

    def _problem_of_traces(self, recording: Recording) -> str:
        assert self._model_recording is not None
        # Some scanners write NaN for channels that are not connected, and the project then lacks them too.
        unused = set(self._model_recording.absent)
        newly_lost = set(recording.not_finite) - unused
        trace_count = len(recording.values.values)
        if len(newly_lost) <= _MOST_LOST_SHARE * (trace_count - len(unused)):
            return ""
        return f"{len(recording.not_finite)} of {trace_count} traces hold NaN or infinity, and are left out."


def cause_of(error: ValueError | MemoryError) -> str:
    return NO_MEMORY if isinstance(error, MemoryError) else str(error)


def problems_text(places_by_problem: Mapping[str, Sequence[str]], frame_count: int) -> str:
    """Return what has gone wrong in a file, with the places where it has unless that is all of them."""
    sentences = []
    for problem, places in places_by_problem.items():
        if len(places) == frame_count:
            sentences.append(problem)
        else:
            sentences.append(f"In {places_text(places)}: {problem}")
    text = " ".join(sentences[:_MOST_NAMED])
    if len(sentences) > _MOST_NAMED:
        text += f" There are {len(sentences) - _MOST_NAMED} more problems."
    return text


def places_text(places: Sequence[str]) -> str:
    text = "; ".join(places[:_MOST_NAMED])
    if len(places) > _MOST_NAMED:
        text += f" and {len(places) - _MOST_NAMED} more"
    return text


def _problem_of_tiles(results: Results) -> str:
    for number, result in enumerate(results.tiles, 1):
        if result.problem:
            return result.problem
        if not np.isfinite(result.image).all():
            return f"The image of tile {number} holds NaN or infinity."
    return ""


def _axis_lengths(origin: Origin) -> list[int]:
    """Return how many places there are to reconstruct along each axis of the stack. A mean of the frames is one."""
    lengths = [length for _label, length in origin.axes]
    if origin.is_mean and origin.frame_axis is not None:
        lengths[origin.frame_axis] = 1
    return lengths


def _origins_in_stack(origin: Origin) -> list[Origin]:
    """Return every place in the stack, frame after frame, whichever of the file's axes is that of the frames."""
    positions = list(itertools.product(*map(range, _axis_lengths(origin))))
    frame_axis = origin.frame_axis
    if frame_axis is not None:
        positions.sort(key=lambda position: position[frame_axis])
    return [with_fields(origin, position=position) for position in positions]
