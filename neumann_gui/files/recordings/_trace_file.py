"""Open a recording for import: its values, what the file states about them, and what had to be guessed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, reading
from neumann_gui.files.entries import (
    ArrayInfo,
    Captions,
    Entry,
    is_counting,
    label_columns,
    names_detectors,
    names_samples,
    names_time,
    shape_text,
)
from neumann_gui.files.formats import (
    IPASC_TRACES,
    RawLayout,
    choose,
    guess_raw_layout,
    is_raw,
    listed,
    open_entries,
    open_hdf5,
)

from ._companions import Companions, state_times
from ._facts import Facts, check_recording_size
from ._ipasc import IpascRecording, is_ipasc
from ._time_axis import evidence_for_time_first

if TYPE_CHECKING:
    from neumann_gui.core.geometry import Detectors

_MOST_LABELS = 2


@dataclass(frozen=True, eq=False)
class TraceFile:
    """A recording as stored. Quantities are in SI, or None where the file does not give them."""

    values: Array
    name: str
    variables: tuple[ArrayInfo, ...]
    time_axis: int
    detector_axis: int
    time_axis_stated: bool
    raw: RawLayout | None = None
    other_axes: tuple[tuple[int, str], ...] = ()
    wavelengths: tuple[float, ...] = ()
    sampling_rate: float | None = None
    start_time: float | None = None
    sound_speed: float | None = None
    a: float | None = None
    b: float | None = None
    positions: Array | None = None
    detectors: Detectors | None = None
    """The positions with their boundary, normals and weights, as stored or else as fitted."""
    guessed: frozenset[str] = frozenset()
    label_columns: int = 0
    label_rows: int = 0
    notes: tuple[str, ...] = ()

    def select(self, time_axis: int, indices: Mapping[int, int], label_columns: int, label_rows: int) -> Array:
        """The [detector, sample] array at `indices` of the other axes (0 by default), less its labels."""
        row_axis, column_axis = sorted((self.time_axis, self.detector_axis))
        if time_axis not in (row_axis, column_axis):
            raise ValueError(f"The time axis must be {row_axis} or {column_axis}, not {time_axis}.")
        index: list[int | slice] = [0] * self.values.ndim
        for axis, label in self.other_axes:
            index[axis] = position = indices.get(axis, 0)
            if not 0 <= position < self.values.shape[axis]:
                raise ValueError(f"{label} {position + 1} is not among the file's {self.values.shape[axis]}.")
        for axis, skipped, what in ((row_axis, label_rows, "rows"), (column_axis, label_columns, "columns")):
            if not 0 <= skipped < self.values.shape[axis]:
                raise ValueError(f"Cannot skip {skipped} of {self.values.shape[axis]} {what}.")
            index[axis] = slice(skipped, None)
        table = self.values[tuple(index)]
        return np.ascontiguousarray(table.T if time_axis == row_axis else table)


def open_traces(
    path: PathLike, name: str | None = None, *, raw: RawLayout | None = None, decimal: str | None = None
) -> TraceFile:
    """Open the array called `name`, or the largest one. A raw file with no layout given is guessed at."""
    facts = Facts()
    if raw is None and is_raw(path):
        raw = guess_raw_layout(path)
        facts.guessed.add("raw")
        facts.notes.append("The file has no header, so its number type and shape were guessed from its content.")
    with open_entries(path, raw=raw, decimal=decimal) as entries:
        usable = listed(entries)
        matrices = [entry for entry in usable if len(entry.long_axes) >= 2]
        largest = max(matrices or usable, key=lambda entry: entry.size, default=None)
        entry = choose(entries, name, lambda entry: entry is largest)
        variables = tuple(ArrayInfo(entry.name, entry.shape) for entry in usable)
        if entry.name == IPASC_TRACES and is_ipasc(path):
            return _open_ipasc(path, variables)
        _check_header(entry)
        return _open_array(entry, Companions(entries, entry), facts, variables, raw)


def _trace_file(facts: Facts, **fields: Any) -> TraceFile:
    numbers: dict[str, Any] = facts.numbers
    return TraceFile(
        positions=facts.positions,
        detectors=facts.detectors,
        guessed=frozenset(facts.guessed),
        notes=tuple(facts.notes),
        **numbers,
        **fields,
    )


def _open_ipasc(path: PathLike, variables: tuple[ArrayInfo, ...]) -> TraceFile:
    with reading(path), open_hdf5(path) as file:
        recording = IpascRecording(file)
        values = recording.entry.load()
        facts = recording.facts()
        try:
            facts.detectors = recording.detectors()
            facts.positions = facts.detectors.positions
        except Problem as problem:
            facts.leave_positions_out(problem)
        return _trace_file(
            facts,
            values=values,
            name=IPASC_TRACES,
            variables=variables,
            detector_axis=recording.axes[0],
            time_axis=recording.axes[1],
            time_axis_stated=True,
            other_axes=tuple(zip(recording.axes[2:], ("Wavelength", "Frame"), strict=False)),
            wavelengths=recording.wavelengths(),
        )


def _longest_two_axes(shape: Sequence[int]) -> list[int]:
    return sorted(sorted(range(len(shape)), key=shape.__getitem__)[-2:])


def _check_header(entry: Entry) -> None:
    entry.check()
    if len(entry.long_axes) < 2 or len(entry.shape) > 4:
        raise Problem(
            f"{entry.subject} has {shape_text(entry.shape)} values, but traces need an axis of detectors, "
            "an axis of time, and at most two more"
        )
    check_recording_size(*sorted(entry.shape[axis] - _MOST_LABELS for axis in _longest_two_axes(entry.shape)))


def _open_array(
    entry: Entry,
    companions: Companions,
    facts: Facts,
    variables: tuple[ArrayInfo, ...],
    raw: RawLayout | None,
) -> TraceFile:
    values = entry.load()
    facts.notes += entry.captions.notes
    times, positions = companions.times(), companions.positions()
    named_time = _only_axis_of_length(values, times.size) if times else None
    named_detectors = _only_axis_of_length(values, max(positions.shape)) if positions else None
    named = [axis for axis in (named_time, named_detectors) if axis is not None]
    by_length = sorted(range(values.ndim), key=lambda axis: -values.shape[axis])
    axes = sorted(list(dict.fromkeys(named + by_length))[:2])
    others = [axis for axis in range(values.ndim) if axis not in axes]

    table = _Table(values[tuple(slice(None) if axis in axes else 0 for axis in range(values.ndim))])
    if values.ndim == 2 and raw is None and not named:
        table.find_labels(entry.captions, facts)
        values = table.values
    if named:
        time_first, is_stated = named_time == axes[0] or named_detectors == axes[1], named_time is not None
    else:
        time_first, is_stated = table.orientation()
    if not is_stated:
        facts.notes.append(_axis_note(table.signal.shape, time_first, len(named) > 0))
    table.state_times(facts, time_first)
    companions.gather(facts, table.signal.shape[1 if time_first else 0])

    stacked = [axis for axis in others if values.shape[axis] > 1]
    labels = ("Frame",) if len(stacked) == 1 else tuple(f"Axis {axis + 1}" for axis in stacked)
    return _trace_file(
        facts,
        values=values,
        name=entry.name,
        variables=variables,
        raw=raw,
        time_axis=axes[0 if time_first else 1],
        detector_axis=axes[1 if time_first else 0],
        time_axis_stated=is_stated,
        other_axes=tuple(zip(stacked, labels, strict=True)),
        label_columns=len(table.column_labels),
        label_rows=len(table.row_labels),
    )


def _only_axis_of_length(values: Array, length: int) -> int | None:
    return values.shape.index(length) if values.shape.count(length) == 1 else None


def _axis_note(shape: tuple[int, ...], time_first: bool, is_from_positions: bool) -> str:
    direction = "down the columns" if time_first else "along the rows"
    if shape[0] == shape[1]:
        return f"The array is square, so check the guess that time runs {direction}."
    basis = "the number of positions" if is_from_positions else "the values"
    return f"From {basis}, time seems to run {direction}, over {shape[0 if time_first else 1]:,} samples."


class _Table:
    """A 2D array whose leading columns and rows may be labels; each label is known by its caption."""

    def __init__(self, values: Array) -> None:
        self.values = values
        self.column_labels: list[str] = []
        self.row_labels: list[str] = []

    @property
    def signal(self) -> Array:
        return self.values[len(self.row_labels) :, len(self.column_labels) :]

    def find_labels(self, captions: Captions, facts: Facts) -> None:
        # The corner cell of a table with both kinds of label belongs to neither.
        columns = label_columns(self.values, captions.columns) or self._beside_corner(self.values)
        rows = label_columns(self.values.T, captions.rows) or self._beside_corner(self.values.T)
        if min(self.values.shape[0] - len(rows), self.values.shape[1] - len(columns)) < 2:
            rows = []
        if self.values.shape[1] - len(columns) < 2:
            raise Problem("apart from times or indices it holds a single trace, and an image needs several")
        self.column_labels = self._lead_with(columns, 1, captions.columns, facts)
        self.row_labels = self._lead_with(rows, 0, captions.rows, facts)

    @staticmethod
    def _beside_corner(values: Array) -> list[int]:
        has_top_labels = label_columns(values[:, 1:].T, ())[:1] == [0]
        return [0] if has_top_labels and label_columns(values[1:], ())[:1] == [0] else []

    def _lead_with(self, labels: list[int], axis: int, captions: Sequence[str], facts: Facts) -> list[str]:
        kind = "Column" if axis else "Row"
        facts.notes += [f"{kind} {at + 1} was taken for times or indices, not signal." for at in labels]
        if labels != list(range(len(labels))):
            rest = np.delete(np.arange(self.values.shape[axis]), labels)
            self.values = self.values.take([*labels, *rest], axis)
            facts.notes.append(f"Such {kind.lower()}s were moved to the front.")
        return [captions[at] if captions else "" for at in labels]

    def _labels(self, down: bool) -> list[tuple[str, Array]]:
        """The labels that run down the table, or those that run across it, with their values."""
        if down:
            return list(zip(self.column_labels, self.values[len(self.row_labels) :].T, strict=False))
        return list(zip(self.row_labels, self.values[:, len(self.column_labels) :], strict=False))

    def orientation(self) -> tuple[bool, bool]:
        """Whether time runs down the table, and whether a caption says so."""
        evidence = evidence_for_time_first(self.signal)
        for down in (True, False):
            for caption, values in self._labels(down):
                if names_time(caption) or names_samples(caption):
                    return down, True
                if names_detectors(caption):
                    return not down, True
                # Unnamed steps are more often times than angles.
                if not is_counting(values):
                    evidence += 1 if down else -1
        return evidence > 0, False

    def state_times(self, facts: Facts, time_first: bool) -> None:
        for caption, values in self._labels(time_first):
            is_index = names_samples(caption) or bool((np.diff(values) == 1).all())
            if names_time(caption) or not is_index:
                state_times(facts, values, caption)
