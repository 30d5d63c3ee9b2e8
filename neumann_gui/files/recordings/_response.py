"""The detectors' impulse response, from a file of its own or from a recording that has one."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import ImpulseResponse
from neumann_gui.files.access import FileError, PathLike, Problem, file_size
from neumann_gui.files.entries import Entry, label_columns, names_time, shape_text, words
from neumann_gui.files.formats import RawLayout, choose, is_table, listed, open_entries, read_array
from neumann_gui.files.recordings.facts import Companions, Facts, gather_timing, state_times
from neumann_gui.files.recordings.programs import is_ipasc, ithera_response, program_traces

from ._opening import open_traces
from ._refusals import blaming

# All iThera scanners sample at this rate, and their files of responses do not repeat it.
_ITHERA_RATE = 40e6
_RESPONSE_WORDS = {"irf", "ir", "eir", "response", "responses", "impulse", "h", "kernel"}


class RateNeeded(FileError):
    """A file of an impulse response does not state its sampling rate; the ``sampling_rate`` option gives it."""


class ResponseFile(NamedTuple):
    """A response, and whether its sampling rate and the time of its first value are beyond doubt."""

    response: ImpulseResponse
    states_rate: bool = True
    states_start: bool = True


def read_response(
    path: PathLike,
    sampling_rate: float | None = None,
    start_time: float | None = None,
    *,
    name: str | None = None,
    detector_count: int | None = None,
    decimal: str | None = None,
) -> ImpulseResponse:
    """Read an impulse response: one for all detectors, or one for each.

    Parameters
    ----------
    path
        Any file that `read_array` reads, iThera's ``.irf``, or a recording that states a response.
    sampling_rate
        In Hz. It replaces the file's, which is found as for a recording.
    start_time
        The delay that the first value stands for, in s. It replaces the file's, and is 0 if the file gives none.
    name, decimal
        As for `read_array`.
    detector_count
        It tells the axes of a matrix apart. Without it or a list of times, the longer axis is time.

    Raises
    ------
    FileError
        If the file cannot be read, or the response is empty, all zero or at an unknown rate.
    """
    with blaming(path):
        if sampling_rate is not None:
            checks.positive("The sampling rate", sampling_rate)
        response = _stored_response(path, name, sampling_rate, detector_count, decimal).response
        return response if start_time is None else replace(response, start_time=start_time)


def open_response(path: PathLike, usual_rate: float, *, detector_count: int, decimal: str | None) -> ResponseFile:
    """Read a response for a user who can be asked. If the file gives no hint of a rate, `usual_rate` stands in."""
    with blaming(path):
        return _stored_response(path, None, None, detector_count, decimal, usual_rate)


def _stored_response(
    path: PathLike,
    name: str | None,
    sampling_rate: float | None,
    detector_count: int | None,
    decimal: str | None,
    usual_rate: float | None = None,
) -> ResponseFile:
    if Path(path).suffix.lower() == ".irf" and not is_table(path):
        return ResponseFile(ithera_response(_ithera_values(path), sampling_rate or _ITHERA_RATE))
    with open_entries(path, decimal=decimal) as entries:
        if name is None and (is_ipasc(path) or program_traces(entries)):
            return ResponseFile(_response_of_recording(path, sampling_rate))
        facts = Facts()
        entry = _response_among(entries, name)
        values = _without_times(entry, Companions(entries, entry), facts, detector_count)
    if not values.any():  # This is said before a rate is asked for.
        raise Problem("the impulse response is all zero, so the detectors would record nothing")
    file_rate = facts.sampling_rate.value
    if usual_rate is not None:
        sampling_rate = file_rate or usual_rate
    if sampling_rate is None:
        if file_rate is None:
            raise Problem("it gives no sampling rate for the impulse response, so pass sampling_rate", RateNeeded)
        if facts.sampling_rate.is_guess:
            raise Problem(
                f"its sampling rate could only be guessed, as {file_rate:.6g}, so pass sampling_rate", RateNeeded
            )
        sampling_rate = file_rate
    start_time = facts.start_time.value or 0.0
    if facts.start_time.is_guess and file_rate is not None:
        start_time *= file_rate / sampling_rate  # Both rest on one guess of a unit, which the given rate corrects.
    return ResponseFile(
        ImpulseResponse(values, 1 / sampling_rate, start_time),
        states_rate=file_rate is not None and not facts.sampling_rate.is_guess,
        # A start in doubtful units is still a place among the samples, and follows the rate.
        states_start=facts.start_time.value is not None,
    )


def _ithera_values(path: PathLike) -> Array:
    count, remainder = divmod(file_size(path), np.dtype("<f8").itemsize)
    if remainder:
        raise Problem("its length is no multiple of 8 bytes, as that of iThera's responses is; it may be cut off")
    return read_array(path, raw=RawLayout("<f8", (1, count))).ravel()


def _response_of_recording(path: PathLike, sampling_rate: float | None) -> ImpulseResponse:
    file = open_traces(path)
    response = file.facts.response
    if response is None:
        raise Problem(f"it is a recording of {file.program} with no impulse response that can be used")
    if sampling_rate is None:
        return response
    first_step = response.start_time / response.time_step
    return ImpulseResponse(response.values, 1 / sampling_rate, first_step / sampling_rate)


def _response_among(entries: Sequence[Entry], name: str | None) -> Entry:
    arrays = [entry for entry in listed(entries) if entry.size > 1 and not names_time(entry.last_name)]
    named = [entry for entry in arrays if not _RESPONSE_WORDS.isdisjoint(words(entry.last_name))]
    # An empty response must not give way to the rate beside it.
    empty = [entry for entry in entries if entry.size == 0]
    if name is None and empty and not arrays:
        raise Problem("the impulse response is empty")
    entry = choose(entries, name, lambda entry: entry in (named or arrays))
    if len(entry.long_axes) > 2:
        raise Problem(f"{entry.subject} has {shape_text(entry.shape)} values, but responses need one axis or two")
    return entry


def _without_times(entry: Entry, companions: Companions, facts: Facts, detector_count: int | None) -> Array:
    """The values as [sample] or [detector, sample]. The timing beside them or among them goes into the facts."""
    values = np.atleast_1d(entry.load().squeeze())
    gather_timing(facts, companions)
    if values.ndim == 1:
        return values
    is_time_first = _is_time_first(entry, values, companions, detector_count)
    table = values if is_time_first else values.T
    captions = entry.captions.columns if is_time_first else entry.captions.rows
    labels = label_columns(table, captions)
    for column in labels:
        state_times(facts, table[:, column], captions[column] if captions else "")
    responses = np.delete(table, labels, axis=1).T
    return responses[0] if len(responses) == 1 else responses


def _is_time_first(entry: Entry, values: Array, companions: Companions, detector_count: int | None) -> bool:
    row_count, column_count = map(int, values.shape)
    times = companions.times()
    if any(map(names_time, entry.captions.columns)):
        return True
    if any(map(names_time, entry.captions.rows)):
        return False
    if row_count != column_count:
        if times is not None:
            return times.size == row_count
        if detector_count in values.shape:
            return detector_count == column_count
    return row_count > column_count
