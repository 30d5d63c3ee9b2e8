"""The part of the import dialog that picks the traces out of a file."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from neumann_gui.files.entries import shape_text
from neumann_gui.files.formats import RAW_DTYPES, RawLayout
from neumann_gui.files.recordings import TraceFile, open_traces
from neumann_gui.gui.panels import Section, labelled
from neumann_gui.gui.prompts import read_in_background
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Choice, NumberBox, Role, Text, button, tooltip

_MOST_OTHER_AXES = 2
_TYPE_NAMES = {"f": "float", "i": "signed", "u": "unsigned"}


def _type_name(dtype: str) -> str:
    order = {"<": ", little-endian", ">": ", big-endian"}.get(dtype[0], "")
    return f"{8 * int(dtype[-1])}-bit {_TYPE_NAMES[dtype[-2]]}{order}"


class SourceSection(Section):
    """`reopened` fires for another array, and `reselected` for another part of the same one."""

    reopened = Signal()
    reselected = Signal()

    def __init__(self, live: LiveResults, path: Path, file: TraceFile) -> None:
        super().__init__(live.document, "File")
        self._path, self._jobs = path, live.new_thread()
        self.file = file
        self.variable = Choice({}, "The array that holds the traces.")
        self.variable.chosen.connect(self._reopen)
        self.dtype = Choice({dtype: _type_name(dtype) for dtype in RAW_DTYPES}, "How each number is stored.")
        self.rows_count = self._box("Detectors or samples, whichever changes more slowly in the file.", 1)
        self.row_length = self._box("The number of values in each row.", 1)
        self.header = self._box("Bytes to skip at the start of the file.", 0)
        self.reread = button("Read with this layout", "Read the file again.", self._reopen)
        self.time_axis = Choice({}, "Which axis of the array is time. In the preview, time runs to the right.")
        self.time_axis.chosen.connect(self._confirm_axis)
        self.time_label = Text()
        self.indices = [self._box("Which one to reconstruct.", 1) for _ in range(_MOST_OTHER_AXES)]
        self._index_labels = [Text() for _ in self.indices]
        self.label_columns = self._box("Leading columns that hold times or numbers, not signal.", 0)
        self.label_rows = self._box("Leading rows that hold times or numbers, not signal.", 0)
        for box in (*self.indices, self.label_columns, self.label_rows):
            box.entered.connect(self._reselect)
        self._notes = Text(role=MUTED, wrap=True)

        self.add(labelled("Variable", self.variable), lambda _: len(self.file.variables) > 1)
        layout: Sequence[tuple[str, QWidget]] = (
            ("Numbers", self.dtype), ("Rows", self.rows_count), ("Row length", self.row_length),
            ("Header bytes", self.header),
        )  # fmt: skip
        for widget in (*(labelled(*pair) for pair in layout), self.reread):
            self.add(widget, lambda _: self.file.raw)
        self.add(labelled(self.time_label, self.time_axis))
        for place, (label, box) in enumerate(zip(self._index_labels, self.indices, strict=True)):
            self.add(labelled(label, box), partial(self._has_other_axis, place))
        self.add(self._notes, lambda _: self.file.notes)
        self.fold_rest()
        self.add(labelled("Skip columns", self.label_columns))
        self.add(labelled("Skip rows", self.label_rows))
        self._show_file()

    @staticmethod
    def _box(tip: str, least: int) -> NumberBox:
        box = NumberBox((least, 2**31), whole=True)
        box.setToolTip(tooltip(tip))
        return box

    def _has_other_axis(self, place: int, _: object) -> bool:
        return place < len(self.file.other_axes)

    def _show_file(self) -> None:
        file, shape = self.file, self.file.values.shape
        self.variable.set_names({each.name: f"{each.name} ({shape_text(each.shape)})" for each in file.variables})
        self.variable.select(file.name)
        if file.raw:
            self.dtype.select(file.raw.dtype)
            for box, value in zip(
                (self.rows_count, self.row_length, self.header),
                (*file.raw.shape, file.raw.offset),
                strict=True,
            ):
                box.show_value(value)
        axes = sorted((file.time_axis, file.detector_axis))
        ways = ("Down the columns", "Along the rows") if len(shape) == 2 else [f"Axis {axis + 1}" for axis in axes]
        self.time_axis.set_names({axis: f"{way} ({shape[axis]})" for axis, way in zip(axes, ways, strict=True)})
        self.time_axis.select(file.time_axis)
        self._mark_axis(is_guess=not file.time_axis_stated)
        for (axis, _), box in zip(file.other_axes, self.indices, strict=False):
            box.limits = (1, shape[axis])
            box.show_value(1)
        for box, axis, count in zip(
            (self.label_rows, self.label_columns), axes, (file.label_rows, file.label_columns), strict=True
        ):
            box.limits = (0, shape[axis] - 1)
            box.show_value(count)
        self._notes.setText(" ".join(file.notes))
        self._name_indices()
        self.refresh()

    def _name_indices(self) -> None:
        file = self.file
        for (axis, name), label, box in zip(file.other_axes, self._index_labels, self.indices, strict=False):
            index = round(box.value()) - 1
            known = name == "Wavelength" and index < len(file.wavelengths)
            label.setText(
                f"{name} (1–{file.values.shape[axis]})" + (f": {file.wavelengths[index] * 1e9:.4g} nm" if known else "")
            )

    def _mark_axis(self, *, is_guess: bool) -> None:
        self.time_label.setText("Time (guess)" if is_guess else "Time")
        self.time_label.setForegroundRole(WARNING if is_guess else Role.WindowText)

    def _confirm_axis(self) -> None:
        self._mark_axis(is_guess=False)
        self.reselected.emit()

    def _reselect(self) -> None:
        self._name_indices()
        self.reselected.emit()

    def selection(self) -> tuple[int, dict[int, int], int, int]:
        """The arguments of `TraceFile.select`."""
        indices = {
            axis: round(box.value()) - 1 for (axis, _), box in zip(self.file.other_axes, self.indices, strict=False)
        }
        return (
            self.time_axis.value,
            indices,
            round(self.label_columns.value()),
            round(self.label_rows.value()),
        )

    def _reopen(self) -> None:
        shape = (round(self.rows_count.value()), round(self.row_length.value()))
        raw = RawLayout(self.dtype.value, shape, round(self.header.value())) if self.file.raw else None
        name = None if raw else self.variable.value
        self.variable.select(self.file.name)  # Until the other one is read.
        read_in_background(
            self,
            self._jobs,
            lambda decimal: open_traces(self._path, name, raw=raw, decimal=decimal),
            self._use,
        )

    def _use(self, file: TraceFile) -> None:
        self.file = file
        self._show_file()
        self.reopened.emit()
