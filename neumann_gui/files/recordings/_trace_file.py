"""Open a recording for import: its shape, what the file states about it, and what had to be guessed."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, quoted, reading
from neumann_gui.files.entries import ArrayInfo, Entry, Index, check_finite, check_recording_size
from neumann_gui.files.formats import (
    IPASC_TRACES,
    RawLayout,
    choose,
    guess_raw_layout,
    is_member,
    is_raw,
    listed,
    open_entries,
    open_hdf5,
    unreadable,
)
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.files.recordings.facts import Companions, Described, Facts
from neumann_gui.files.recordings.programs import describe_ipasc, describe_program, is_ipasc

from ._finding import could_be_traces, plane_index, trace_axes, traces_among
from ._labelled_table import LabelledTable

_MOST_LABELS = 2
_DEGREES = re.compile(r"(?:[^\W\d]+[ _=]*)?(-?\d+(?:[.,]\d+)?) ?(?:°|deg)")


@dataclass(frozen=True)
class Reading:
    """How to read a file. What is None is found out."""

    name: str | None = None
    raw: RawLayout | None = None
    table: TableLayout | None = None
    decimal: str | None = None


@dataclass(frozen=True, eq=False)
class TraceFile:
    """A recording as stored. Its frames stay on disk until they are selected."""

    path: Path
    reading: Reading
    # The program that saved it, if it is one that we know.
    program: str
    variables: tuple[ArrayInfo, ...]
    shape: tuple[int, ...]
    time_axis: int
    detector_axis: int
    facts: Facts
    read_part: Callable[[Index], Array]
    axis_names: Mapping[int, str] = field(default_factory=dict)
    # Leading columns and rows of a table that hold times or indices.
    label_columns: int = 0
    label_rows: int = 0

    @property
    def other_axes(self) -> tuple[tuple[int, str], ...]:
        """Each further axis that is longer than 1, with its name."""
        axes = [
            a for a, length in enumerate(self.shape) if length > 1 and a not in (self.time_axis, self.detector_axis)
        ]
        unnamed = [axis for axis in axes if axis not in self.axis_names]
        return tuple((a, self.axis_names.get(a, "Frame" if len(unnamed) == 1 else f"Axis {a + 1}")) for a in axes)

    @property
    def stack_shape(self) -> tuple[int, ...]:
        return tuple(self.shape[axis] for axis, _ in self.other_axes)

    def with_axes(self, time_axis: int, detector_axis: int | None = None) -> "TraceFile":
        """With no `detector_axis`, it stays as it is unless time takes its place."""
        if detector_axis is None:
            detector_axis = self.time_axis if time_axis == self.detector_axis else self.detector_axis
        if time_axis == detector_axis or not {time_axis, detector_axis} <= set(range(len(self.shape))):
            raise ValueError(
                f"Time and the detectors need two different axes among the {len(self.shape)} of the array."
            )
        return replace(self, time_axis=time_axis, detector_axis=detector_axis)

    def select(self, position: Sequence[int] = ()) -> Array:
        """The [detector, sample] array at a position along the other axes, less its labels. It may hold NaN."""
        index: list[int | slice] = [0] * len(self.shape)
        for (axis, label), at in zip(self.other_axes, position, strict=False):
            if not 0 <= at < self.shape[axis]:
                raise ValueError(f"{label} {at + 1} is not among the file's {self.shape[axis]}.")
            index[axis] = at
        row_axis, column_axis = sorted((self.time_axis, self.detector_axis))
        for axis, skipped, what in ((row_axis, self.label_rows, "rows"), (column_axis, self.label_columns, "columns")):
            if not 0 <= skipped < self.shape[axis]:
                raise ValueError(f"Cannot skip {skipped} of {self.shape[axis]} {what}.")
            index[axis] = slice(skipped, None)
        with reading(self.path):
            table = self.read_part(tuple(index))
            traces = np.ascontiguousarray(table.T if self.time_axis == row_axis else table)
            # A few bad channels can be left out. More are a fault of the file.
            if traces.dtype.kind == "f" and 2 * np.isfinite(traces).all(1).sum() <= len(traces):
                check_finite(table, quoted(self.reading.name) if self.reading.name else "it")
        return traces

    def frame_at(self, position: Sequence[int]) -> int:
        return next((at for (_, label), at in zip(self.other_axes, position, strict=False) if label == "Frame"), 0)


def open_traces(path: PathLike, how: Reading | None = None) -> TraceFile:
    """Open a file, or a folder with one table for each detector. Known layouts go first, and guesses last."""
    how = how or Reading()
    is_layout_guessed = how.raw is None and is_raw(path)
    if is_layout_guessed:
        how = replace(how, raw=guess_raw_layout(path))
    with _entries_and_program(path, how) as (entries, known):
        matrices = [entry for entry in listed(entries) if len(entry.long_axes) >= 2]
        if known:
            file = _open_known(path, how, known, entries)
        else:
            file = _open_unknown(path, how, traces_among(entries, matrices, how.name), entries)
    facts, name = file.facts, file.reading.name or ""
    if is_layout_guessed:
        facts.guessed.add("raw")
        facts.notes.insert(0, "The file has no header, so its number type and shape were guessed from its content.")
    rivals = [e for e in matrices if e.name != name and could_be_traces(e) and not is_member(e)]
    if rivals and not known and not how.name:
        facts.guessed.add("variable")
    if beside := [
        each.name
        for suffix in (".json", ".yaml", ".ini")
        if (each := Path(path).absolute().with_suffix(suffix)).is_file()
    ]:
        facts.notes.append(f"{beside[0]} lies beside it, and is not read.")
    facts.notes += [f"{entry.subject} was not read: it {entry.refusal}." for entry in unreadable(entries)[:3]]
    shapes = {name: file.shape} | {entry.name: entry.shape for entry in matrices[:200] if entry.name != name}
    return replace(file, variables=tuple(ArrayInfo(*each) for each in shapes.items()))


@contextmanager
def _entries_and_program(path: PathLike, how: Reading) -> Iterator[tuple[list[Entry], Described | None]]:
    with open_entries(path, raw=how.raw, decimal=how.decimal, table=how.table, as_traces=True) as entries:
        if how.name in (None, IPASC_TRACES) and any(e.name == IPASC_TRACES for e in entries) and is_ipasc(path):
            with open_hdf5(path) as file:
                yield entries, describe_ipasc(file)
        else:
            known = describe_program(entries)
            yield entries, known if known and how.name in (None, known.entry.name) else None


def _part_reader(path: PathLike, how: Reading, entry: Entry, is_derived: bool) -> Callable[[Index], Array]:
    """A single frame is kept. For a stack the file is opened anew each time, so that it is never left locked."""
    if len(entry.long_axes) <= 2:
        return entry.part((slice(None),) * len(entry.shape)).__getitem__

    def read_part(index: Index) -> Array:
        with open_entries(path, raw=how.raw) as entries:
            known = describe_program(entries) if is_derived else None
            found = known.entry if known else choose(entries, entry.name, bool)
            if found.shape != entry.shape:
                raise Problem("it has changed since it was opened")
            return found.part(index)

    return read_part


def _open_known(path: PathLike, how: Reading, known: Described, entries: Sequence[Entry]) -> TraceFile:
    entry, facts = known.entry, known.facts
    entry.check(())
    check_recording_size(entry.shape[known.detector_axis], entry.shape[known.time_axis])
    if not is_ipasc(path):
        Companions(entries, entry).gather(facts, entry.shape[known.detector_axis])
    is_derived = not is_ipasc(path) and not any(each is entry for each in entries)
    axes = (known.time_axis, known.detector_axis)
    read_part = _part_reader(path, how, entry, is_derived)
    how = replace(how, name=entry.name)
    return TraceFile(Path(path), how, known.program, (), entry.shape, *axes, facts, read_part, known.other_axes)


def _open_unknown(path: PathLike, how: Reading, entry: Entry, entries: Sequence[Entry]) -> TraceFile:
    facts, companions = Facts(notes=list(entry.captions.notes)), Companions(entries, entry)
    times, positions = companions.times(), companions.positions()
    named_time = 1 if Path(path).is_dir() else _only_axis_of_length(entry.shape, times.size) if times else None
    named_detectors = _only_axis_of_length(entry.shape, max(positions.shape)) if positions else None
    named = {axis for axis in (named_time, named_detectors) if axis is not None}
    axes = trace_axes(entry, named)
    check_recording_size(*sorted(entry.shape[axis] - _MOST_LABELS for axis in axes))
    read_part = _part_reader(path, how, entry, is_derived=False)
    stored = read_part(plane_index(entry, axes, 0))
    table = LabelledTable(np.nan_to_num(stored, posinf=0, neginf=0))
    if len(entry.shape) == 2 and how.raw is None and not named:
        table.find_labels(entry.captions, facts)
        read_part = stored[np.ix_(*table.order)].__getitem__
    if named:
        time_first, is_stated = named_time == axes[0] or named_detectors == axes[1], True
    else:
        time_first, is_stated = table.orientation()
    if not is_stated:
        facts.guessed.add("time_axis")
        facts.notes.append(_axis_note(table.signal.shape, time_first))
    table.state_times(facts, time_first)
    count = table.signal.shape[1 if time_first else 0]
    companions.gather(facts, count)
    companions.name_the_unused(facts)
    headings = [_DEGREES.fullmatch(text) for text in (entry.captions.columns if time_first else entry.captions.rows)]
    if len(degrees := [float(each[1].replace(",", ".")) for each in headings if each]) == count:
        facts.angles = np.radians(degrees)
    return TraceFile(
        Path(path),
        replace(how, name=entry.name or None),
        "",
        (),
        entry.shape,
        *(axes if time_first else axes[::-1]),
        facts,
        read_part,
        label_columns=len(table.column_labels),
        label_rows=len(table.row_labels),
    )


def _only_axis_of_length(shape: tuple[int, ...], length: int) -> int | None:
    return shape.index(length) if shape.count(length) == 1 else None


def _axis_note(shape: tuple[int, ...], time_first: bool) -> str:
    direction = "down the columns" if time_first else "along the rows"
    if shape[0] == shape[1]:
        return f"The array is square, so check the guess that time runs {direction}."
    return f"From the values, time seems to run {direction}, over {shape[0 if time_first else 1]:,} samples."
