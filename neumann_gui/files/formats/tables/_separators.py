"""Find what separates the cells of a table, and split lines by it."""

import csv
import re
from collections.abc import Sequence

from ._numerals import ambiguous, stands_for_number

SPACES = " "

_QUOTED = re.compile(r'"[^"]*"')
_ANY_SEPARATOR = re.compile(r'[\s,;|"]+')
_SPACED_NUMBERS = re.compile(r"\d\s+[-+]?\d")
_BRACKETED = re.compile(r"\s+([(\[][^)\]]*[)\]])")
_PAIR_OR_DECIMAL = re.compile(r"[-+]?\d+,(?:0\d+|\d{3})")


def is_mostly_numbers(line: str) -> bool:
    words = [word for word in _ANY_SEPARATOR.split(line[:400]) if word]
    numbers = sum(map(stands_for_number, words))
    return numbers > 0 and 2 * numbers >= len(words)


def split_cells(line: str, separator: str) -> list[str]:
    """The cells of a line, which may still be padded with spaces. Trailing empty cells are dropped."""
    if '"' in line:
        text = line.replace("\t", " ").strip() if separator == SPACES else line
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(None if separator == SPACES else separator)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def split_captions(line: str, separator: str) -> list[str]:
    """Like `split_cells`, but ``time (µs)`` stays one caption where spaces separate."""
    if separator == SPACES:
        line = _BRACKETED.sub(r"\1", line)
    return [cell.strip() for cell in split_cells(line, separator)]


def find_separator(sample: Sequence[tuple[int, str]], decimal: str | None) -> str:
    """Decide from numbered lines of data."""
    lines = [_QUOTED.sub("q", line[:2000]).strip() for _, line in sample]

    def in_most(pattern: str | re.Pattern[str]) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in lines) > len(lines)

    # MATLAB's notation ends each row with a semicolon, which separates nothing.
    if in_most(r";\s*[^\s;]"):
        return ";"
    if in_most(r"\|"):
        return "|"
    if in_most(r",\s|\s,(?!\d)|\.\d*,[-+\d]*\.|,q|q,"):
        return ","
    if in_most("\t"):
        return SPACES if tabs_only_align([line for _, line in sample]) else "\t"
    if not in_most(",") or decimal == ",":
        return SPACES
    if decimal is None and all(_PAIR_OR_DECIMAL.fullmatch(line) for line in lines):
        raise ambiguous(sample[0][0], lines[0], "one number or two")
    words = lines[-1].split()[:-1] or lines[-1].split()
    spaced = in_most(_SPACED_NUMBERS) and all(stands_for_number(word) for word in words[1:])
    return SPACES if spaced and all(word.count(",") <= 1 for word in words) else ","


def tabs_only_align(lines: Sequence[str]) -> bool:
    """Whether tabs are mixed with spaces or repeated to line the columns up."""
    rows = [split_cells(line, "\t") for line in lines]
    for cell in rows[-1] if rows else ():
        words = cell.split()
        if len(words) > 1 and all(map(stands_for_number, words)) and not stands_for_number(cell.strip()):
            return True
    return len({len(row) for row in rows}) > 1 and len({len(line.split()) for line in lines}) == 1
