"""Write tables as CSV that both spreadsheets and scripts read correctly."""

import csv
import io
from collections.abc import Iterable, Sequence

from neumann_gui.files.access import PathLike, Problem, atomic_write

from ._settings import SETTINGS_KEY

Cell = str | float | int | None

# Excel reads UTF-8 only after a byte-order mark, which other programs take for part of the first column's name.
# So our own signs are written in ASCII, which all read alike.
_PLAIN_SIGNS = str.maketrans(
    {"·": "|", "−": "-", "–": "-", "×": "x", "µ": "u", "°": "deg", "“": "'", "”": "'", "…": "...", "\xa0": " "}
)
_FORMULA_SIGNS = ("=", "+", "-", "@")


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Cell]], settings: str | None) -> None:
    """Write UTF-8 CSV. The settings, as JSON, fill the first cell of a last column, so the table stays rectangular."""
    with atomic_write(path) as stream:
        text = io.StringIO()
        writer = csv.writer(text)
        captions = [for_spreadsheet(caption) for caption in header]
        if settings is not None:
            captions.append(SETTINGS_KEY)
        writer.writerow(captions)
        for number, row in enumerate(rows, start=1):
            if len(row) != len(header):
                raise Problem(f"row {number} has {len(row)} cells but the header has {len(header)}")
            cells = [for_spreadsheet(cell) for cell in row]
            if settings is not None:
                cells.append(settings if number == 1 else "")
            writer.writerow(cells)
        stream.write(text.getvalue().encode("utf-8", "replace"))


def for_spreadsheet(cell: Cell) -> Cell:
    """Return the cell with our signs in ASCII, and with an apostrophe before text that would be run as a formula."""
    if not isinstance(cell, str):
        return cell
    text = cell.translate(_PLAIN_SIGNS)
    if text.lstrip().startswith(_FORMULA_SIGNS) or text.startswith(("\t", "\r")):
        return "'" + text
    return text
