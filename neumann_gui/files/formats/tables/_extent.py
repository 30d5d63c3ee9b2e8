"""Find which lines and columns of a table hold its numbers.

A doubtful line or cell counts as data, so that it is reported as an error rather than lost.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui.files.access import Problem, excerpt
from neumann_gui.files.entries import is_ramp, names_time

from ._cells import cells_of
from ._lines import data_sample
from ._numerals import count_numbers, stands_for_number
from ._text import TextLine

_CELLS_TO_JUDGE = 50
_ROWS_TO_JUDGE = 8
# A line of metadata seldom has this many numbers.
_NUMBERS_THAT_SUGGEST_DATA = 3

_WORD = re.compile(r"[^\W\d_]{2}")
_BEGINS_AS_NUMBER = re.compile(r"[-+.\d]")
# This takes in a number with something stuck to it, such as ``3.5V``, but not a date such as ``1.2.2024``.
_BEGINS_AS_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+(?![.\d])")
# A value as people type one that they are unsure of: ``about 10.5``, ``~3``, ``<0.1`` or ``7?``.
_HEDGED_NUMBER = re.compile(
    r"""["'(\s]*(?:about|approx(?:imately)?|around|circa|ca|roughly|nearly|etwa|[~≈<>≤≥±]=?)[.\s]*[-+−]?[.,]?\d"""
    r"|[-+]?[\d.,]+ ?[?*]",
    re.I,
)
_HOLDS_DECIMAL = re.compile(r"\d[.,]\d")
_DECIMAL_MARK_OR_EXPONENT = re.compile(r"[.,eE]")
_SUMMARY_CAPTION = re.compile(
    r"(?:grand )?totals?|sum(?:me)?|mean|average|avg|median|std|stdev|min|max|gesamt|mittelwert", re.I
)


@dataclass(frozen=True)
class _TypicalRow:
    """What a row of this table's data looks like."""

    width: int
    number_count: int
    # The cells to the left of this column are the row's caption, or are empty.
    first_number: int

    @property
    def has_caption(self) -> bool:
        return self.first_number > 0


def data_range(lines: Sequence[TextLine], separator: str) -> range:
    """Return the indices of the lines between the heading and the footer."""
    typical = _typical_row(lines, separator)
    start = _first_data_index(lines, separator, typical)
    first_rows = [cells_of(line, separator) for line in lines[start : start + _ROWS_TO_JUDGE]]
    if _begins_with_column_numbers(first_rows):
        start += 1
    last = len(lines) - 1
    while last > start and _is_footer(lines[last], separator, typical):
        last -= 1
    return range(start, last + 1)


def number_columns(data: Sequence[TextLine], separator: str) -> list[int]:
    """Return the columns from the first number to the last, but for empty ones.

    Text may flank the numbers. Text among them is a mistake, so its column is included and fails when it is read.
    """
    cells = cells_of(data[0], separator)
    # A gap in the first row must not cost its column, so a row from the middle fills it.
    for column, later_cell in enumerate(cells_of(data[len(data) // 2], separator)[: len(cells)]):
        if not cells[column] and stands_for_number(later_cell):
            cells[column] = later_cell
    numeric = [column for column, cell in enumerate(cells) if stands_for_number(cell) or _BEGINS_AS_DECIMAL.match(cell)]
    if not numeric:
        if cells and _HEDGED_NUMBER.match(cells[0]):
            return [0]
        raise _no_table(data[0])
    return [column for column in range(numeric[0], numeric[-1] + 1) if cells[column]]


def _no_table(example: TextLine) -> Problem:
    return Problem(f"it holds no table of numbers; line {example.number} is {excerpt(example.text)}")


def _typical_row(lines: Sequence[TextLine], separator: str) -> _TypicalRow:
    """Describe the row that has the median count of numbers in a sample."""
    rows = [cells_of(line, separator) for line in data_sample(lines)]
    rows.sort(key=lambda cells: count_numbers(cells[:_CELLS_TO_JUDGE]))
    median_row = rows[len(rows) // 2]
    numeric = [column for column, cell in enumerate(median_row) if stands_for_number(cell)]
    if not numeric:
        raise _no_table(lines[len(lines) // 2])
    return _TypicalRow(width=len(median_row), number_count=len(numeric), first_number=numeric[0])


def _first_data_index(lines: Sequence[TextLine], separator: str, typical: _TypicalRow) -> int:
    cells_above: list[str] = []
    for index, line in enumerate(lines):
        cells = cells_of(line, separator)
        if _is_data(line, cells, cells_above, typical):
            return index
        cells_above = cells
    return 0


def _is_data(line: TextLine, cells: Sequence[str], cells_above: Sequence[str], typical: _TypicalRow) -> bool:
    """Whether a line near the top is a row of data, and not a title, metadata or a heading."""
    values = cells[typical.first_number :]
    if _begins_with_spoilt_number(values, typical):
        return True
    number_count = count_numbers(values)
    if number_count == 0:
        return False
    has_typical_width = len(cells) == typical.width
    has_text = number_count + values.count("") < len(values)

    if stands_for_number(values[0]):
        if has_typical_width or number_count >= min(_NUMBERS_THAT_SUGGEST_DATA, typical.number_count):
            return True
        # Where rows have captions, so has a line such as "Samples, 2030"; only its width gives it away.
        is_setting = typical.has_caption and len(values) == 1
        return not has_text and not is_setting

    if has_typical_width and not has_text:
        # The first cell is empty. That is a gap in the data, unless it is the corner of a heading.
        is_below_heading = len(cells_above) == typical.width and count_numbers(cells_above) == 0
        if is_below_heading or typical.has_caption:
            return True
        heads_single_column = list(values) == ["", "0"]
        return not heads_single_column and not _is_numbered_heading(values)

    # The line has text, or the wrong width. If it is mostly numbers, it may be a damaged row.
    is_only_figures = number_count >= _NUMBERS_THAT_SUGGEST_DATA and not _WORD.search(line.text)
    if not has_typical_width and not is_only_figures:
        return False
    return 2 * number_count > len(values) and not _is_numbered_heading(values)


def _begins_with_spoilt_number(values: Sequence[str], typical: _TypicalRow) -> bool:
    """Whether a row's values are data whose first has text round it. Such a row looks like a setting or a heading."""
    if len(values) < typical.number_count:
        return False
    if _HEDGED_NUMBER.match(" ".join(values[:2])):  # Spaces may have split the cell.
        return True
    first, *others = values
    are_others_data = 0 < count_numbers(others) == typical.number_count - 1 == len(others)
    return are_others_data and bool(_HOLDS_DECIMAL.search(first)) and not _is_numbered_heading(values)


def _is_numbered_heading(cells: Sequence[str]) -> bool:
    """Whether the cells are a corner caption followed by detector numbers, angles or times."""
    corner, *captions = cells
    if _BEGINS_AS_NUMBER.match(corner):
        return False
    numbers = _as_floats(captions)
    if numbers is None:
        return False
    return names_time(corner) or numbers in ([0, 1], [1, 2]) or is_ramp(np.array(numbers))


def _begins_with_column_numbers(rows: Sequence[list[str]]) -> bool:
    """Whether the first row is 0, 1, 2, … as a data frame heads its columns, above numbers with decimals."""
    first_row, *rows_below = rows
    if len(rows_below) < 2 or not _counts_columns(first_row):
        return False
    for row in rows_below:
        if not all(_DECIMAL_MARK_OR_EXPONENT.search(cell) for cell in row):
            return False
    if len(first_row) > 2:
        return True
    # The row "0, 1" is data if it is a time of 0 beside a value of 1. Then the first column goes on as a ramp.
    first_column = _as_floats([row[0] for row in rows])
    return first_column is not None and not is_ramp(np.array(first_column))


def _counts_columns(cells: list[str]) -> bool:
    """Whether two or more cells count from 0, or three or more from 1."""
    width = len(cells)
    if width >= 2 and cells == [str(number) for number in range(width)]:
        return True
    return width >= 3 and cells == [str(number + 1) for number in range(width)]


def _as_floats(cells: Sequence[str]) -> list[float] | None:
    """Return the cells' values under either decimal mark, or None if one of them is no number."""
    try:
        return [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return None


def _is_footer(line: TextLine, separator: str, typical: _TypicalRow) -> bool:
    cells = cells_of(line, separator)
    if typical.has_caption:
        # Every row begins with text here, so only a caption such as "Total" marks one that is no data.
        return bool(_SUMMARY_CAPTION.fullmatch(cells[0].rstrip(":")))
    if _begins_with_spoilt_number(cells, typical):
        return False
    is_mostly_text = 2 * count_numbers(cells) < len(cells)
    return is_mostly_text and bool(_WORD.search(line.text)) and not stands_for_number(cells[0])
