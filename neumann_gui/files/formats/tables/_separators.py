"""Find what separates the cells of a table."""

import re
from collections.abc import Sequence

from ._cells import SPACES, is_mostly_numbers, split_cells
from ._lines import data_sample
from ._numerals import ambiguous, stands_for_number
from ._text import TextLine

_CHARACTERS_TO_JUDGE = 2000
_LINES_TO_JUDGE_ALIGNMENT = 50

# Quoted text may hold any sign, so each quoted cell is replaced by this letter before separators are looked for.
_MASK = "q"
_QUOTED = re.compile(r'"[^"]*"')
# MATLAB's notation ends each row with a semicolon, which separates nothing.
_INNER_SEMICOLON = re.compile(r";\s*[^\s;]")
# A comma that is no decimal mark: beside a space, between numbers with decimal points, or beside a quoted cell.
_SEPARATING_COMMA = re.compile(rf",\s|\s,(?!\d)|\.\d*,[-+\d]*\.|,{_MASK}|{_MASK},")
_SPACE_BETWEEN_NUMBERS = re.compile(r"\d\s+[-+]?\d")
# A whole line such as ``1,234`` or ``3,05`` may be two numbers or one.
_PAIR_OR_DECIMAL = re.compile(r"[-+]?\d+,(?:0\d+|\d{3})")


def find_separator(lines: Sequence[TextLine], declared: str | None, decimal: str | None) -> str:
    """Return the separator that the file declares, if its data use that, or else one judged from the data.

    `decimal` is the decimal mark, if the user has stated it.
    """
    sample = data_sample(lines)
    separator = declared
    if separator is None or separator not in sample[0].text:
        separator = _guess_separator(sample, decimal)
    if separator == "\t":
        # The sample is from the later half, and can miss that the first rows are aligned otherwise.
        first_rows = [line.text for line in lines[:_LINES_TO_JUDGE_ALIGNMENT] if is_mostly_numbers(line.text)]
        if _tabs_only_align(first_rows):
            return SPACES
    return separator


def _guess_separator(sample: Sequence[TextLine], decimal: str | None) -> str:
    masked = [_QUOTED.sub(_MASK, line.text[:_CHARACTERS_TO_JUDGE]).strip() for line in sample]
    if _is_in_most(_INNER_SEMICOLON, masked):
        return ";"
    if _is_in_most(r"\|", masked):
        return "|"
    if _is_in_most(_SEPARATING_COMMA, masked):
        return ","
    if _is_in_most("\t", masked):
        if _tabs_only_align([line.text for line in sample]):
            return SPACES
        return "\t"
    if decimal == "," or not _is_in_most(",", masked):
        return SPACES
    # All that is left are commas that may separate cells or may be decimal marks.
    if decimal is None and all(_PAIR_OR_DECIMAL.fullmatch(line) for line in masked):
        raise ambiguous(sample[0].number, masked[0], "one number or two")
    if _is_in_most(_SPACE_BETWEEN_NUMBERS, masked) and _splits_into_numbers_at_spaces(masked[-1]):
        return SPACES
    return ","


def _is_in_most(pattern: str | re.Pattern[str], lines: Sequence[str]) -> bool:
    matching = [line for line in lines if re.search(pattern, line)]
    return 2 * len(matching) > len(lines)


def _splits_into_numbers_at_spaces(line: str) -> bool:
    """Whether the line's words are numbers with at most one comma each. The first may be the row's caption."""
    words = line.split()
    if len(words) > 1:
        words.pop()  # Cutting the line short may have cut its last word.
    if any(word.count(",") > 1 for word in words):
        return False
    return all(stands_for_number(word) for word in words[1:])


def _tabs_only_align(lines: Sequence[str]) -> bool:
    """Whether tabs are mixed with spaces or repeated to line the columns up."""
    if not lines:
        return False
    rows = [split_cells(line, "\t") for line in lines]
    if any(_holds_several_numbers(cell) for cell in rows[-1]):
        return True
    widths_by_tabs = {len(row) for row in rows}
    widths_by_spaces = {len(line.split()) for line in lines}
    return len(widths_by_tabs) > 1 and len(widths_by_spaces) == 1


def _holds_several_numbers(cell: str) -> bool:
    if stands_for_number(cell.strip()):  # Spaces may group the digits of one number.
        return False
    words = cell.split()
    return len(words) > 1 and all(stands_for_number(word) for word in words)
