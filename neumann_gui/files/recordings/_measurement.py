"""Recordings for scripts: what the import dialog reads, with arguments in place of its guesses."""

import logging
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import as_points
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Circle, Detectors, probe_on_top
from neumann_gui.core.signals import Measurement, repeats_first, suspect_channels, without_gains, zero_bad_channels
from neumann_gui.files.access import FileError, PathLike, Problem, quoted, reading
from neumann_gui.files.formats import IPASC_TRACES, Format, RawLayout, detect_format
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.files.recordings.facts import (
    Facts,
    Positions,
    as_clause,
    check_could_be_points,
    check_position_count,
    plane_of,
)
from neumann_gui.files.recordings.programs import is_ipasc

from ._positions import read_positions
from ._trace_file import Reading, TraceFile, open_traces

_LOG = logging.getLogger("neumann_gui")


def read_recording(
    path: PathLike,
    name: str | None = None,
    *,
    frame: int = 0,
    wavelength: int = 0,
    positions: ArrayLike | PathLike | None = None,
    radius: float | None = None,
    facing: ArrayLike | None = None,
    sampling_rate: float | None = None,
    sound_speed: float | None = None,
    start_time: float | None = None,
    spreading: str | None = None,
    time_axis: int | None = None,
    leave_out: Collection[int] = (),
    remove_gains: bool = False,
    raw: RawLayout | None = None,
    table: TableLayout | None = None,
    decimal: str | None = None,
) -> Measurement:
    """Read one frame of a recording as the import dialog does, in SI units.

    An argument takes the place of what the file says. The dialog's notes, on bad channels for one, are logged as
    warnings of the logger "neumann_gui". Channels that hold NaN are left out.

    Parameters
    ----------
    path, name, raw, table, decimal
        As for `read_array`. The path may also be a folder with one table for each detector.
    frame, wavelength
        Which part of a stack to read, counted from 0.
    positions
        The detectors' (n, 2) or (n, 3) coordinates in metres, or a file of positions or angles.
    radius
        In metres. It goes with angles from either file. Alone, it means a full ring, counter-clockwise from the x axis.
    facing
        A point on the object's side, which a line needs.
    sampling_rate, sound_speed, start_time, spreading
        In Hz, m/s and s; see `core.Acquisition`.
    time_axis
        Of the stored array.
    leave_out
        The detectors to do without, counted from 0.
    remove_gains
        Divide out the gains that an IPASC file states.

    Raises
    ------
    FileError
        If the file cannot be read, or if the geometry, the sampling rate or the sound speed would have to be guessed.
        The message names the argument to give.
    """
    file = open_traces(path, Reading(name, raw, table, decimal))
    given = read_positions(positions, decimal=decimal) if isinstance(positions, str | os.PathLike) else None
    with _naming(path):
        if given is None and positions is not None:
            points = checks.real_array("The positions", np.asarray(positions), (None, None))
            check_could_be_points(points.shape, "positions")
            points = points.T if len(points) < points.shape[1] or points.shape[1] > 3 else points
            given = Positions(points @ plane_of(points), 1.0, True)
        file = _oriented(file, time_axis, given)
        position = _position(file, wavelength, frame)
        values, facts = file.select(position), file.facts
        detectors = _detectors(facts, len(values), file.frame_at(position), given, radius, facing)
        rate, speed = _known(facts, "sampling_rate", sampling_rate), _known(facts, "sound_speed", sound_speed)
        step = facts.numbers["time_step"] if sampling_rate is None and "time_step" in facts.numbers else 1 / rate
        start = facts.numbers.get("start_time", 0.0) if start_time is None else start_time
        if start_time is None and sampling_rate and start and "start_time" in facts.guessed:
            start *= facts.numbers.get("sampling_rate", rate) / rate  # Both were guessed from the same unit.
        if remove_gains:
            values = without_gains(values, facts.time_gain, facts.detector_gain)
        values, not_finite = zero_bad_channels(values)
        absent = sorted({*leave_out, *not_finite})
        suspects = {index: word for index, word in suspect_channels(values).items() if index not in absent}
        notes = [*facts.notes, *(f"Detector {index} holds NaN or infinity, and is left out." for index in not_finite)]
        notes += [f"Detector {index} seems {word}; see leave_out." for index, word in suspects.items()]
        if given is None and facts.angles is None and radius is not None and repeats_first(values):
            notes.append("The last trace seems to repeat the first, so the ring may have a detector on both ends.")
        if given is None and radius is None and facts.positions is facts.angles is None and "radius" in facts.numbers:
            notes.append(
                "It gives a radius alone, so the detectors are taken to go evenly round, counter-clockwise from x."
            )
        for note in notes:
            _LOG.warning("%s: %s", file.path.name, note)
        kind = spreading or facts.spreading or "cylindrical"
        acquisition = Acquisition(detectors.without(absent), step, values.shape[1], speed, start, kind)
        return Measurement(
            np.delete(values, absent, axis=0), acquisition, facts.numbers.get("a", 1.0), facts.numbers.get("b", 0.0)
        )


def read_ipasc(path: PathLike, *, wavelength: int = 0, frame: int = 0, sound_speed: float | None = None) -> Measurement:
    """Read one recording from an IPASC file, in SI units.

    A file from `write_ipasc` gives back all that was written. Any other is taken as pressure data
    (a = 1, b = 0) that start at time 0, on the line or curve through its detectors.

    Parameters
    ----------
    path
        The HDF5 file.
    wavelength, frame
        Which recording to read, counted from 0.
    sound_speed
        In m/s. It replaces the file's own, and is needed if the file gives none.

    Raises
    ------
    FileError
        If the file cannot be read, lacks something needed, or has detectors in no plane.
    """
    with reading(path):
        if (found := detect_format(path)) is not Format.HDF5:
            raise Problem(f"it is not an IPASC file; it holds {found.value}")
        if not is_ipasc(path):
            raise Problem(f"it is not an IPASC file, as it has no {quoted(IPASC_TRACES)}")
    if sound_speed is None:  # Here the mean of a map of speeds will do.
        sound_speed = open_traces(path).facts.numbers.get("sound_speed")
    return read_recording(path, wavelength=wavelength, frame=frame, sound_speed=sound_speed)


@contextmanager
def _naming(path: PathLike) -> Iterator[None]:
    """The core's refusals become clauses about the file."""
    with reading(path):
        try:
            yield
        except (FileError, Problem):
            raise
        except ValueError as error:
            raise Problem(as_clause(error)) from error


def _oriented(file: TraceFile, time_axis: int | None, given: Positions | None) -> TraceFile:
    """The number of positions outweighs a guess."""
    if time_axis is not None:
        return file.with_axes(time_axis)
    is_swapped = given and file.shape[file.time_axis] == len(given.points) != file.shape[file.detector_axis]
    return file.with_axes(file.detector_axis) if is_swapped and "time_axis" in file.facts.guessed else file


def _position(file: TraceFile, wavelength: int, frame: int) -> list[int]:
    """Where an array has two further axes and no names for them, the first is taken for the frames."""
    lengths = dict(zip((label for _, label in file.other_axes), file.stack_shape, strict=True))
    labels = list(lengths)
    frame_axis = next((label for label in labels if label != "Wavelength"), None)
    wavelength_axis = next((label for label in labels if label != frame_axis), None)
    for what, at, label in (("wavelength", wavelength, wavelength_axis), ("frame", frame, frame_axis)):
        if not 0 <= at < (count := lengths.get(label or "", 1)):
            raise Problem(f"it has no {what} {at}; its {what}s are numbered from 0 to {count - 1}")
    return [frame if label == frame_axis else wavelength for label in labels]


def _known(facts: Facts, name: str, given: float | None) -> float:
    words = name.replace("_", " ")
    if given is not None:
        return checks.positive(f"The {words}", given)
    if name not in facts.numbers:
        raise Problem(f"it gives no {words}, so pass {name}")
    if name in facts.guessed:
        raise Problem(f"its {words} could only be guessed, as {facts.numbers[name]:.6g}, so pass {name}")
    return facts.numbers[name]


def _detectors(
    facts: Facts, count: int, frame: int, given: Positions | None, radius: float | None, facing: ArrayLike | None
) -> Detectors:
    angles = facts.angles if given is None else given.angles
    if given is not None:
        check_position_count(len(given.points), count)
    if given is not None and angles is None:
        if not given.unit_stated:
            raise Problem("the file of positions gives no unit, so pass positions as an array in metres")
        return Detectors.from_positions(given.points * given.unit, given.facing if facing is None else facing)
    if given is None and radius is None:
        if facts.geometry_problem:
            raise Problem(f"its geometry cannot be used: {facts.geometry_problem}. Pass positions or radius")
        if (points := facts.positions_at(frame)) is not None:
            if "positions" in facts.guessed:
                raise Problem("its positions have no unit, so pass positions in metres")
            if facts.detectors and points is facts.positions and facing is None:
                return facts.detectors
            return Detectors.from_positions(points, facts.facing if facing is None else facing)
        if angles is None and "radius" not in facts.numbers:
            if "pitch" not in facts.numbers or "pitch" in facts.guessed:
                raise Problem("it gives no detector positions, so pass positions, or radius for a full ring")
            return probe_on_top(count, facts.numbers["pitch"])
    ring = Circle(_known(facts, "radius", radius))
    return ring.detectors(count) if angles is None else ring.detectors_at(ring.radius * as_points(np.exp(1j * angles)))
