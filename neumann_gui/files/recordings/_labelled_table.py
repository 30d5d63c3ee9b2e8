"""Telling the times and indices round a table from its signal."""

from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Captions, is_counting, label_columns, names_detectors, names_samples, names_time
from neumann_gui.files.recordings.facts import Facts, state_times

from ._time_axis import evidence_for_time_first


class LabelledTable:
    """A 2D array whose leading columns and rows may be labels; each label is known by its caption."""

    def __init__(self, values: Array) -> None:
        self.values = values
        # The stored rows and columns, in the order that puts the labels first.
        self.order = [np.arange(length) for length in values.shape]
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
            self.order[axis] = np.array([*labels, *rest])
            self.values = self.values.take(self.order[axis], axis)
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
