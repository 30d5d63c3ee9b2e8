"""Read the block of numbers in a table, once it is known where that lies."""

import math
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem, excerpt

from ._cells import cells_of, is_mostly_numbers, split_cells
from ._numerals import Row, decimal_mark, is_not_finite, parse_number, stands_for_number
from ._text import TextLine


@dataclass(frozen=True)
class Block:
    """The lines of data, and which of their cells hold numbers."""

    lines: Sequence[TextLine]
    separator: str
    columns: Sequence[int]
    allows_nan: bool
    # Whether the user chose the columns, so that the others may hold anything.
    has_stated_columns: bool

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines), len(self.columns)

    @cached_property
    def width(self) -> int:
        """How many cells a line has up to its last number."""
        return max(self.columns) + 1

    @cached_property
    def _skipped_columns(self) -> list[int]:
        """The columns before the last number that are not read."""
        return sorted(set(range(self.width)) - set(self.columns))

    def read(self, decimal: str | None) -> Array:
        """Return the numbers as [row, column]. If no decimal mark is given, it is found from them."""
        decimal = decimal or self._decimal_mark()
        # Line by line and without NumPy: its calls drop and retake the interpreter lock so quickly that
        # the window's thread never gets its turn.
        values = array("d")
        for line in self.lines:
            values.fromlist(self._read_line(line, decimal))
        return np.frombuffer(values).reshape(self.shape)

    def _read_line(self, line: TextLine, decimal: str) -> list[float]:
        """Read a line with `float` where that is safe, which is quick, and otherwise cell by cell."""
        can_use_float = self._suits_float(line.text, decimal)
        text = line.text
        if can_use_float and decimal == ",":
            text = text.replace(",", ".")
        cells = split_cells(text, self.separator)
        if len(cells) != self.width or self._skipped_columns or self.has_stated_columns:
            self._check_layout(line, cells)
            cells = [cells[column] for column in self.columns]
        if can_use_float:
            numbers = _finite_floats(cells)
            if numbers is not None:
                return numbers
        return self._parse_cells(line, decimal)

    def _suits_float(self, text: str, decimal: str) -> bool:
        # `float` would read 1_0 as 10. Where columns are skipped, an underscore is taken to be in a caption.
        if "_" in text and not self._skipped_columns:
            return False
        if decimal == ",":
            # Commas cannot simply become points if points group the digits, or if commas also separate.
            return "." not in text and self.separator != ","
        return True

    def _parse_cells(self, line: TextLine, decimal: str) -> list[float]:
        """Read numbers in any spelling, and name the first cell that holds none."""
        cells = cells_of(line, self.separator)
        numbers = []
        for column in self.columns:
            if self.allows_nan and is_not_finite(cells[column]):
                numbers.append(math.nan)
            else:
                numbers.append(parse_number(cells[column], decimal, _place(line, column)))
        return numbers

    def _decimal_mark(self) -> str:
        # Where commas separate, a decimal comma can only stand within quotes.
        sign_of_decimal_comma = '"' if self.separator == "," else ","
        has_marks = any("." in line.text or sign_of_decimal_comma in line.text for line in self.lines)
        if not has_marks:  # This spares a table of whole numbers the search through all its cells.
            return "."
        return decimal_mark(self._rows(), self.separator)

    def _rows(self) -> Iterator[Row]:
        for line in self.lines:
            cells = cells_of(line, self.separator)
            yield Row(line.number, [cells[column] for column in self.columns if column < len(cells)])

    def _check_layout(self, line: TextLine, cells: Sequence[str]) -> None:
        """Refuse a line that lacks a column, or that has numbers which would be left out unnoticed."""
        is_short = len(cells) < self.width
        if self.has_stated_columns:
            if is_short:
                raise Problem(f"line {line.number} has no column {self.width}")
            return
        self._check_unread_columns(cells)
        has_further_numbers = any(stands_for_number(cell.strip()) for cell in cells[self.width :])
        if not is_short and not has_further_numbers:
            return
        if not is_mostly_numbers(line.text):
            raise Problem(f"line {line.number} holds text among the numbers: {excerpt(line.text.strip())}")
        cause = f"line {line.number} has {len(cells)} columns but line {self.lines[0].number} has {self.width}"
        if is_short and line is self.lines[-1]:
            cause += "; the file may be cut off"
        raise Problem(cause)

    def _check_unread_columns(self, cells: Sequence[str]) -> None:
        """Blame the first line if a column is not read because of it, although these cells have a number there."""
        first_line = self.lines[0]
        first_cells = split_cells(first_line.text, self.separator)
        unread_columns = [*self._skipped_columns, *range(self.width, len(first_cells))]
        for column in unread_columns:
            if column < len(cells) and stands_for_number(cells[column].strip()):
                # That cell is no number, so this raises the problem that says what it is.
                parse_number(first_cells[column].strip(), ".", _place(first_line, column))


def _finite_floats(cells: Sequence[str]) -> list[float] | None:
    """Return the cells' values, or None unless `float` reads them all as finite numbers."""
    try:
        numbers = list(map(float, cells))
    except ValueError:
        return None
    # One NaN or infinity spoils the sum, which is quicker to check than each number.
    return numbers if math.isfinite(sum(numbers)) else None


def _place(line: TextLine, column: int) -> str:
    return f"line {line.number}, column {column + 1}"
