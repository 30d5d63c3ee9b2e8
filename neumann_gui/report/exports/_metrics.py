"""The table of `metrics.csv`: a row for each tile that has a verdict."""

import math
from collections.abc import Sequence

from neumann_gui.core.focus import Agreement
from neumann_gui.core.methods.formulas import SCHEME
from neumann_gui.experiment.pipeline import FocusCheck, Results, TileResult
from neumann_gui.experiment.settings import Tile
from neumann_gui.files.access import PathLike
from neumann_gui.files.writing import Cell, write_csv
from neumann_gui.report.pictures import Picture, data_title, joined, ruler_of

# The fields of `core.Metrics`, with their titles on an axis.
METRICS = {
    "relative_l2": "Relative L2 error (%)",
    "max_error": "Largest error",
    "psnr": "PSNR (dB)",
    "ssim": "SSIM",
}

# The cells of a row by the names of their columns. To add a column, give any row a cell of that name.
MetricRow = dict[str, Cell]

# These columns come first, even in a table with no rows.
USUAL_COLUMNS = ("tile", "data", "formula", "scheme", "exact", *METRICS, "measured_in", "details", "verdict")
_EXACT_WORDS = {True: "yes", False: "no", None: "unknown"}


def metric_rows(results: Results, pictures: Sequence[Picture]) -> list[MetricRow]:
    area = "region" if results.settings.display.show_region else "boundary"
    rows = []
    for picture in pictures:
        if picture.tile is not None and picture.verdict:
            rows.append(_row(picture.tile + 1, results.tiles[picture.tile], picture, area))
    if results.settings.display.show_ruler:
        ruler = ruler_of(results.settings.display, results.scene.grid)
        for row in rows:
            row["ruler_length"] = ruler.length
            row["ruler_angle"] = ruler.angle
    return rows


def failure_rows(tiles: Sequence[Tile], place: str, problem: str) -> list[MetricRow]:
    """Return the rows for a frame of a stack that gave no results at all."""
    return [
        {"tile": number, "formula": tile.formula, "exact": "no", "details": place, "verdict": problem}
        for number, tile in enumerate(tiles, 1)
    ]


def _row(tile_number: int, result: TileResult, picture: Picture, area: str) -> MetricRow:
    recipe = result.recipe
    row: MetricRow = {
        "tile": tile_number,
        "data": data_title(recipe),
        "formula": recipe.tile.formula,
        "scheme": recipe.options.get(SCHEME.name, ""),
        "exact": _EXACT_WORDS[picture.exact],
        "measured_in": area,
        "details": joined([picture.title, picture.details, picture.pin]),
        "verdict": picture.verdict,
    }
    if picture.metrics:
        for name in METRICS:
            value = getattr(picture.metrics, name)
            if not math.isnan(value):
                row[name] = value
    if picture.region:
        row["mean"] = picture.region.mean
        row["standard_deviation"] = picture.region.deviation
        row["contrast_to_noise"] = picture.region.contrast_to_noise
        if picture.region.remark:
            row["background"] = picture.region.background_state
    if fit := result.outcome.fit:
        row["residual"] = fit.residual
        row["noise_residual"] = fit.noise_residual
    if result.checks.focus:
        row |= _focus_cells(result.checks.focus, picture)
    return row


def _focus_cells(focus: FocusCheck, picture: Picture) -> MetricRow:
    """What opposite views say, in SI. A cell is empty where they say nothing."""
    cells: MetricRow = {"agreement": None, "finest_detail": None, "better_sound_speed": picture.better_speed}
    if isinstance(focus.agreement, Agreement):
        cells["agreement"] = focus.agreement.headline
        cells["finest_detail"] = focus.agreement.finest
    return cells


def columns_of(rows: Sequence[MetricRow]) -> list[str]:
    """Return the usual columns, followed by every other that any row has."""
    columns = list(USUAL_COLUMNS)
    for row in rows:
        columns += [name for name in row if name not in columns]
    return columns


def write_metrics(path: PathLike, rows: Sequence[MetricRow], settings: str) -> None:
    """Write a table with every column that any row has. Cells that a row lacks stay empty."""
    columns = columns_of(rows)
    table = []
    for row in rows:
        table.append([row.get(name) for name in columns])
    write_csv(path, columns, table, settings)
