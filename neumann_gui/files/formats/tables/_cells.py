"""Split the lines of a table into cells."""

import csv
import re

from ._numerals import count_numbers
from ._text import TextLine

# As a separator, this stands for any run of spaces and tabs.
SPACES = " "

_ANY_SEPARATOR = re.compile(r'[\s,;|"]+')
_SPACE_BEFORE_BRACKETS = re.compile(r"\s+([(\[][^)\]]*[)\]])")
# The start of a line is enough to tell numbers from text.
_CHARACTERS_TO_JUDGE = 400


def split_cells(line: str, separator: str) -> list[str]:
    """Return the cells of a line, which may still be padded with spaces. Trailing empty cells are dropped."""
    if '"' in line:
        if separator == SPACES:
            line = line.replace("\t", " ").strip()
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    elif separator == SPACES:
        cells = line.split()
    else:
        cells = line.split(separator)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def cells_of(line: TextLine, separator: str) -> list[str]:
    """Return the cells of a line without their padding."""
    return [cell.strip() for cell in split_cells(line.text, separator)]


def split_captions(line: str, separator: str) -> list[str]:
    """Return the captions in a line. Where spaces separate, ``time (µs)`` still is one caption."""
    if separator == SPACES:
        line = _SPACE_BEFORE_BRACKETS.sub(r"\1", line)
    return [cell.strip() for cell in split_cells(line, separator)]


def is_mostly_numbers(line: str) -> bool:
    """Whether at least half of the line's words are numbers, whichever separator it has."""
    words = [word for word in _ANY_SEPARATOR.split(line[:_CHARACTERS_TO_JUDGE]) if word]
    number_count = count_numbers(words)
    return number_count > 0 and 2 * number_count >= len(words)
