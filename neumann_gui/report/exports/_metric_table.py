"""The rows of `metrics.csv` as a table to read, and to paste into a spreadsheet."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from neumann_gui.experiment.pipeline import Results
from neumann_gui.files.writing import Cell, for_spreadsheet
from neumann_gui.report.pictures import Picture, joined, percent

from ._metrics import MetricRow, columns_of, metric_rows


class _Column(NamedTuple):
    heading: str
    text_of: Callable[[float], str]


# By their names in the CSV.
_NUMBER_COLUMNS = {
    "relative_l2": _Column("L2 error", percent),
    "max_error": _Column("Max error", "{:.2g}".format),
    "psnr": _Column("PSNR", "{:z.1f} dB".format),
    "ssim": _Column("SSIM", "{:z.3f}".format),
    "mean": _Column("Mean", "{:.3g}".format),
    "standard_deviation": _Column("SD", "{:.3g}".format),
    "contrast_to_noise": _Column("CNR", "{:.3g}".format),
    "ruler_length": _Column("Ruler", lambda metres: f"{metres * 1e3:.3g} mm"),
    "residual": _Column("Residual", percent),
    "noise_residual": _Column("From noise", percent),
    "agreement": _Column("Agreement", "{:.0%}".format),
    "finest_detail": _Column("Finest detail", lambda metres: f"{metres * 1e3:.2g} mm"),
    "better_sound_speed": _Column("Better speed", "{:g} m/s".format),
}


class MetricTable(NamedTuple):
    # The tile comes first and the verdict last, with the numbers between them.
    headings: list[str]
    rows: list[list[str]]
    # The CSV's own columns and digits, separated by tabs.
    for_clipboard: str


def metric_table(results: Results, pictures: Sequence[Picture]) -> MetricTable:
    """Return a row for each tile that has a verdict, and a column for each figure that any of them has."""
    rows = metric_rows(results, pictures)
    names = [name for name in _NUMBER_COLUMNS if any(_number_text(row, name) for row in rows)]
    pictures_by_number: dict[Cell, Picture] = {
        picture.tile + 1: picture for picture in pictures if picture.tile is not None
    }
    texts = []
    for row in rows:
        picture = pictures_by_number[row["tile"]]
        tile = joined([picture.title, picture.line], "\n")
        numbers = [_number_text(row, name) for name in names]
        texts.append([tile, *numbers, f"{picture.standing.mark} {picture.verdict}"])
    headings = ["Tile", *(_NUMBER_COLUMNS[name].heading for name in names), "Verdict"]
    return MetricTable(headings, texts, _tab_separated(rows))


def _number_text(row: MetricRow, name: str) -> str:
    value = row.get(name)
    if not isinstance(value, int | float) or math.isnan(value):
        return ""
    return _NUMBER_COLUMNS[name].text_of(value).replace("-", "−")


def _tab_separated(rows: Sequence[MetricRow]) -> str:
    columns = columns_of(rows)
    lines = ["\t".join(columns)]
    for row in rows:
        lines.append("\t".join(_pasted(row.get(name)) for name in columns))
    return "\n".join(lines)


def _pasted(cell: Cell) -> str:
    """Return the cell as the CSV has it, but on one line and without tabs."""
    if cell is None:
        return ""
    return " ".join(str(for_spreadsheet(cell)).split())
