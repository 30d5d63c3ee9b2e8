"""The part of the import dialog that picks the traces out of a file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from neumann_gui.experiment.settings import Change, Settings, paths
from neumann_gui.experiment.sources import saved_path
from neumann_gui.files.entries import shape_text
from neumann_gui.files.formats import is_table
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.files.recordings.facts import Aspect
from neumann_gui.gui.panels import Section, labelled
from neumann_gui.gui.prompts import read_in_background
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, WARNING, Choice, Role, Text, button

from ._file_layouts import RawFields, TableFields, whole_box

_MOST_OTHER_AXES = 2


class SourceSection(Section):
    """Chooses the array, its axes and the place in its stack."""

    # Another array was read.
    reopened = Signal()
    # Another part of the same array was chosen, or other axes.
    reselected = Signal()

    def __init__(self, live: LiveResults, file: TraceFile) -> None:
        super().__init__(live.document, "File")
        self.file = file
        self._jobs = live.new_thread()
        self._is_table = is_table(file.path)
        # What the user has chosen since traces were last read. It stops being a guess in the step that brings them.
        self._chosen: set[Aspect] = set()

        self.variable = Choice({}, "The array that holds the traces.")
        self._variable_label = Text()
        self.raw = RawFields()
        self.table = TableFields()
        self.time_axis = Choice({}, "Which axis of the array is time. In the preview, time runs to the right.")
        self.time_label = Text()
        self.detector_axis = Choice({}, "Which axis of the array counts the detectors.")
        index_tip = "Which one to show. You can go through them all afterwards."
        self.indices = [whole_box(index_tip, 1) for _ in range(_MOST_OTHER_AXES)]
        self._index_labels = [Text() for _ in self.indices]
        self.label_columns = whole_box("Leading columns that hold times or numbers, not signal.", 0)
        self.label_rows = whole_box("Leading rows that hold times or numbers, not signal.", 0)
        self.notes = Text(role=MUTED, wrap=True)
        self.notes.setMinimumWidth(10)

        self.variable.chosen.connect(self._choose_variable)
        self.time_axis.chosen.connect(lambda axis: self._choose_axes(axis, None))
        self.detector_axis.chosen.connect(lambda axis: self._choose_axes(self.file.time_axis, axis))
        for box in self.indices:
            box.entered.connect(lambda: self._chosen.add(Aspect.ACQUISITION))
        for box in (*self.indices, self.label_columns, self.label_rows):
            box.entered.connect(self._reselect)
        self._add_rows()
        self.show_file(file)

    def _add_rows(self) -> None:
        def is_raw(_: object) -> bool:
            return self.file.reading.raw is not None

        def can_choose_detector_axis(_: object) -> bool:
            return len(self.file.other_axes) > 0 and not self.file.program

        self.add(labelled(self._variable_label, self.variable), lambda _: len(self.file.variables) > 1)
        self.add(self.raw, is_raw)
        self.add(button("Read with this layout", "Read the file again.", self._reread), is_raw)
        self.add(labelled(self.time_label, self.time_axis))
        self.add(labelled("Detectors", self.detector_axis), can_choose_detector_axis)
        for number, (label, box) in enumerate(zip(self._index_labels, self.indices, strict=True)):
            self.add(labelled(label, box), partial(self._has_other_axis, number))
        self.add(paths.SENSOR_ORDER, paths.SENSOR_ORDER.get)
        self.add(self.notes, lambda _: self.notes.text() != "")
        self.fold_rest()
        self.add(labelled("Skip columns", self.label_columns))
        self.add(labelled("Skip rows", self.label_rows))
        self.add(self.table, lambda _: self._is_table)
        self.add(button("Read the table again", "With the layout above.", self._reread), lambda _: self._is_table)

    @property
    def is_reading(self) -> bool:
        return self._jobs.is_busy

    @property
    def position(self) -> list[int]:
        """The chosen position in the file's stack, counted from 0."""
        boxes = self.indices[: len(self.file.other_axes)]
        return [round(box.value()) - 1 for box in boxes]

    def _has_other_axis(self, number: int, _: object) -> bool:
        return number < len(self.file.other_axes)

    def show_file(self, file: TraceFile) -> None:
        self.file = file
        self._show_reading()
        self._show_axes()
        self._show_labels()
        notes = file.facts.notes
        if file.program:
            notes = [f"Read as a file of {file.program}.", *notes]
        self.notes.setText(" ".join(notes))
        self.refresh()

    def points_to(self, file: TraceFile, position: Sequence[int]) -> bool:
        """Whether the controls show this file and position, with no layout typed in that is yet to be read."""
        is_layout_read = self.raw.stated() == self._shown_raw and self.table.entries == self._shown_table
        is_at_position = self.position == list(position[:_MOST_OTHER_AXES])
        return self.file is file and is_at_position and is_layout_read

    def go_back_to(self, file: TraceFile, position: Sequence[int]) -> None:
        """Show a file and a position in its stack, and drop the choices that are still being read."""
        self._jobs.cancel()
        self._chosen.clear()
        self.show_file(file)
        for box, index in zip(self.indices, position, strict=False):
            box.show_value(index + 1)

    def _show_reading(self) -> None:
        reading = self.file.reading
        titles = {array.name: f"{array.name} ({shape_text(array.shape)})" for array in self.file.variables}
        self.variable.set_names(titles)
        self.variable.select(reading.name)
        if reading.raw:
            self.raw.show_layout(reading.raw)
        self.table.show_layout(reading.table)
        self._shown_raw = self.raw.stated()
        self._shown_table = self.table.entries

    def _show_axes(self) -> None:
        file = self.file
        titles = _axis_titles(file.shape)
        self.time_axis.set_names(titles)
        self.time_axis.select(file.time_axis)
        self.detector_axis.set_names({axis: title for axis, title in titles.items() if axis != file.time_axis})
        self.detector_axis.select(file.detector_axis)
        for other, label, box in zip(file.other_axes, self._index_labels, self.indices, strict=False):
            length = file.shape[other.axis]
            label.setText(f"{other.name} (1–{length})")
            box.limits = (1, length)
            box.show_value(1)

    def _show_labels(self) -> None:
        file = self.file
        row_axis, column_axis = sorted((file.time_axis, file.detector_axis))
        self.label_rows.limits = (0, file.shape[row_axis] - 1)
        self.label_rows.show_value(file.label_rows)
        self.label_columns.limits = (0, file.shape[column_axis] - 1)
        self.label_columns.show_value(file.label_columns)

    def refresh(self) -> None:
        super().refresh()
        self._mark_if_guessed(self.time_label, "Time", Aspect.TIME_AXIS)
        self._mark_if_guessed(self._variable_label, "Variable", Aspect.VARIABLE)

    def _mark_if_guessed(self, label: Text, title: str, aspect: Aspect) -> None:
        is_guessed = saved_path(aspect) in paths.GUESSED.of(self.document.settings)
        label.setText(f"{title} (guess)" if is_guessed else title)
        label.setForegroundRole(WARNING if is_guessed else Role.WindowText)

    def take_confirmation(self, settings: Settings) -> Change:
        """The change that takes the mark of a guess off what the user has chosen since the last call."""
        chosen_paths = {saved_path(aspect) for aspect in self._chosen}
        self._chosen.clear()
        return paths.GUESSED.to(tuple(path for path in paths.GUESSED.of(settings) if path not in chosen_paths))

    def _choose_axes(self, time_axis: int, detector_axis: int | None) -> None:
        self.show_file(self.file.with_axes(time_axis, detector_axis))
        self._chosen.add(Aspect.TIME_AXIS)
        self.reselected.emit()

    def _reselect(self) -> None:
        label_columns = round(self.label_columns.value())
        label_rows = round(self.label_rows.value())
        self.file = replace(self.file, label_columns=label_columns, label_rows=label_rows)
        self.reselected.emit()

    def _choose_variable(self, name: str) -> None:
        self.variable.select(self.file.reading.name)  # The choice shows once the other array is read.
        if name == self.file.reading.name:
            self._chosen.add(Aspect.VARIABLE)
            self.reselected.emit()
        else:
            self._reopen(replace(self.file.reading, name=name))

    def _reread(self) -> None:
        """Read the file again, with the raw or table layout that the fields state."""
        reading = self.file.reading
        try:
            if reading.raw:
                reading = replace(reading, raw=self.raw.stated())
            else:
                reading = replace(reading, name=None, table=self.table.stated())
        except ValueError as error:
            self.document.refused.emit(str(error))
            return
        self._reopen(reading)

    def _reopen(self, reading: Reading) -> None:
        path = self.file.path

        def read(decimal: str | None) -> TraceFile:
            return open_traces(path, replace(reading, decimal=decimal or reading.decimal))

        read_in_background(self, self._jobs, read, self._use)

    def _use(self, file: TraceFile) -> None:
        before = self.file.reading
        is_same_array = file.reading.name == before.name and file.reading.table == before.table
        self.show_file(file)
        self._chosen.add(Aspect.RAW_LAYOUT)
        if is_same_array:
            self.reselected.emit()
        else:
            self.reopened.emit()


def _axis_titles(shape: tuple[int, ...]) -> dict[int, str]:
    """A title for each axis that is longer than 1, with its length."""
    names = [f"Axis {axis + 1}" for axis in range(len(shape))]
    if len(shape) == 2:
        names = ["Down the columns", "Along the rows"]
    return {axis: f"{names[axis]} ({length})" for axis, length in enumerate(shape) if length > 1}
