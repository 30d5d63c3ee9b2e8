"""Read the block of numbers in a text table, and the captions round it."""

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, excerpt
from neumann_gui.files.entries import Captions, Entry

from ._lines import TextLine, cells_of, data_range, data_sample, load_lines
from ._numerals import decimal_mark, is_not_finite, parse_number, stands_for_number
from ._separators import SPACES, find_separator, is_mostly_numbers, split_captions, split_cells, tabs_only_align

_BEGINS_AS_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+(?![.\d])")


@dataclass(frozen=True)
class TableLayout:
    """What to take as given about a text table. Whatever is None is found from its content.

    `header` is the number of lines above the numbers, and `columns` are those to read, counted from 0.
    The `separator` " " stands for any run of spaces and tabs.
    """

    header: int | None = None
    separator: str | None = None
    columns: tuple[int, ...] | None = None


@dataclass(frozen=True)
class _Block:
    """The lines of data, and which of their cells hold numbers."""

    lines: Sequence[TextLine]
    separator: str
    columns: Sequence[int]
    allows_nan: bool
    # Whether the columns are the user's, so that the others may hold anything.
    is_stated: bool

    def read(self, decimal: str | None) -> Array:
        decimal = decimal or self._decimal_mark()
        width = max(self.columns) + 1
        skipped = sorted(set(range(width)) - set(self.columns))
        # TextLine by line and without NumPy: its calls drop and retake the interpreter lock so quickly that
        # the window's thread never gets its turn.
        values = array("d")
        for line in self.lines:
            # Points that group digits, and underscores, which float() ignores, need the careful path.
            is_plain = "_" not in line.text or bool(skipped)
            text = line.text
            if decimal == ",":
                is_plain = is_plain and "." not in text and self.separator != ","
                text = text.replace(",", ".") if is_plain else text
            cells = split_cells(text, self.separator)
            if len(cells) != width or skipped or self.is_stated:
                self._check_layout(line, cells, skipped)
                cells = [cells[at] for at in self.columns]
            values.fromlist((is_plain and _plain_numbers(cells)) or self._careful_numbers(line, decimal))
        return np.frombuffer(values).reshape(len(self.lines), len(self.columns))

    def _careful_numbers(self, line: TextLine, decimal: str) -> list[float]:
        cells = cells_of(line, self.separator)
        return [
            math.nan
            if self.allows_nan and is_not_finite(cells[at])
            else parse_number(cells[at], decimal, _place(line, at))
            for at in self.columns
        ]

    def _decimal_mark(self) -> str:
        comma_sign = '"' if self.separator == "," else ","
        if not any("." in text or comma_sign in text for _, text in self.lines):
            return "."
        rows = ((line.number, cells_of(line, self.separator)) for line in self.lines)
        numbers = ((number, [cells[at] for at in self.columns if at < len(cells)]) for number, cells in rows)
        return decimal_mark(numbers, self.separator)

    def _check_layout(self, line: TextLine, cells: Sequence[str], skipped: Sequence[int]) -> None:
        first = self.lines[0]
        width = max(self.columns) + 1
        if self.is_stated:
            if len(cells) < width:
                raise Problem(f"line {line.number} has no column {width}")
            return
        first_cells = split_cells(first.text, self.separator)
        for at in (*skipped, *range(width, len(first_cells))):
            if at < len(cells) and stands_for_number(cells[at].strip()):
                parse_number(first_cells[at].strip(), ".", _place(first, at))
        if len(cells) >= width and not any(stands_for_number(cell.strip()) for cell in cells[width:]):
            return
        if not is_mostly_numbers(line.text):
            raise Problem(f"line {line.number} holds text among the numbers: {excerpt(line.text.strip())}")
        hint = "; the file may be cut off" if line is self.lines[-1] and len(cells) < width else ""
        raise Problem(f"line {line.number} has {len(cells)} columns but line {first.number} has {width}{hint}")


def _plain_numbers(cells: Sequence[str]) -> list[float] | None:
    try:
        numbers = list(map(float, cells))
    except ValueError:
        return None
    return numbers if math.isfinite(sum(numbers)) else None


def _place(line: TextLine, column: int) -> str:
    return f"line {line.number}, column {column + 1}"


def table_entry(
    path: PathLike, decimal: str | None, layout: TableLayout | None = None, *, allows_nan: bool = False
) -> Entry:
    layout = layout or TableLayout()
    if decimal not in (None, ".", ","):
        raise Problem(f'the decimal mark must be "." or ",", not {decimal!r}')
    if layout.separator is not None and len(layout.separator) != 1:
        raise Problem(f"the separator must be one character, not {layout.separator!r}")
    if layout.columns is not None and min(layout.columns, default=-1) < 0:
        raise Problem("the columns to read must be one or more, counted from 0")
    lines, comments, declared = load_lines(path)
    first_line = sum(line.number <= (layout.header or 0) for line in lines)
    if first_line == len(lines):
        raise Problem(f"it holds nothing below its header of {layout.header} lines")
    separator = layout.separator or _separator(lines[first_line:], declared, decimal)
    start, stop = (first_line + at for at in data_range(lines[first_line:], separator))
    start = start if layout.header is None else first_line
    data = lines[start:stop]
    first = cells_of(data[0], separator)
    block = _Block(
        data,
        separator,
        layout.columns or _number_columns(data[0], first, cells_of(data[len(data) // 2], separator)),
        allows_nan,
        bool(layout.columns),
    )
    above = sorted(line for line in (*comments, *lines[:start]) if line.number < data[0].number)
    heading = _heading(above, block, len(first))
    column_captions = tuple(heading[at] for at in block.columns) if len(heading) > max(block.columns) else ()
    text_columns = [at for at, cell in enumerate(first) if cell and not stands_for_number(cell)]
    row_captions: tuple[str, ...] = ()
    if text_columns and text_columns[0] < block.columns[0]:
        row_captions = tuple("".join(cells_of(line, separator)[: block.columns[0]]) for line in data)
    notes = [f"Column {at + 1} holds text and was left out." for at in text_columns]
    notes += [
        f"Column {at + 1} ({excerpt(caption)}) holds no numbers and was left out."
        for at, caption in enumerate(heading)
        if caption and at not in block.columns and at not in text_columns and not layout.columns
    ]
    if start > (1 if column_captions and not all(map(str.isdigit, column_captions)) else 0) and layout.header is None:
        notes.append(f"The numbers begin in line {data[0].number}; the lines above were read as a heading.")
    if stop < len(lines):
        notes.append(f"Line {lines[stop].number} ({excerpt(lines[stop].text)}) and all below it were left out.")
    captions = Captions(column_captions, row_captions, tuple(notes))
    return Entry("", (len(data), len(block.columns)), lambda: block.read(decimal), captions=captions)


def _separator(lines: Sequence[TextLine], declared: str | None, decimal: str | None) -> str:
    sample = data_sample(lines)
    separator = declared if declared is not None and declared in sample[0].text else find_separator(sample, decimal)
    is_aligned = separator == "\t" and tabs_only_align([text for _, text in lines[:50] if is_mostly_numbers(text)])
    return SPACES if is_aligned else separator


def _number_columns(line: TextLine, first: Sequence[str], later: Sequence[str]) -> list[int]:
    """Text may flank the numbers and empty columns may part them, but text among them is a mistake."""
    # A gap in the first row must not cost its column.
    cells = [
        own or other * stands_for_number(other) for own, other in zip(first, [*later, *[""] * len(first)], strict=False)
    ]
    numeric = [at for at, cell in enumerate(cells) if stands_for_number(cell) or _BEGINS_AS_DECIMAL.match(cell)]
    if not numeric:
        raise Problem(f"it holds no table of numbers; line {line.number} is {excerpt(line.text)}")
    return [at for at in range(numeric[0], numeric[-1] + 1) if cells[at]]


def _heading(above: Sequence[TextLine], block: _Block, width: int) -> list[str]:
    """The line that has a caption for each column, joined with a row of units below it if there is one."""
    rows: list[list[str]] = []
    for line in reversed(above[-3:]):
        cells = split_captions(line.text, block.separator)
        if len(cells) > width and block.separator != SPACES:
            rows.insert(0, cells)  # the last columns are empty
            continue
        if len(cells) == width - 1 and block.columns[0] == 1:
            cells.insert(0, "")  # R gives the column of row names no caption
        elif block.columns[-1] < len(cells) < width:
            cells += [""] * (width - len(cells))
        elif len(cells) != width:
            # NumPy's savetxt writes its heading as given, whatever separates the numbers.
            cells = split_captions(line.text, "," if "," in line.text else SPACES)
        is_setting = rows and any(map(stands_for_number, cells)) and width == 2  # Such as “Record Length, 340”.
        if len(cells) == width and not is_setting:
            rows.insert(0, cells)
        elif rows:
            break
    return [" ".join(parts).strip() for parts in zip_longest(*rows[-2:], fillvalue="")]
