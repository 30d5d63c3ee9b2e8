"""Opening a recording: finding its traces, and gathering what the file states and what has to be guessed."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.entries import ArrayInfo, Entry, Index, check_recording_size
from neumann_gui.files.formats import (
    IPASC_TRACES,
    choose,
    guess_raw_layout,
    is_member,
    is_raw,
    open_entries,
    open_hdf5,
    unreadable,
)
from neumann_gui.files.recordings.facts import (
    Aspect,
    Companions,
    Facts,
    ProgramTraces,
    gather_facts,
    note_unused_variables,
)
from neumann_gui.files.recordings.programs import ipasc_traces, is_ipasc, program_traces

from ._finding import could_be_traces, frame_axes, frame_index, matrices_among, traces_among
from ._labelled_table import LabelledTable
from ._trace_file import Reading, TraceFile

# A table may exceed the limits on a recording's size by this many rows or columns of labels.
_MOST_LABELS = 2
_MOST_VARIABLES_OFFERED = 200
_MOST_UNREADABLE_NAMED = 3
_SIDECAR_SUFFIXES = (".json", ".yaml", ".ini")
# A heading such as "15°" or "angle = 7,5 deg".
_DEGREES = re.compile(r"(?:[^\W\d]+[ _=]*)?(-?\d+(?:[.,]\d+)?) ?(?:°|deg)")


def open_traces(path: PathLike, reading: Reading | None = None) -> TraceFile:
    """Open a file, or a folder with one table for each detector. Known layouts go first, and guesses last."""
    reading = reading or Reading()
    is_raw_layout_guessed = reading.raw is None and is_raw(path)
    if is_raw_layout_guessed:
        reading = replace(reading, raw=guess_raw_layout(path))
    with (
        open_entries(path, raw=reading.raw, decimal=reading.decimal, table=reading.table, as_traces=True) as entries,
        _recognised(path, reading.name, entries) as known,
    ):
        if known is None:
            file = _open_unknown(Path(path), reading, entries)
        else:
            file = _open_known(Path(path), reading, entries, known)

    facts = file.facts
    if is_raw_layout_guessed:
        facts.guessed.add(Aspect.RAW_LAYOUT)
        facts.notes.insert(0, "The file has no header, so its number type and shape were guessed from its content.")
    chosen = ArrayInfo(file.reading.name or "", file.shape)
    derived = () if known is None else known.alternatives
    offered_names = {array.name for array in (chosen, *derived)}
    others = [entry for entry in matrices_among(entries) if entry.name not in offered_names]
    has_rivals = any(could_be_traces(entry) and not is_member(entry) for entry in others)
    if has_rivals and known is None and not reading.name:
        facts.guessed.add(Aspect.VARIABLE)
    _note_what_was_not_read(facts, Path(path), entries)
    alternatives = [ArrayInfo(entry.name, entry.shape) for entry in others[:_MOST_VARIABLES_OFFERED]]
    return replace(file, variables=(chosen, *derived, *alternatives))


@contextmanager
def _recognised(path: PathLike, name: str | None, entries: Sequence[Entry]) -> Iterator[ProgramTraces | None]:
    """Yield the traces of a known program, unless `name` asks for another variable."""
    has_ipasc_traces = any(entry.name == IPASC_TRACES for entry in entries)
    if name in (None, IPASC_TRACES) and has_ipasc_traces and is_ipasc(path):
        with open_hdf5(path) as file:
            yield ipasc_traces(file)
        return
    known = program_traces(entries, name)
    if known is not None and name in (None, known.entry.name):
        yield known
    else:
        yield None


def _note_what_was_not_read(facts: Facts, path: Path, entries: Sequence[Entry]) -> None:
    for suffix in _SIDECAR_SUFFIXES:
        sidecar = path.absolute().with_suffix(suffix)
        if sidecar.is_file():
            facts.notes.append(f"{sidecar.name} lies beside it, and is not read.")
            break
    for entry in unreadable(entries)[:_MOST_UNREADABLE_NAMED]:
        facts.notes.append(f"{entry.subject} was not read: it {entry.refusal}.")


def _part_reader(path: Path, reading: Reading, entry: Entry, *, is_derived: bool) -> Callable[[Index], Array]:
    """A function that reads the entry at an index. `is_derived` says that a program's reader has put it together.

    A single frame is kept in memory. For a stack the file is opened anew each time, so that it is never left locked.
    """
    if len(entry.long_axes) <= 2:
        whole = entry.part((slice(None),) * len(entry.shape))
        return whole.__getitem__

    def read_part(index: Index) -> Array:
        with open_entries(path, raw=reading.raw) as entries:
            known = program_traces(entries, entry.name) if is_derived else None
            reopened = known.entry if known else choose(entries, entry.name, bool)
            if reopened.shape != entry.shape:
                raise Problem("it has changed since it was opened")
            return reopened.part(index)

    return read_part


def _open_known(path: Path, reading: Reading, entries: Sequence[Entry], known: ProgramTraces) -> TraceFile:
    entry = known.entry
    entry.check(())
    detector_count = entry.shape[known.detector_axis]
    check_recording_size(detector_count, entry.shape[known.time_axis])
    if known.takes_companions:
        gather_facts(known.facts, Companions(entries, entry), detector_count)
    # An IPASC file was read through a file handle of its own.
    is_derived = not is_ipasc(path) and all(stored is not entry for stored in entries)
    return TraceFile(
        path=path,
        reading=replace(reading, name=entry.name),
        program=known.program,
        shape=entry.shape,
        time_axis=known.time_axis,
        detector_axis=known.detector_axis,
        facts=known.facts,
        read_part=_part_reader(path, reading, entry, is_derived=is_derived),
        axis_names=known.axis_names,
    )


def _open_unknown(path: Path, reading: Reading, entries: Sequence[Entry]) -> TraceFile:
    entry = traces_among(entries, reading.name)
    facts = Facts(notes=list(entry.captions.notes))
    companions = Companions(entries, entry)
    known_time_axis = _time_axis_by_companions(path, companions)
    known_detector_axis = _detector_axis_by_companions(companions)
    known_axes = {axis for axis in (known_time_axis, known_detector_axis) if axis is not None}
    axes = frame_axes(entry, known_axes)
    shorter, longer = sorted(entry.shape[axis] for axis in axes)
    check_recording_size(shorter - _MOST_LABELS, longer - _MOST_LABELS)

    read_part = _part_reader(path, reading, entry, is_derived=False)
    first_frame = read_part(frame_index(entry, axes, 0))
    table = LabelledTable(np.nan_to_num(first_frame, posinf=0, neginf=0))
    if len(entry.shape) == 2 and reading.raw is None and not known_axes:
        table.find_labels(entry.captions, facts)
        read_part = table.with_labels_first(first_frame).__getitem__

    if known_axes:
        is_time_first = known_time_axis == axes.rows or known_detector_axis == axes.columns
    else:
        is_time_first = table.find_whether_time_is_first(facts)
    table.state_times(facts, is_time_first)
    if is_time_first:
        time_axis, detector_axis = axes
        detector_count = table.signal.shape[1]
        detector_headings = entry.captions.columns
    else:
        detector_axis, time_axis = axes
        detector_count = table.signal.shape[0]
        detector_headings = entry.captions.rows

    gather_facts(facts, companions, detector_count)
    note_unused_variables(facts, companions)
    degrees = _degrees_in(detector_headings)
    if len(degrees) == detector_count:
        facts.angles = np.radians(degrees)
    return TraceFile(
        path=path,
        reading=replace(reading, name=entry.name or None),
        shape=entry.shape,
        time_axis=time_axis,
        detector_axis=detector_axis,
        facts=facts,
        read_part=read_part,
        label_columns=len(table.column_labels),
        label_rows=len(table.row_labels),
    )


def _time_axis_by_companions(path: Path, companions: Companions) -> int | None:
    if path.is_dir():  # A folder's tables are stacked as [detector, time].
        return 1
    times = companions.times()
    return None if times is None else _only_axis_of_length(companions.traces.shape, times.size)


def _detector_axis_by_companions(companions: Companions) -> int | None:
    positions = companions.positions()
    return None if positions is None else _only_axis_of_length(companions.traces.shape, max(positions.shape))


def _only_axis_of_length(shape: tuple[int, ...], length: int) -> int | None:
    return shape.index(length) if shape.count(length) == 1 else None


def _degrees_in(headings: Sequence[str]) -> list[float]:
    """The angles of those headings that give one."""
    matches = [_DEGREES.fullmatch(heading) for heading in headings]
    return [float(match[1].replace(",", ".")) for match in matches if match]
