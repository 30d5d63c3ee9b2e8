"""The lines of a text table, and where among them its numbers begin and end."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from neumann_gui.files.access import PathLike, Problem, excerpt, file_size
from neumann_gui.files.entries import check_memory, is_ramp, names_time

from ._numerals import stands_for_number
from ._separators import is_mostly_numbers, split_cells
from ._text import numbered_lines

MAX_TABLE_BYTES = 2**30
_SAMPLE_LINES = 24
# A spreadsheet's #N/A and its kin are missing values, not comments.
_COMMENT = re.compile(r'[\s"]*(?:#(?!N/A|NV\b|DIV/0!|VALUE!|NUM!|REF!|NAME\?)|%|//|!)+')
_TRAILING_COMMENT = re.compile(r"(?<=[\d.,;])\s+(?:#|%|//)(?:\s+\S|[A-Za-z][a-z]).*")
_BLANK = re.compile(r'[\s,;|"]*')
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\s*', re.I)
_QUOTED_ROW = re.compile(r'"(?:[^"\s,;]+[\s,;]+){2}[^"]*"\s*')
_WORD = re.compile(r"[^\W\d_]{2}")
_SUMMARY = re.compile(
    r"(?:grand )?totals?|sum(?:me)?|mean|average|avg|median|std|stdev|min|max|gesamt|mittelwert", re.I
)


class TextLine(NamedTuple):
    number: int
    text: str


def cells_of(line: TextLine, separator: str) -> list[str]:
    return [cell.strip() for cell in split_cells(line.text, separator)]


def load_lines(path: PathLike) -> tuple[list[TextLine], list[TextLine], str | None]:
    """The lines with content, the comments, and the separator if a first line declares it as Excel does."""
    size = file_size(path)
    if size > MAX_TABLE_BYTES:
        raise Problem(f"it is too large: {size:,} bytes of text, and the limit is {MAX_TABLE_BYTES:,}")
    check_memory(2 * size)
    lines: list[TextLine] = []
    comments: list[TextLine] = []
    separator = None
    for number, text in numbered_lines(path):
        if not lines and (declared := _DECLARED_SEPARATOR.fullmatch(text)):
            separator = declared[1]
        elif comment := _COMMENT.match(text):
            comments.append(TextLine(number, text[comment.end() :]))
        elif not _BLANK.fullmatch(text):
            if "#" in text or "%" in text or "//" in text:
                text = _TRAILING_COMMENT.sub("", text)
            # A spreadsheet that did not split the rows into cells saves each as one quoted cell.
            if _QUOTED_ROW.fullmatch(text) and not stands_for_number(unquoted := text.strip()[1:-1]):
                text = unquoted
            lines.append(TextLine(number, text))
    if not lines:
        raise Problem("it holds no numbers")
    # A separator that only ends lines, as in MATLAB's notation or a padded sheet, is no part of a cell.
    return [TextLine(number, text.rstrip(" \t;,")) for number, text in lines], comments, separator


def data_sample(lines: Sequence[TextLine]) -> list[TextLine]:
    """Lines of numbers from the later half, where a heading has ended."""
    later = lines[len(lines) // 2 :]
    for candidates in (later[:: max(1, len(later) // _SAMPLE_LINES)], lines[:1000]):
        if sample := [line for line in candidates if is_mostly_numbers(line.text)]:
            return sample
    return list(later[:_SAMPLE_LINES])


def data_range(lines: Sequence[TextLine], separator: str) -> tuple[int, int]:
    """Where the data begin and end. A doubtful line counts as data, so it is reported rather than lost."""
    sample = [cells_of(line, separator) for line in data_sample(lines)]
    typical = sorted(sample, key=lambda cells: sum(map(stands_for_number, cells[:50])))[len(sample) // 2]
    first_number = next((at for at, cell in enumerate(typical) if stands_for_number(cell)), None)
    if first_number is None:
        example = lines[len(lines) // 2]
        raise Problem(f"it holds no table of numbers; line {example.number} is {excerpt(example.text)}")

    typical_count = sum(map(stands_for_number, typical))

    def is_data(at: int) -> bool:
        line = lines[at]
        cells = cells_of(line, separator)[first_number:]
        numbers = [stands_for_number(cell) for cell in cells]
        if not any(numbers):
            return False
        same_width = len(cells) == len(typical) - first_number
        if numbers[0]:
            # Where rows have captions, so has a line such as "Samples, 2030"; only its width gives it away.
            is_all_numbers = sum(numbers) + cells.count("") == len(cells) and (first_number == 0 or len(cells) > 1)
            return same_width or is_all_numbers or sum(numbers) >= min(3, typical_count)
        if same_width and sum(numbers) + cells.count("") == len(cells):  # A gap, unless it is a heading's corner.
            above = cells_of(lines[at - 1], separator) if at else []
            has_heading = len(above) == len(typical) and not any(map(stands_for_number, above))
            return has_heading or first_number > 0 or not (cells == ["", "0"] or _is_numbered_heading(cells))
        is_wordless = sum(numbers) >= 3 and not _WORD.search(line.text)
        is_mostly_data = (same_width or is_wordless) and 2 * sum(numbers) > len(cells)
        return is_mostly_data and not _is_numbered_heading(cells)

    start = next(filter(is_data, range(len(lines))), 0)
    start += _numbers_the_columns([cells_of(line, separator) for line in lines[start : start + 8]])
    stop = len(lines)
    while stop - 1 > start and first_number == 0 and _is_footer(lines[stop - 1], separator):
        stop -= 1
    while stop - 1 > start and first_number and _SUMMARY.fullmatch(cells_of(lines[stop - 1], separator)[0].rstrip(":")):
        stop -= 1
    return start, stop


def _numbers_the_columns(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row is 0, 1, 2, … as a data frame heads its columns, above numbers with decimals."""
    first, *others = rows
    is_counted = any(first == [str(begin + at) for at in range(len(first))] for begin in (0, 1)[: len(first) - 1])
    if not is_counted or len(others) < 2 or not all(re.search(r"[.,eE]", cell) for row in others for cell in row):
        return False
    with suppress(ValueError):  # Beside a time of 0, a value of 1 is data.
        return len(first) > 2 or not is_ramp(np.array([float(row[0].replace(",", ".")) for row in rows]))
    return False


def _is_numbered_heading(cells: Sequence[str]) -> bool:
    """Whether the cells are a corner caption followed by detector numbers, angles or times."""
    if re.match(r"[-+.\d]", cells[0]):
        return False
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells[1:]]
    except ValueError:
        return False
    return names_time(cells[0]) or numbers in ([0, 1], [1, 2]) or is_ramp(np.array(numbers))


def _is_footer(line: TextLine, separator: str) -> bool:
    cells = cells_of(line, separator)
    numbers = sum(map(stands_for_number, cells))
    return bool(_WORD.search(line.text)) and 2 * numbers < len(cells) and not stands_for_number(cells[0])
