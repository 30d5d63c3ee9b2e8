"""Recordings for scripts: what the import dialog reads, with arguments in place of its guesses."""

import logging
import os
from collections.abc import Collection
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui.core.acquisition import ImpulseResponse
from neumann_gui.core.medium import Attenuation, SpeedMap
from neumann_gui.core.signals import Measurement
from neumann_gui.files.access import PathLike, Problem, quoted, reading
from neumann_gui.files.formats import IPASC_TRACES, Format, RawLayout, detect_format
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.files.recordings.facts import (
    Aspect,
    Positions,
    SensorOrder,
    check_could_be_points,
    off_plane_clause,
)
from neumann_gui.files.recordings.programs import is_ipasc, read_kwave_medium

from ._describing import Overrides, describe
from ._description import Description, Provenance
from ._notes import Findings, cautions_about, run_text, runs_of
from ._opening import open_traces
from ._positions import read_positions
from ._refusals import blaming
from ._response import read_response
from ._trace_file import Reading, TraceFile

_LOG = logging.getLogger("neumann_gui")


def read_recording(
    path: PathLike,
    name: str | None = None,
    *,
    frame: int = 0,
    wavelength: int = 0,
    acquisition: int | None = None,
    positions: ArrayLike | PathLike | None = None,
    radius: float | None = None,
    facing: ArrayLike | None = None,
    sampling_rate: float | None = None,
    sound_speed: float | None = None,
    start_time: float | None = None,
    spreading: str | None = None,
    medium: PathLike | None = None,
    speed_map: SpeedMap | Literal[False] | None = None,
    attenuation: Attenuation | Literal[False] | None = None,
    response: ImpulseResponse | PathLike | Literal[False] | None = None,
    element_width: float | None = None,
    sensor_order: SensorOrder | None = None,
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
    frame, wavelength, acquisition
        Which part of a stack to read, counted from 0. A Verasonics frame may hold several acquisitions.
    positions
        The detectors' (n, 2) or (n, 3) coordinates in metres, or a file of positions or angles.
    radius
        In metres. It goes with angles from either file. Alone, it means a full ring, counter-clockwise from the x axis.
    facing
        A point on the object's side, which a line needs.
    sampling_rate, sound_speed, start_time, spreading
        In Hz, m/s and s; see `core.Acquisition`.
    medium
        A k-Wave input file or workspace, whose speeds and loss replace those of the recording's file.
    speed_map, attenuation, response, element_width
        See `core.Acquisition`. False does without the file's map, loss or response. The response may be a file that
        `read_response` reads.
    sensor_order
        How the traces go through the cells of a k-Wave mask: "matlab", or "python" for k-wave-python from 0.6 on.
    time_axis
        Of the stored array.
    leave_out
        The detectors to do without, counted from 0.
    remove_gains
        Divide out the gains and the laser's energy that the file states.

    Raises
    ------
    FileError
        If the file cannot be read, or if the geometry, the sampling rate or the sound speed would have to be guessed.
        The message names the argument to give.
    """
    file = open_traces(path, Reading(name, raw, table, decimal))
    if medium is not None:
        file = _with_medium_of(medium, file)
    if isinstance(response, str | os.PathLike):
        response = read_response(response, detector_count=len(file.select()), decimal=decimal)
    given_positions = _given_positions(positions, path, decimal)
    overrides = Overrides(
        positions=given_positions,
        radius=radius,
        facing=facing,
        sampling_rate=sampling_rate,
        sound_speed=sound_speed,
        start_time=start_time,
        spreading=spreading,
        sensor_order=sensor_order,
        speed_map=speed_map,
        attenuation=attenuation,
        response=response,
        element_width=element_width,
        leave_out=leave_out,
        remove_gains=remove_gains,
    )
    with blaming(path):
        if time_axis is not None:
            file = file.with_axes(time_axis)
        elif given_positions is not None:
            file = file.with_detector_count(len(given_positions.points))
        description = describe(file, _position_in_stack(file, wavelength, frame, acquisition), overrides)
        _refuse_guesses(description)
        given = [aspect for aspect, provenance in description.provenance.items() if provenance is Provenance.GIVEN]
        if acquisition is not None:
            given.append(Aspect.ACQUISITION)
        for note in [*file.facts.settled(*given).notes, *_notes_on(description)]:
            _LOG.warning("%s: %s", file.path.name, note)
        return description.measurement()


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
        file_format = detect_format(path)
        if file_format is not Format.HDF5:
            raise Problem(f"it is not an IPASC file; it holds {file_format.value}")
        if not is_ipasc(path):
            raise Problem(f"it is not an IPASC file, as it has no {quoted(IPASC_TRACES)}")
    if sound_speed is None:  # Here the mean of a map of speeds will do.
        sound_speed = open_traces(path).facts.sound_speed.value
    return read_recording(path, wavelength=wavelength, frame=frame, sound_speed=sound_speed)


def _with_medium_of(path: PathLike, file: TraceFile) -> TraceFile:
    other = read_kwave_medium(path, file.facts.projection)
    facts = file.facts.settled(Aspect.SOUND_SPEED, Aspect.SPEED_MAP, Aspect.ATTENUATION)
    facts = replace(
        facts,
        sound_speed=other.sound_speed,
        medium=other.medium,
        notes=facts.notes + other.notes,
        notes_by_aspect=facts.notes_by_aspect | other.notes_by_aspect,
    )
    return replace(file, facts=facts)


def _given_positions(positions: ArrayLike | PathLike | None, path: PathLike, decimal: str | None) -> Positions | None:
    """Read the argument `positions`, which is a file or an array. `path` is that of the recording."""
    if positions is None:
        return None
    if isinstance(positions, str | os.PathLike):
        return read_positions(positions, decimal=decimal)
    with blaming(path):
        points = checks.real_array("The positions", np.asarray(positions), (None, None))
        check_could_be_points(points.shape, "positions")
        row_count, column_count = points.shape
        if row_count < column_count or column_count > 3:
            points = points.T
        return Positions.laid_flat(points, unit=1.0, unit_stated=True)


def _position_in_stack(file: TraceFile, wavelength: int, frame: int, acquisition: int | None) -> list[int]:
    """Where an array has two further axes and no names for them, the first is taken for the frames."""
    axes = list(file.other_axes)
    acquisition_axis = None
    if acquisition is not None:
        acquisition_axis = next((other.axis for other in axes if other.name == "Acquisition"), None)
        axes = [other for other in axes if other.axis != acquisition_axis]
    frame_axis = next((other.axis for other in axes if other.name != "Wavelength"), None)
    wavelength_axis = next((other.axis for other in axes if other.axis != frame_axis), None)
    indices = {}
    for what, index, axis in (
        ("wavelength", wavelength, wavelength_axis),
        ("frame", frame, frame_axis),
        ("acquisition", acquisition or 0, acquisition_axis),
    ):
        count = 1 if axis is None else file.shape[axis]
        if not 0 <= index < count:
            raise Problem(f"it has no {what} {index}; its {what}s are numbered from 0 to {count - 1}")
        indices[axis] = index
    return [indices[other.axis] for other in file.other_axes]


def _refuse_guesses(description: Description) -> None:
    """A script has no preview in which a wrong guess would show, so it must give what the file does not state."""
    _refuse_guessed_layout(description)
    _refuse_guessed_number(description, Aspect.SAMPLING_RATE, "sampling_rate", description.sampling_rate)
    _refuse_guessed_number(description, Aspect.SOUND_SPEED, "sound_speed", description.sound_speed)


def _refuse_guessed_layout(description: Description) -> None:
    layout = description.layout
    provenance = description.provenance
    if layout.problem:
        raise Problem(f"its geometry cannot be used: {layout.problem}. Pass positions or radius")
    if provenance.get(Aspect.POSITION_UNIT) is Provenance.GUESSED:
        if provenance[Aspect.POSITIONS] is Provenance.GIVEN:
            raise Problem("the file of positions gives no unit, so pass positions as an array in metres")
        raise Problem("its positions have no unit, so pass positions in metres")
    if layout.listed is not None and layout.listed.side_question:
        raise ValueError(layout.listed.side_question)
    is_ring_made_up = layout.is_even_full_ring and provenance[Aspect.RADIUS] is Provenance.ASSUMED
    if is_ring_made_up or provenance.get(Aspect.PITCH) is Provenance.GUESSED:
        raise Problem("it gives no detector positions, so pass positions, or radius for a full ring")
    if layout.kind == "ring":
        _refuse_guessed_number(description, Aspect.RADIUS, "radius", layout.ring.radius)
        checks.positive("The radius", layout.ring.radius)
    layout.detectors(len(description.frame.values))  # A fault of the layout is reported before any other.


def _refuse_guessed_number(description: Description, aspect: Aspect, argument: str, value: float) -> None:
    words = argument.replace("_", " ")
    if description.provenance[aspect] is Provenance.ASSUMED:
        raise Problem(f"it gives no {words}, so pass {argument}")
    if description.provenance[aspect] is Provenance.GUESSED:
        raise Problem(f"its {words} could only be guessed, as {value:.6g}, so pass {argument}")


def _notes_on(description: Description) -> list[str]:
    """The warnings for a script, which counts detectors from 0. The file's own notes speak of its gains."""
    cautions = cautions_about(description, Findings.of(description.all_values()))
    notes = [f"Detector {index} holds NaN or infinity, and is left out." for index in description.frame.not_finite]
    notes += _notes_on_suspects(cautions.suspects)
    if cautions.off_plane and description.provenance[Aspect.POSITIONS] is Provenance.GIVEN:
        notes.append(f"The {off_plane_clause(cautions.off_plane)}, which blurs the image.")
    is_radius_given = description.provenance[Aspect.RADIUS] is Provenance.GIVEN
    if cautions.seems_to_repeat and is_radius_given:
        notes.append("The last trace seems to repeat the first, so the ring may have a detector on both ends.")
    if description.layout.is_even_full_ring and not is_radius_given:
        notes.append(
            "It gives a radius alone, so the detectors are taken to go evenly round, counter-clockwise from x."
        )
    return notes


def _notes_on_suspects(suspects: dict[int, str]) -> list[str]:
    notes = []
    for fault in dict.fromkeys(suspects.values()):
        for run in runs_of(index for index in suspects if suspects[index] == fault):
            subject = f"Detectors {run_text(run)} seem" if len(run) > 1 else f"Detector {run[0]} seems"
            notes.append(f"{subject} {fault}; see leave_out.")
    return notes
