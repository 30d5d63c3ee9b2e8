"""The part of the import dialog that picks the traces out of a file."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from neumann_gui.experiment.settings import paths
from neumann_gui.files.entries import shape_text
from neumann_gui.files.formats import is_table
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.gui.panels import Section, labelled
from neumann_gui.gui.prompts import read_in_background
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Choice, Role, Text, button

from ._file_layouts import RawFields, TableFields, whole_box

_MOST_OTHER_AXES = 2


class SourceSection(Section):
    """`reopened` fires for another array, and `reselected` for another part of the same one."""

    reopened = Signal()
    reselected = Signal()

    def __init__(self, live: LiveResults, file: TraceFile) -> None:
        super().__init__(live.document, "File")
        self._jobs, self.file, self._is_table = live.new_thread(), file, is_table(file.path)
        self.variable = Choice({}, "The array that holds the traces.")
        self.variable.chosen.connect(self._choose_variable)
        self.raw, self.table = RawFields(), TableFields()
        self.time_axis = Choice({}, "Which axis of the array is time. In the preview, time runs to the right.")
        self.detector_axis = Choice({}, "Which axis of the array counts the detectors.")
        self.time_axis.chosen.connect(lambda axis: self._choose_axes(axis, None))
        self.detector_axis.chosen.connect(lambda axis: self._choose_axes(self.file.time_axis, axis))
        self.time_label, self._variable_label = Text(), Text()
        self.indices = [
            whole_box("Which one to show. You can go through them all afterwards.", 1) for _ in range(_MOST_OTHER_AXES)
        ]
        self._index_labels = [Text() for _ in self.indices]
        self.label_columns = whole_box("Leading columns that hold times or numbers, not signal.", 0)
        self.label_rows = whole_box("Leading rows that hold times or numbers, not signal.", 0)
        for box in (*self.indices, self.label_columns, self.label_rows):
            box.entered.connect(self._reselect)
        self.notes = Text(role=MUTED, wrap=True)
        self.notes.setMinimumWidth(10)
        self.add(labelled(self._variable_label, self.variable), lambda _: len(self.file.variables) > 1)
        self.add(self.raw, lambda _: self.file.reading.raw)
        self.add(button("Read with this layout", "Read the file again.", self._reread), lambda _: self.file.reading.raw)
        self.add(labelled(self.time_label, self.time_axis))
        self.add(labelled("Detectors", self.detector_axis), lambda _: self.file.other_axes and not self.file.program)
        for place, (label, box) in enumerate(zip(self._index_labels, self.indices, strict=True)):
            self.add(labelled(label, box), partial(self._has_other_axis, place))
        self.add(self.notes, lambda _: self.notes.text())
        self.fold_rest()
        self.add(labelled("Skip columns", self.label_columns))
        self.add(labelled("Skip rows", self.label_rows))
        self.add(self.table, lambda _: self._is_table)
        self.add(button("Read the table again", "With the layout above.", self._reread), lambda _: self._is_table)
        self.show_file(file)

    @property
    def is_reading(self) -> bool:
        return self._jobs.is_busy

    @property
    def position(self) -> list[int]:
        return [round(box.value()) - 1 for box in self.indices[: len(self.file.other_axes)]]

    def _has_other_axis(self, place: int, _: object) -> bool:
        return place < len(self.file.other_axes)

    def show_file(self, file: TraceFile) -> None:
        self.file, shape = file, file.shape
        self.variable.set_names({each.name: f"{each.name} ({shape_text(each.shape)})" for each in file.variables})
        self.variable.select(file.reading.name)
        if file.reading.raw:
            self.raw.show_layout(file.reading.raw)
        self.table.show_layout(file.reading.table)
        ways = (
            ("Down the columns", "Along the rows") if len(shape) == 2 else [f"Axis {n + 1}" for n in range(len(shape))]
        )
        names = {axis: f"{way} ({shape[axis]})" for axis, way in enumerate(ways) if shape[axis] > 1}
        self.time_axis.set_names(names)
        self.time_axis.select(file.time_axis)
        self.detector_axis.set_names({axis: name for axis, name in names.items() if axis != file.time_axis})
        self.detector_axis.select(file.detector_axis)
        for (axis, name), label, box in zip(file.other_axes, self._index_labels, self.indices, strict=False):
            label.setText(f"{name} (1–{shape[axis]})")
            box.limits = (1, shape[axis])
            box.show_value(1)
        axes = sorted((file.time_axis, file.detector_axis))
        for box, axis, count in zip(
            (self.label_rows, self.label_columns), axes, (file.label_rows, file.label_columns), strict=True
        ):
            box.limits = (0, shape[axis] - 1)
            box.show_value(count)
        self.notes.setText(" ".join([f"Read as a file of {file.program}."] * bool(file.program) + file.facts.notes))
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        for label, text, name in (
            (self.time_label, "Time", "time_axis"),
            (self._variable_label, "Variable", "variable"),
        ):
            guessed = f"recording.origin.{name}" in paths.GUESSED.of(self.document.settings)
            label.setText(text + " (guess)" * guessed)
            label.setForegroundRole(WARNING if guessed else Role.WindowText)

    def _confirm(self, name: str) -> None:
        guessed = paths.GUESSED.of(self.document.settings)
        self.document.edit(paths.GUESSED.to(tuple(g for g in guessed if g != f"recording.origin.{name}")))

    def _choose_axes(self, time_axis: int, detector_axis: int | None) -> None:
        self.show_file(self.file.with_axes(time_axis, detector_axis))
        self._confirm("time_axis")
        self.reselected.emit()

    def _reselect(self) -> None:
        skipped = {"label_columns": self.label_columns, "label_rows": self.label_rows}
        self.file = replace(self.file, **{name: round(box.value()) for name, box in skipped.items()})  # type: ignore[arg-type]
        self.reselected.emit()

    def _choose_variable(self, name: str) -> None:
        self.variable.select(self.file.reading.name)  # Until the other one is read.
        if name == self.file.reading.name:
            self._confirm("variable")
        else:
            self._reopen(replace(self.file.reading, name=name))

    def _reread(self) -> None:
        try:
            how = self.file.reading
            self._reopen(
                replace(how, raw=self.raw.stated()) if how.raw else replace(how, name=None, table=self.table.stated())
            )
        except ValueError as error:
            self.document.refused.emit(str(error))

    def _reopen(self, how: Reading) -> None:
        path = self.file.path
        read_in_background(
            self, self._jobs, lambda mark: open_traces(path, replace(how, decimal=mark or how.decimal)), self._use
        )

    def _use(self, file: TraceFile) -> None:
        is_same_array = file.reading.name == self.file.reading.name and file.reading.table == self.file.reading.table
        self.show_file(file)
        self._confirm("raw")
        (self.reselected if is_same_array else self.reopened).emit()
