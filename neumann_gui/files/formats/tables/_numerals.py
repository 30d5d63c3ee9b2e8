"""Numbers as they are spelled in tables: decimal points and commas, digit groups, exponents."""

import re
from collections.abc import Iterable, Sequence

from neumann_gui.files.access import AmbiguousDecimal, Problem, excerpt
from neumann_gui.files.entries import COMPLEX

_DIGITS = r"(?:\d+(?:[.,']\d+)*[.,]?|[.,]\d+|[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d*)?)(?:[eEdD][-+]?\d+)?"
_REAL = re.compile(rf"[-+]?{_DIGITS}")
_COMPLEX = re.compile(rf"\(?[-+]?(?:{_DIGITS} ?[-+] ?)?{_DIGITS}[ij]\)?")
_NOT_FINITE = re.compile(
    r"[-+]?(?:nan|inf|infinity|∞|1[.,]#\w+)|na|n/a|null|none|#(?:n/a|nv|(?:div/0|value|num|ref)!|name\?)",
    re.I,
)
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?"),
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FORTRAN_EXPONENT = str.maketrans("dD", "ee")


def stands_for_number(cell: str) -> bool:
    """Whether a cell belongs to the data. NaN and complex values do, so they are reported, not skipped."""
    return bool(_REAL.fullmatch(cell) or _NOT_FINITE.fullmatch(cell) or _COMPLEX.fullmatch(cell))


def is_not_finite(cell: str) -> bool:
    return bool(_NOT_FINITE.fullmatch(cell))


def parse_number(cell: str, decimal: str, place: str) -> float:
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
    if abs(number) == float("inf"):
        raise Problem(f"{place} holds {excerpt(cell)}, which is too large a number")
    return number


def _value(cell: str, decimal: str) -> float | None:
    other = "," if decimal == "." else "."
    if _GROUPED[decimal].fullmatch(cell):
        cell = re.sub(f"[{other}' ]", "", cell)
    if other in cell:
        return None
    try:
        return float(cell.replace(",", ".").translate(_FORTRAN_EXPONENT))
    except ValueError:
        return None


def decimal_mark(rows: Iterable[tuple[int, Sequence[str]]], separator: str) -> str:
    """The mark used by the first number that can be read in only one way."""
    doubtful: dict[int, tuple[int, str]] = {}
    whole_columns: set[int] = set()
    for line, cells in rows:
        for column, cell in enumerate(cells):
            if "," not in cell and "." not in cell:
                whole_columns.add(column)
            elif _EITHER_WAY.fullmatch(cell):
                doubtful.setdefault(column, (line, cell))
            elif _REAL.fullmatch(cell):
                return "," if _value(cell, ".") is None else "."
    # 1.234 is an ordinary decimal, unless semicolons or a 518 in the same column hint at grouped digits.
    for column, (line, cell) in doubtful.items():
        if "," in cell or separator == ";" or (separator != "," and column in whole_columns):
            raise ambiguous(line, cell, f"{cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}")
    return "."


def ambiguous(line: int, text: str, readings: str) -> Problem:
    return Problem(
        f"{excerpt(text)} in line {line} can mean {readings}; say whether the decimal mark is a point "
        'or a comma (decimal="." or decimal=",")',
        AmbiguousDecimal,
    )
