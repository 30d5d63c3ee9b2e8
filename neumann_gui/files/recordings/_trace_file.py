"""A file that has been opened for import: the shape of its traces, the meaning of their axes, and its facts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import quoted, reading
from neumann_gui.files.entries import ArrayInfo, Index, check_finite
from neumann_gui.files.formats import RawLayout
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.files.recordings.facts import Aspect, Facts


@dataclass(frozen=True)
class Reading:
    """How to read a file. What is None is found out."""

    name: str | None = None
    raw: RawLayout | None = None
    table: TableLayout | None = None
    decimal: str | None = None


class StackAxis(NamedTuple):
    """An axis of the stored array along which frames or wavelengths follow each other."""

    axis: int
    name: str


@dataclass(frozen=True, eq=False, kw_only=True)
class TraceFile:
    """A recording as stored. Its frames stay on disk until they are selected.

    A position in its stack has one index for each of the `other_axes`. Indices that are left off are 0.
    """

    path: Path
    reading: Reading
    # The program that saved it, if it is one that we know.
    program: str = ""
    # The arrays in the file that could be chosen as the traces, the chosen one first.
    variables: tuple[ArrayInfo, ...] = ()
    shape: tuple[int, ...]
    time_axis: int
    detector_axis: int
    facts: Facts
    read_part: Callable[[Index], Array]
    axis_names: Mapping[int, str] = field(default_factory=dict)
    # How many leading columns and rows of a table hold times or indices.
    label_columns: int = 0
    label_rows: int = 0

    @property
    def other_axes(self) -> tuple[StackAxis, ...]:
        """The axes that are longer than 1, apart from those of time and of the detectors."""
        trace_axes = (self.time_axis, self.detector_axis)
        axes = [axis for axis, length in enumerate(self.shape) if length > 1 and axis not in trace_axes]
        names = {axis: f"Axis {axis + 1}" for axis in axes if axis not in self.axis_names}
        if len(names) == 1:
            names = dict.fromkeys(names, "Frame")
        names.update(self.axis_names)
        return tuple(StackAxis(axis, names[axis]) for axis in axes)

    @property
    def stack_shape(self) -> tuple[int, ...]:
        return tuple(self.shape[other.axis] for other in self.other_axes)

    @property
    def is_time_axis_guessed(self) -> bool:
        return Aspect.TIME_AXIS in self.facts.guessed

    def with_axes(self, time_axis: int, detector_axis: int | None = None) -> "TraceFile":
        """The file with other axes. They are no guess any more.

        By default the detectors keep their axis, or swap with time if that takes it.
        """
        if detector_axis is None:
            detector_axis = self.time_axis if time_axis == self.detector_axis else self.detector_axis
        axes = range(len(self.shape))
        if time_axis == detector_axis or time_axis not in axes or detector_axis not in axes:
            raise ValueError(f"Time and the detectors need two different axes among the {len(axes)} of the array.")
        return replace(
            self, time_axis=time_axis, detector_axis=detector_axis, facts=self.facts.settled(Aspect.TIME_AXIS)
        )

    def with_detector_count(self, count: int) -> "TraceFile":
        """The file with its axes swapped, if they were a guess and a known number of detectors speaks against it."""
        fits_time_alone = self.shape[self.time_axis] == count and self.shape[self.detector_axis] != count
        if self.is_time_axis_guessed and fits_time_alone:
            return self.with_axes(time_axis=self.detector_axis)
        return self

    def frame_at(self, position: Sequence[int]) -> int:
        """The number of the frame at a position in the stack."""
        for other, index in zip(self.other_axes, position, strict=False):
            if other.name == "Frame":
                return index
        return 0

    def pulse_energy_at(self, position: Sequence[int]) -> float | None:
        """The laser's energy at a position in the stack, in the file's own unit."""
        energies = self.facts.pulse_energies
        if energies is None:
            return None
        return float(np.broadcast_to(energies, self.shape)[self._index_of(position)].flat[0])

    def select(self, position: Sequence[int] = ()) -> Array:
        """The [detector, sample] array at a position in the stack, without its labels. It may hold NaN."""
        index = self._index_of(position)
        with reading(self.path):
            table = self.read_part(index)
            is_time_first = self.time_axis < self.detector_axis
            traces = np.ascontiguousarray(table.T if is_time_first else table)
            # A few bad channels can be left out. Half of them or more are a fault of the file.
            if traces.dtype.kind == "f" and np.isfinite(traces).all(axis=1).mean() <= 0.5:
                check_finite(table, quoted(self.reading.name) if self.reading.name else "it")
        return traces

    def _index_of(self, position: Sequence[int]) -> Index:
        index: list[int | slice] = [0] * len(self.shape)
        for (axis, name), place in zip(self.other_axes, position, strict=False):
            if not 0 <= place < self.shape[axis]:
                raise ValueError(f"{name} {place + 1} is not among the file's {self.shape[axis]}.")
            index[axis] = place
        row_axis, column_axis = sorted((self.time_axis, self.detector_axis))
        index[row_axis] = _skipping(self.label_rows, self.shape[row_axis], "rows")
        index[column_axis] = _skipping(self.label_columns, self.shape[column_axis], "columns")
        return tuple(index)


def _skipping(count: int, length: int, what: str) -> slice:
    if not 0 <= count < length:
        raise ValueError(f"Cannot skip {count} of {length} {what}.")
    return slice(count, None)
