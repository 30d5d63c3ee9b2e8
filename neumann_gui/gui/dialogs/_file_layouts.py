"""The controls by which the user states how a raw file or a text table is laid out."""

import math
import re
from collections.abc import Sequence

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QLineEdit, QPlainTextEdit, QWidget

from neumann_gui.files.formats import RAW_DTYPES, RawLayout
from neumann_gui.files.formats.tables import TableLayout
from neumann_gui.gui.panels import labelled
from neumann_gui.gui.widgets import STRETCH, WARNING, Choice, NumberBox, Text, button, column, row, tooltip

_TYPE_NAMES = {"f": "float", "i": "signed", "u": "unsigned"}
_SEPARATORS = {None: "Find it", ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Spaces", "|": "Bar", ":": "Colon"}


def _type_name(dtype: str) -> str:
    order = {"<": ", little-endian", ">": ", big-endian"}.get(dtype[0], "")
    return f"{8 * int(dtype[-1])}-bit {_TYPE_NAMES[dtype[-2]]}{order}"


def whole_box(tip: str, least: int) -> NumberBox:
    box = NumberBox((least, 2**31), whole=True)
    box.setToolTip(tooltip(tip))
    return box


class RawFields(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.dtype = Choice({dtype: _type_name(dtype) for dtype in RAW_DTYPES}, "How each number is stored.")
        self.frames = whole_box("How many frames follow each other in the file.", 1)
        self.rows = whole_box("Detectors or samples, whichever changes more slowly in a frame.", 1)
        self.row_length = whole_box("The number of values in each row.", 1)
        self.header = whole_box("Bytes to skip at the start of the file.", 0)
        self.trailer = whole_box("Bytes to skip at the end of the file. Padding need not be given.", 0)
        labels = ("Numbers", "Frames", "Rows", "Row length", "Header bytes", "Trailer bytes")
        self.setLayout(column(*map(labelled, labels, (self.dtype, *self._boxes)), spacing=4))

    @property
    def _boxes(self) -> tuple[NumberBox, ...]:
        return self.frames, self.rows, self.row_length, self.header, self.trailer

    def show_layout(self, layout: RawLayout) -> None:
        self.dtype.select(layout.dtype)
        values = (math.prod(layout.shape[:-2]), *layout.shape[-2:], layout.offset, layout.trailer)
        for box, value in zip(self._boxes, values, strict=True):
            box.show_value(value)

    def stated(self) -> RawLayout:
        frames, rows, row_length, header, trailer = (round(box.value()) for box in self._boxes)
        return RawLayout(self.dtype.value, (frames, rows, row_length)[frames == 1 :], header, trailer)


class TableFields(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.header = QLineEdit(placeholderText="Find them")
        self.header.setToolTip(tooltip("How many lines stand above the numbers."))
        self.separator = Choice(_SEPARATORS, "What stands between the cells.")
        self.columns = QLineEdit(placeholderText="All with numbers")
        self.columns.setToolTip(tooltip("The columns to read, counted from 1, such as: 1, 3-66"))
        fields = (self.header, self.separator, self.columns)
        self.setLayout(column(*map(labelled, ("Header lines", "Separator", "Columns"), fields), spacing=4))

    def show_layout(self, layout: TableLayout | None) -> None:
        layout = layout or TableLayout()
        self.header.setText("" if layout.header is None else str(layout.header))
        self.separator.select(layout.separator)
        if not self.columns.text():
            self.columns.setText(", ".join(str(index + 1) for index in layout.columns or ()))

    def stated(self) -> TableLayout:
        """Raises ValueError for text that is not understood."""
        header = self.header.text().strip()
        columns: list[int] = []
        if header and not header.isdecimal():
            raise ValueError(f"The header lines must be a whole number, not “{header}”.")
        for part in filter(str.strip, self.columns.text().split(",")):
            ends = re.fullmatch(r"\s*([1-9]\d{0,5})\s*(?:[-–:]\s*([1-9]\d{0,5})\s*)?", part)
            if not ends or int(ends[2] or ends[1]) < int(ends[1]):
                raise ValueError(f"“{part.strip()}” is no column. Count from 1, as in: 1, 3-66")
            columns += range(int(ends[1]) - 1, int(ends[2] or ends[1]))
        return TableLayout(int(header) if header else None, self.separator.value, tuple(columns) or None)


class TableDialog(QDialog):
    """For a table that could not be read without the user's help. It shows how the file begins."""

    def __init__(self, parent: QWidget, problem: str, first_lines: Sequence[str], layout: TableLayout | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("How is the table laid out?")
        self.fields, self._problem = TableFields(), Text(problem, WARNING, wrap=True)
        self.fields.show_layout(layout)
        text = QPlainTextEdit(
            "\n".join(f"{number:3}  {line}" for number, line in enumerate(first_lines, 1)), readOnly=True
        )
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        read = button("Read", "Read the file with this layout.", self._check)
        read.setDefault(True)
        buttons = row(STRETCH, button("Cancel", "Leave the file.", self.reject), read)
        self.setLayout(column(self._problem, text, self.fields, buttons, margin=10))
        self.resize(620, 420)

    def _check(self) -> None:
        try:
            self.fields.stated()
        except ValueError as error:
            self._problem.setText(str(error))
        else:
            self.accept()
