"""Read the block of numbers in a text table, and the captions round it."""

import math
import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, file_size, quoted
from neumann_gui.files.entries import Captions, Entry, check_memory, is_ramp, names_time

from ._numerals import decimal_mark, parse_number, stands_for_number
from ._separators import SPACES, find_separator, is_mostly_numbers, split_captions, split_cells, tabs_only_align
from ._text import numbered_lines

MAX_TABLE_BYTES = 2**30

_SAMPLE_LINES = 24
# A spreadsheet's #N/A and its kin are missing values, not comments.
_COMMENT = re.compile(r'[\s"]*(?:#(?!N/A|NV\b|DIV/0!|VALUE!|NUM!|REF!|NAME\?)|%|//|!)+')
_TRAILING_COMMENT = re.compile(r"(?<=[\d.,;])\s+(?:#|%|//)(?:\s+\S|[A-Za-z][a-z]).*")
_BLANK = re.compile(r'[\s,;|"]*')
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\s*', re.I)
_QUOTED_ROW = re.compile(r'"(?:[^"\s,;]+[\s,;]+){2}[^"]*"\s*')
_BEGINS_AS_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+(?![.\d])")
_WORD = re.compile(r"[^\W\d_]{2}")


class _Line(NamedTuple):
    number: int
    text: str


@dataclass(frozen=True)
class _Block:
    """The lines of data, and which of their cells hold numbers."""

    lines: Sequence[_Line]
    separator: str
    columns: Sequence[int]

    def read(self, decimal: str | None) -> Array:
        decimal = decimal or self._decimal_mark()
        width = self.columns[-1] + 1
        skipped = sorted(set(range(width)) - set(self.columns))
        # Line by line and without NumPy: its calls drop and retake the interpreter lock so quickly that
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
            if len(cells) != width or skipped:
                self._check_layout(line, cells, skipped)
                cells = [cells[at] for at in self.columns]
            values.fromlist((is_plain and _plain_numbers(cells)) or self._careful_numbers(line, decimal))
        return np.frombuffer(values).reshape(len(self.lines), len(self.columns))

    def _careful_numbers(self, line: _Line, decimal: str) -> list[float]:
        cells = _cells(line, self.separator)
        return [parse_number(cells[at], decimal, _place(line, at)) for at in self.columns]

    def _decimal_mark(self) -> str:
        comma_sign = '"' if self.separator == "," else ","
        if not any("." in text or comma_sign in text for _, text in self.lines):
            return "."
        rows = ((line.number, _cells(line, self.separator)) for line in self.lines)
        numbers = ((number, [cells[at] for at in self.columns if at < len(cells)]) for number, cells in rows)
        return decimal_mark(numbers, self.separator)

    def _check_layout(self, line: _Line, cells: Sequence[str], skipped: Sequence[int]) -> None:
        first = self.lines[0]
        width = self.columns[-1] + 1
        first_cells = split_cells(first.text, self.separator)
        for at in (*skipped, *range(width, len(first_cells))):
            if at < len(cells) and stands_for_number(cells[at].strip()):
                parse_number(first_cells[at].strip(), ".", _place(first, at))
        if len(cells) >= width and not any(stands_for_number(cell.strip()) for cell in cells[width:]):
            return
        if not is_mostly_numbers(line.text):
            raise Problem(f"line {line.number} holds text among the numbers: {quoted(line.text.strip())}")
        hint = "; the file may be cut off" if line is self.lines[-1] and len(cells) < width else ""
        raise Problem(f"line {line.number} has {len(cells)} columns but line {first.number} has {width}{hint}")


def _plain_numbers(cells: Sequence[str]) -> list[float] | None:
    try:
        numbers = list(map(float, cells))
    except ValueError:
        return None
    return numbers if math.isfinite(sum(numbers)) else None


def _place(line: _Line, column: int) -> str:
    return f"line {line.number}, column {column + 1}"


def table_entry(path: PathLike, decimal: str | None) -> Entry:
    if decimal not in (None, ".", ","):
        raise Problem(f'the decimal mark must be "." or ",", not {decimal!r}')
    lines, comments, separator = _load_lines(path)
    sample = _data_sample(lines)
    if separator is None or separator not in sample[0].text:
        separator = find_separator(sample, decimal)
    if separator == "\t" and tabs_only_align([text for _, text in lines[:50] if is_mostly_numbers(text)]):
        separator = SPACES
    start, stop = _data_range(lines, separator)
    data = lines[start:stop]
    first = _cells(data[0], separator)
    block = _Block(data, separator, _number_columns(data[0], first))

    above = sorted(line for line in (*comments, *lines[:start]) if line.number < data[0].number)
    heading = _heading(above, block, len(first))
    column_captions = tuple(heading[at] for at in block.columns) if heading else ()
    text_columns = [at for at, cell in enumerate(first) if cell and not stands_for_number(cell)]
    row_captions: tuple[str, ...] = ()
    if text_columns and text_columns[0] < block.columns[0]:
        row_captions = tuple("".join(_cells(line, separator)[: block.columns[0]]) for line in data)
    notes = [f"Column {at + 1} holds text and was left out." for at in text_columns]
    notes += [
        f"Column {at + 1} ({quoted(caption)}) holds no numbers and was left out."
        for at, caption in enumerate(heading)
        if caption and at not in block.columns and at not in text_columns
    ]
    if start > (1 if column_captions else 0):
        notes.append(f"The numbers begin in line {data[0].number}; the lines above were read as a heading.")
    if stop < len(lines):
        notes.append(f"The text from line {lines[stop].number} on was left out.")
    captions = Captions(column_captions, row_captions, tuple(notes))
    return Entry("", (len(data), len(block.columns)), lambda: block.read(decimal), captions=captions)


def _load_lines(path: PathLike) -> tuple[list[_Line], list[_Line], str | None]:
    """The lines with content, the comments, and the separator if a first line declares it as Excel does."""
    size = file_size(path)
    if size > MAX_TABLE_BYTES:
        raise Problem(f"it is too large: {size:,} bytes of text, and the limit is {MAX_TABLE_BYTES:,}")
    check_memory(2 * size)
    lines: list[_Line] = []
    comments: list[_Line] = []
    separator = None
    for number, text in numbered_lines(path):
        if not lines and (declared := _DECLARED_SEPARATOR.fullmatch(text)):
            separator = declared[1]
        elif comment := _COMMENT.match(text):
            comments.append(_Line(number, text[comment.end() :]))
        elif not _BLANK.fullmatch(text):
            if "#" in text or "%" in text or "//" in text:
                text = _TRAILING_COMMENT.sub("", text)
            # A spreadsheet that did not split the rows into cells saves each as one quoted cell.
            if _QUOTED_ROW.fullmatch(text) and not stands_for_number(unquoted := text.strip()[1:-1]):
                text = unquoted
            lines.append(_Line(number, text))
    if not lines:
        raise Problem("it holds no numbers")
    # A separator that only ends lines, as in MATLAB's notation or a padded sheet, is no part of a cell.
    return [_Line(number, text.rstrip(" \t;,")) for number, text in lines], comments, separator


def _data_sample(lines: Sequence[_Line]) -> list[_Line]:
    """Lines of numbers from the later half, where a heading has ended."""
    later = lines[len(lines) // 2 :]
    for candidates in (later[:: max(1, len(later) // _SAMPLE_LINES)], lines[:1000]):
        if sample := [line for line in candidates if is_mostly_numbers(line.text)]:
            return sample
    return list(later[:_SAMPLE_LINES])


def _cells(line: _Line, separator: str) -> list[str]:
    return [cell.strip() for cell in split_cells(line.text, separator)]


def _data_range(lines: Sequence[_Line], separator: str) -> tuple[int, int]:
    """Where the data begin and end. A doubtful line counts as data, so it is reported rather than lost."""
    sample = [_cells(line, separator) for line in _data_sample(lines)]
    typical = sorted(sample, key=lambda cells: sum(map(stands_for_number, cells[:50])))[len(sample) // 2]
    first_number = next((at for at, cell in enumerate(typical) if stands_for_number(cell)), None)
    if first_number is None:
        example = lines[len(lines) // 2]
        raise Problem(f"it holds no table of numbers; line {example.number} is {quoted(example.text)}")

    typical_count = sum(map(stands_for_number, typical))

    def is_data(line: _Line) -> bool:
        cells = _cells(line, separator)[first_number:]
        numbers = [stands_for_number(cell) for cell in cells]
        if not any(numbers):
            return False
        same_width = len(cells) == len(typical) - first_number
        if numbers[0]:
            # Where rows have captions, so has a line such as "Samples, 2030"; only its width gives it away.
            is_all_numbers = sum(numbers) + cells.count("") == len(cells) and (first_number == 0 or len(cells) > 1)
            return same_width or is_all_numbers or sum(numbers) >= min(3, typical_count)
        is_wordless = sum(numbers) >= 3 and not _WORD.search(line.text)
        is_mostly_data = (same_width or is_wordless) and 2 * sum(numbers) > len(cells)
        return is_mostly_data and not _is_numbered_heading(cells)

    start = next((at for at, line in enumerate(lines) if is_data(line)), 0)
    stop = len(lines)
    while stop - 1 > start and first_number == 0 and _is_footer(lines[stop - 1], separator):
        stop -= 1
    return start, stop


def _is_numbered_heading(cells: Sequence[str]) -> bool:
    """Whether the cells are a corner caption followed by detector numbers, angles or times."""
    if re.match(r"[-+.\d]", cells[0]):
        return False
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells[1:]]
    except ValueError:
        return False
    return names_time(cells[0]) or numbers in ([0, 1], [1, 2]) or is_ramp(np.array(numbers))


def _is_footer(line: _Line, separator: str) -> bool:
    cells = _cells(line, separator)
    numbers = sum(map(stands_for_number, cells))
    return bool(_WORD.search(line.text)) and 2 * numbers < len(cells) and not stands_for_number(cells[0])


def _number_columns(line: _Line, cells: Sequence[str]) -> list[int]:
    """Text may flank the numbers and empty columns may part them, but text among them is a mistake."""
    numeric = [at for at, cell in enumerate(cells) if stands_for_number(cell) or _BEGINS_AS_DECIMAL.match(cell)]
    if not numeric:
        raise Problem(f"it holds no table of numbers; line {line.number} is {quoted(line.text)}")
    return [at for at in range(numeric[0], numeric[-1] + 1) if cells[at]]


def _heading(above: Sequence[_Line], block: _Block, width: int) -> list[str]:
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
        if len(cells) == width:
            rows.insert(0, cells)
        elif rows:
            break
    return [" ".join(parts).strip() for parts in zip_longest(*rows[-2:], fillvalue="")]
