"""Telling the times and indices round a table from its signal."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Captions, is_counting, label_columns, names_detectors, names_samples, names_time
from neumann_gui.files.recordings.facts import Aspect, Facts, state_times

from ._time_axis import evidence_for_time_first


class _Label(NamedTuple):
    """A column or row that holds times, indices or angles."""

    caption: str
    values: Array


class LabelledTable:
    """A 2D array, some of whose columns and rows may be labels. Once found, those are moved to the front."""

    def __init__(self, values: Array) -> None:
        self.values = values
        # The captions of the columns and of the rows that are labels.
        self.column_labels: list[str] = []
        self.row_labels: list[str] = []
        # For each axis, the stored indices in the order that puts the labels first.
        self._orders = [np.arange(length) for length in values.shape]

    @property
    def signal(self) -> Array:
        return self.values[len(self.row_labels) :, len(self.column_labels) :]

    def find_labels(self, captions: Captions, facts: Facts) -> None:
        """Find the labels, move them to the front, and note which they were."""
        row_count, column_count = self.values.shape
        columns = _find_label_columns(self.values, captions.columns)
        rows = _find_label_columns(self.values.T, captions.rows)
        if column_count - len(columns) < 2:
            raise Problem("apart from times or indices it holds a single trace, and an image needs several")
        if row_count - len(rows) < 2:
            rows = []
        self.column_labels = self._move_to_front(columns, 1, captions.columns, facts)
        self.row_labels = self._move_to_front(rows, 0, captions.rows, facts)

    def with_labels_first(self, stored: Array) -> Array:
        """An array of the table's shape, with its rows and columns moved as the table's were."""
        return stored[np.ix_(*self._orders)]

    def find_whether_time_is_first(self, facts: Facts) -> bool:
        """Whether time runs down the table. Unless a caption says so, that is noted as a guess."""
        evidence = evidence_for_time_first(self.signal)
        for runs_down in (True, False):
            for label in self._labels(runs_down):
                if names_time(label.caption) or names_samples(label.caption):
                    return runs_down
                if names_detectors(label.caption):
                    return not runs_down
                # Unnamed steps are more often times than angles.
                if not is_counting(label.values):
                    evidence += 1 if runs_down else -1
        is_time_first = evidence > 0
        facts.doubt(Aspect.TIME_AXIS, self._note_on_guess(is_time_first))
        return is_time_first

    def state_times(self, facts: Facts, is_time_first: bool) -> None:
        """Take the timing from the labels that run along time, unless they only count the samples."""
        for label in self._labels(runs_down=is_time_first):
            is_index = names_samples(label.caption) or bool((np.diff(label.values) == 1).all())
            if names_time(label.caption) or not is_index:
                state_times(facts, label.values, label.caption)

    def _move_to_front(self, indices: list[int], axis: int, captions: Sequence[str], facts: Facts) -> list[str]:
        """Returns the captions of the rows or columns that were moved."""
        kind = "Row" if axis == 0 else "Column"
        for index in indices:
            facts.notes.append(f"{kind} {index + 1} was taken for times or indices, not signal.")
        if indices != list(range(len(indices))):
            rest = np.delete(np.arange(self.values.shape[axis]), indices)
            self._orders[axis] = np.array([*indices, *rest])
            self.values = self.values.take(self._orders[axis], axis)
            facts.notes.append(f"Such {kind.lower()}s were moved to the front.")
        return [captions[index] if captions else "" for index in indices]

    def _labels(self, runs_down: bool) -> list[_Label]:
        """The label columns, which run down the table, or else the label rows."""
        if runs_down:
            below_label_rows = self.values[len(self.row_labels) :]
            return [_Label(caption, below_label_rows[:, index]) for index, caption in enumerate(self.column_labels)]
        beside_label_columns = self.values[:, len(self.column_labels) :]
        return [_Label(caption, beside_label_columns[index]) for index, caption in enumerate(self.row_labels)]

    def _note_on_guess(self, is_time_first: bool) -> str:
        row_count, column_count = self.signal.shape
        direction = "down the columns" if is_time_first else "along the rows"
        if row_count == column_count:
            return f"The array is square, so check the guess that time runs {direction}."
        sample_count = row_count if is_time_first else column_count
        return f"From the values, time seems to run {direction}, over {sample_count:,} samples."


def _find_label_columns(values: Array, captions: Sequence[str]) -> list[int]:
    if columns := label_columns(values, captions):
        return columns
    # With labels both on top and on the left, the corner cell belongs to neither and hides them.
    if _starts_with_label(values[:, 1:].T) and _starts_with_label(values[1:]):
        return [0]
    return []


def _starts_with_label(values: Array) -> bool:
    return 0 in label_columns(values, ())
