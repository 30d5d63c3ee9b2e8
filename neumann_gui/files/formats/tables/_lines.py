"""Load the lines of a text table, and set comments and blank lines aside."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from neumann_gui.files.access import PathLike, Problem, file_size
from neumann_gui.files.entries import check_memory

from ._cells import is_mostly_numbers
from ._numerals import stands_for_number
from ._text import TextLine, numbered_lines

MAX_TABLE_BYTES = 2**30
_SAMPLE_LINES = 24
_FIRST_LINES_TO_SEARCH = 1000

# A spreadsheet's #N/A and its kin are missing values, not comments.
_COMMENT_SIGN = re.compile(r'[\s"]*(?:#(?!N/A|NV\b|DIV/0!|VALUE!|NUM!|REF!|NAME\?)|%|//|!)+')
# After a row, the sign must be followed by a space or a word, which rules out ``5 %`` and ``#N/A``.
_TRAILING_COMMENT = re.compile(r"(?<=[\d.,;])\s+(?:#|%|//)(?:\s+\S|[A-Za-z][a-z]).*")
_BLANK = re.compile(r'[\s,;|"]*')
# Excel's way to declare the separator, in a line above the table.
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?\s*', re.I)
# A spreadsheet that did not split the rows into cells saves each as one quoted cell.
_QUOTED_ROW = re.compile(r'"((?:[^"\s,;]+[\s,;]+){2}[^"]*)"\s*')


@dataclass(frozen=True)
class TableText:
    """The lines of a file that are not blank. Comments are kept apart, without their comment signs."""

    lines: list[TextLine]
    comments: list[TextLine]
    declared_separator: str | None


def load_text(path: PathLike) -> TableText:
    size = file_size(path)
    if size > MAX_TABLE_BYTES:
        raise Problem(f"it is too large: {size:,} bytes of text, and the limit is {MAX_TABLE_BYTES:,}")
    check_memory(2 * size)
    lines: list[TextLine] = []
    comments: list[TextLine] = []
    declared_separator = None
    for number, text in numbered_lines(path):
        declaration = None if lines else _DECLARED_SEPARATOR.fullmatch(text)
        if declaration:
            declared_separator = declaration[1]
        elif comment_sign := _COMMENT_SIGN.match(text):
            comments.append(TextLine(number, text[comment_sign.end() :]))
        elif not _BLANK.fullmatch(text):
            lines.append(TextLine(number, _only_cells(text)))
    if not lines:
        raise Problem("it holds no numbers")
    return TableText(lines, comments, declared_separator)


def _only_cells(text: str) -> str:
    """Return a line without a comment after it, quotes round the whole of it, or separators at its end."""
    if "#" in text or "%" in text or "//" in text:  # This spares most lines the far slower search.
        text = _TRAILING_COMMENT.sub("", text)
    quoted_row = _QUOTED_ROW.fullmatch(text)
    if quoted_row and not stands_for_number(quoted_row[1]):
        text = quoted_row[1]
    # A separator that only ends lines, as in MATLAB's notation or a padded sheet, is no part of a cell.
    return text.rstrip(" \t;,")


def data_sample(lines: Sequence[TextLine]) -> list[TextLine]:
    """Return some lines that are typical of the data. If no line is mostly numbers, they are lines of text."""
    # By the later half of a file, the heading has ended.
    later_half = lines[len(lines) // 2 :]
    step = max(1, len(later_half) // _SAMPLE_LINES)
    if sample := _lines_of_numbers(later_half[::step]):
        return sample
    if sample := _lines_of_numbers(lines[:_FIRST_LINES_TO_SEARCH]):
        return sample
    return list(later_half[:_SAMPLE_LINES])


def _lines_of_numbers(lines: Sequence[TextLine]) -> list[TextLine]:
    return [line for line in lines if is_mostly_numbers(line.text)]
