"""Numbers as they are spelled in tables: decimal points and commas, digit groups, exponents."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from neumann_gui.files.access import AmbiguousDecimal, Problem, excerpt
from neumann_gui.files.entries import COMPLEX

# Digits with any marks among them, or grouped by spaces. Which mark is the decimal one is settled later.
_MANTISSA = r"(?:\d+(?:[.,']\d+)*[.,]?|[.,]\d+|[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d*)?)"
_UNSIGNED = _MANTISSA + r"(?:[eEdD][-+]?\d+)?"
_REAL = re.compile(rf"[-+]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"\(?[-+]?(?:{_UNSIGNED} ?[-+] ?)?{_UNSIGNED}[ij]\)?")
# NaN, infinity and missing values, as C libraries (``1.#INF``), data frames and spreadsheets write them.
_NOT_FINITE = re.compile(
    r"[-+]?(?:nan|inf|infinity|∞|1[.,]#\w+)|na|n/a|null|none|#(?:n/a|nv|(?:div/0|value|num|ref)!|name\?)",
    re.I,
)
# A number whose digits are grouped in threes, for each decimal mark.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?"),
}
# In ``1,234`` or ``25.070``, the mark may be decimal or may group digits.
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORTRAN_EXPONENT = str.maketrans("dD", "ee")


class Row(NamedTuple):
    line_number: int
    cells: Sequence[str]


class _AmbiguousCell(NamedTuple):
    line_number: int
    text: str


def stands_for_number(cell: str) -> bool:
    """Whether a cell belongs to the data. NaN and complex values do, so they are reported, not skipped."""
    return bool(_REAL.fullmatch(cell) or _NOT_FINITE.fullmatch(cell) or _COMPLEX.fullmatch(cell))


def count_numbers(cells: Iterable[str]) -> int:
    return len([cell for cell in cells if stands_for_number(cell)])


def is_not_finite(cell: str) -> bool:
    return bool(_NOT_FINITE.fullmatch(cell))


def parse_number(cell: str, decimal: str, place: str) -> float:
    """Return a cell's finite value, or raise a `Problem` that says what is wrong at this `place`."""
    if not cell:
        raise Problem(f"{place} is empty")
    if _COMPLEX.fullmatch(cell):
        raise Problem(f"{place} ({excerpt(cell)}) {COMPLEX}")
    if _NOT_FINITE.fullmatch(cell):
        raise Problem(f"{place} holds {excerpt(cell)}, which is not a finite number")
    if not _REAL.fullmatch(cell):
        raise Problem(f"{place} holds {excerpt(cell)}, which is not a number")
    number = _value(cell, decimal)
    if number is None:
        raise Problem(f"{place} holds {excerpt(cell)}, but this table's decimal mark is {excerpt(decimal)}")
    if math.isinf(number):
        raise Problem(f"{place} holds {excerpt(cell)}, which is too large a number")
    return number


def _value(cell: str, decimal: str) -> float | None:
    """Return the cell's value under this decimal mark, or None if it cannot be read with that mark."""
    grouping_mark = "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(f"[{grouping_mark}' ]", "", cell)
    if grouping_mark in cell:
        return None
    try:
        return float(cell.replace(",", ".").translate(_FORTRAN_EXPONENT))
    except ValueError:
        return None


def decimal_mark(rows: Iterable[Row], separator: str) -> str:
    """Return the mark of the first number that can be read in only one way.

    If there is no such number the mark is a point, unless there is reason for doubt. Then the user is asked.
    """
    first_ambiguous: dict[int, _AmbiguousCell] = {}
    columns_with_whole_numbers: set[int] = set()
    for row in rows:
        for column, cell in enumerate(row.cells):
            if "," not in cell and "." not in cell:
                columns_with_whole_numbers.add(column)
            elif _AMBIGUOUS.fullmatch(cell):
                if column not in first_ambiguous:
                    first_ambiguous[column] = _AmbiguousCell(row.line_number, cell)
            elif _REAL.fullmatch(cell):
                return "," if _value(cell, ".") is None else "."
    for column, (line_number, cell) in first_ambiguous.items():
        # 1.234 is an ordinary decimal, unless semicolons or a 518 in the same column hint at grouped digits.
        is_among_whole_numbers = separator != "," and column in columns_with_whole_numbers
        if "," in cell or separator == ";" or is_among_whole_numbers:
            as_decimal = cell.replace(",", ".")
            as_grouped = re.sub("[.,]", "", cell)
            raise ambiguous(line_number, cell, f"{as_decimal} or {as_grouped}")
    return "."


def ambiguous(line_number: int, text: str, readings: str) -> Problem:
    """Return the problem that makes the window ask for the decimal mark."""
    return Problem(
        f"{excerpt(text)} in line {line_number} can mean {readings}; say whether the decimal mark is a point "
        'or a comma (decimal="." or decimal=",")',
        AmbiguousDecimal,
    )
