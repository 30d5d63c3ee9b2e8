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
_BYTE_ORDERS = {"<": ", little-endian", ">": ", big-endian"}
# A column's number or a range of them, such as "3" or "3-66".
_COLUMN_RANGE = re.compile(r"\s*(?P<first>[1-9]\d{0,5})\s*(?:[-–:]\s*(?P<last>[1-9]\d{0,5})\s*)?")


def _type_name(dtype: str) -> str:
    """Words for a NumPy type code such as "<f4"."""
    kind, byte_count = dtype[-2], int(dtype[-1])
    byte_order = _BYTE_ORDERS.get(dtype[0], "")
    return f"{8 * byte_count}-bit {_TYPE_NAMES[kind]}{byte_order}"


def whole_box(tip: str, least: int) -> NumberBox:
    """A box for a whole number of at least `least`."""
    box = NumberBox((least, 2**31), whole=True)
    box.setToolTip(tooltip(tip))
    return box


class RawFields(QWidget):
    """The fields that state the layout of a file with no header."""

    def __init__(self) -> None:
        super().__init__()
        self.dtype = Choice({dtype: _type_name(dtype) for dtype in RAW_DTYPES}, "How each number is stored.")
        self.dtype.setAccessibleName("Numbers")
        self.frames = whole_box("How many frames follow each other in the file.", 1)
        self.rows = whole_box("Detectors or samples, whichever changes more slowly in a frame.", 1)
        self.row_length = whole_box("The number of values in each row.", 1)
        self.header = whole_box("Bytes to skip at the start of the file.", 0)
        self.trailer = whole_box("Bytes to skip at the end of the file. Padding need not be given.", 0)
        fields = (
            self.dtype,  # With a label beside it, the byte order would be cut off.
            labelled("Frames", self.frames),
            labelled("Rows", self.rows),
            labelled("Row length", self.row_length),
            labelled("Header bytes", self.header),
            labelled("Trailer bytes", self.trailer),
        )
        self.setLayout(column(*fields, spacing=4))

    def show_layout(self, layout: RawLayout) -> None:
        *stack_shape, rows, row_length = layout.shape
        self.dtype.select(layout.dtype)
        self.frames.show_value(math.prod(stack_shape))
        self.rows.show_value(rows)
        self.row_length.show_value(row_length)
        self.header.show_value(layout.offset)
        self.trailer.show_value(layout.trailer)

    def stated(self) -> RawLayout:
        """The layout that the fields state."""
        frames = round(self.frames.value())
        frame_shape = (round(self.rows.value()), round(self.row_length.value()))
        shape = frame_shape if frames == 1 else (frames, *frame_shape)
        return RawLayout(self.dtype.value, shape, round(self.header.value()), round(self.trailer.value()))


class TableFields(QWidget):
    """The fields that state the layout of a text table. Those that are left empty are found out."""

    def __init__(self) -> None:
        super().__init__()
        self.header = QLineEdit(placeholderText="Find them")
        self.header.setToolTip(tooltip("How many lines stand above the numbers."))
        self.separator = Choice(_SEPARATORS, "What stands between the cells.")
        self.columns = QLineEdit(placeholderText="All with numbers")
        self.columns.setToolTip(tooltip("The columns to read, counted from 1, such as: 1, 3-66"))
        fields = (
            labelled("Header lines", self.header),
            labelled("Separator", self.separator),
            labelled("Columns", self.columns),
        )
        self.setLayout(column(*fields, spacing=4))

    def show_layout(self, layout: TableLayout | None) -> None:
        layout = layout or TableLayout()
        self.header.setText("" if layout.header is None else str(layout.header))
        self.separator.select(layout.separator)
        if not self._lists(layout.columns):  # Otherwise the user's ranges stay as they were typed.
            self.columns.setText(", ".join(str(index + 1) for index in layout.columns or ()))

    def _lists(self, columns: tuple[int, ...] | None) -> bool:
        try:
            return _column_indices(self.columns.text()) == columns
        except ValueError:
            return False

    @property
    def entries(self) -> tuple[str, ...]:
        """The text in each field, whether it is understood or not."""
        return self.header.text(), self.separator.currentText(), self.columns.text()

    def stated(self) -> TableLayout:
        """The layout that the fields state. Raises ValueError for text that is not understood."""
        header = self.header.text().strip()
        if header and not header.isdecimal():
            raise ValueError(f"The header lines must be a whole number, not “{header}”.")
        header_lines = int(header) if header else None
        return TableLayout(header_lines, self.separator.value, _column_indices(self.columns.text()))


def _column_indices(text: str) -> tuple[int, ...] | None:
    """The columns, counted from 0, that a text such as "1, 3-66" lists. An empty text gives None."""
    indices: list[int] = []
    for part in text.split(","):
        if part.strip():
            indices += _column_range(part.strip())
    return tuple(indices) if indices else None


def _column_range(text: str) -> range:
    if match := _COLUMN_RANGE.fullmatch(text):
        first = int(match["first"])
        last = int(match["last"] or first)
        if first <= last:
            return range(first - 1, last)
    raise ValueError(f"“{text}” is no column. Count from 1, as in: 1, 3-66")


class TableDialog(QDialog):
    """Asks for the layout of a table that could not be read, and shows how the file begins."""

    def __init__(self, parent: QWidget, problem: str, first_lines: Sequence[str], layout: TableLayout | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("How is the table laid out?")
        self.fields = TableFields()
        self._problem = Text(problem, WARNING, wrap=True)
        self.fields.show_layout(layout)
        numbered_lines = [f"{number:3}  {line}" for number, line in enumerate(first_lines, 1)]
        text = QPlainTextEdit("\n".join(numbered_lines), readOnly=True)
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
