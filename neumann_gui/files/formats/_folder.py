"""A folder with one table for each detector, as an oscilloscope leaves them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_DETECTORS
from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.entries import Captions, Entry, check_memory, label_columns, shape_text, words
from neumann_gui.files.formats.tables import TableLayout, table_entry

from ._detection import TABLE_SUFFIXES

_NUMBER = re.compile(r"(-?\d+(?:[.,]\d+)?)")
_ANGLE_WORDS = {"angle", "ang", "deg", "degree", "degrees", "theta", "phi", "winkel"}
_FEWEST_FILES = 3
_MOST_NAMES_SHOWN = 5


@dataclass(frozen=True)
class _Series:
    """Files whose names differ in one number alone, in the order of that number."""

    paths: list[Path]
    numbers: list[float]


def folder_entries(folder: PathLike, decimal: str | None, layout: TableLayout | None) -> list[Entry]:
    """Return an array [file, sample] for each column of signal, the times, and any angles in the files' names."""
    all_paths = _table_paths(Path(folder))
    series = _numbered_series(all_paths)
    paths = series.paths
    values, last_captions = _read_tables(paths, decimal, layout)
    file_count, sample_count, column_count = values.shape
    captions = last_captions.columns or ("",) * column_count
    labels = label_columns(values[0], captions)

    notes = _notes_on_files(paths, all_paths)
    notes += [f"In {paths[-1].name}: {note}" for note in last_captions.notes]
    entries = []
    for column, caption in enumerate(captions):
        if column not in labels:
            name = caption or f"column {column + 1}"
            signals = values[..., column]
            entries.append(Entry(name, signals.shape, signals.copy, captions=Captions(notes=tuple(notes))))
    for column in labels:
        times = _common_times(values[..., column], paths, column)
        entries.append(Entry("time", (sample_count,), times.copy, captions=Captions(columns=(captions[column],))))
    if _names_an_angle(paths[0]):
        entries.append(Entry("angles", (file_count,), np.array(series.numbers).copy))
    return entries


def _table_paths(folder: Path) -> list[Path]:
    paths = []
    for path in sorted(folder.iterdir()):
        has_table_suffix = path.suffix.lower() in (*TABLE_SUFFIXES, ".dat")
        is_hidden = path.name.startswith(".")
        if has_table_suffix and not is_hidden and path.is_file():
            paths.append(path)
    return paths


def _numbered_series(all_paths: Sequence[Path]) -> _Series:
    """Return the largest set of files whose names are alike but for their numbers."""
    paths_by_pattern: dict[str, list[Path]] = defaultdict(list)
    for path in all_paths:
        paths_by_pattern[_NUMBER.sub("#", path.name.lower())].append(path)
    paths = max(paths_by_pattern.values(), key=len, default=[])
    if len(paths) < _FEWEST_FILES:
        raise Problem("it is a folder, and does not hold a numbered table for each detector, such as angle_10.csv")
    if len(paths) > MAX_DETECTORS:
        raise Problem(f"it holds {len(paths):,} tables, and the limit is {MAX_DETECTORS:,}")
    numbers = _varying_number(paths)
    order = np.argsort(numbers)
    return _Series([paths[index] for index in order], numbers[order].tolist())


def _varying_number(paths: Sequence[Path]) -> Array:
    """Return for each file the one number in its name that tells it from the others."""
    numbers = np.array([_numbers_in_name(path) for path in paths])  # [file, place in the name]
    follows_hyphen = (numbers <= 0).all(axis=0)  # A minus that all files have in one place is no sign.
    numbers = np.where(follows_hyphen, -numbers, numbers)
    varying = numbers[:, np.ptp(numbers, axis=0) > 0]
    if varying.shape[1] != 1 or len(np.unique(varying)) < len(paths):
        raise Problem(
            f"its tables must differ in one number, but there are {paths[0].name} and {paths[-1].name}, and more"
        )
    return varying[:, 0]


def _numbers_in_name(path: Path) -> list[float]:
    return [float(number.replace(",", ".")) for number in _NUMBER.findall(path.stem)]


def _names_an_angle(path: Path) -> bool:
    return any(word in _ANGLE_WORDS for word in words(_NUMBER.sub(" ", path.stem)))


def _read_tables(paths: Sequence[Path], decimal: str | None, layout: TableLayout | None) -> tuple[Array, Captions]:
    """Return all values as [file, sample, column], and the captions of the last file."""
    check_memory(8 * sum(path.stat().st_size for path in paths))
    tables: list[Array] = []
    for path in paths:
        try:
            entry = table_entry(path, decimal, layout, allows_nan=True)
            table = entry.fetch()
        except Problem as problem:
            raise Problem(f"in {path.name}, {problem}", problem.kind) from None
        if len(table) == 1:  # The trace was saved as a row.
            table = table.T
        if tables and table.shape != tables[0].shape:
            raise Problem(
                f"{path.name} has {shape_text(table.shape)} values, "
                f"but {paths[0].name} has {shape_text(tables[0].shape)}"
            )
        tables.append(table)
    return np.array(tables), entry.captions


def _common_times(times: Array, paths: Sequence[Path], column: int) -> Array:
    """Return the first file's row of `times[file, sample]`. All others must agree with it to within one step."""
    is_finite = np.isfinite(times).all(axis=1)
    if not is_finite.all():
        culprit = paths[int(is_finite.argmin())]
        raise Problem(f"in {culprit.name}, column {column + 1} holds a time that is no finite number")
    first: Array = times[0]
    step = abs(first[-1] - first[0]) / max(len(first) - 1, 1)
    differs = np.abs(times - first).max(axis=1) > step
    if differs.any():
        culprit = paths[int(differs.argmax())]
        raise Problem(f"the times in {culprit.name} are not those in {paths[0].name}")
    return first


def _notes_on_files(read_paths: Sequence[Path], all_paths: Sequence[Path]) -> list[str]:
    notes = [f"{len(read_paths)} tables were read in the order of their numbers, from {read_paths[0].name} on."]
    left_out = [path.name for path in all_paths if path not in read_paths]
    if left_out:
        shown = ", ".join(left_out[:_MOST_NAMES_SHOWN])
        if len(left_out) > _MOST_NAMES_SHOWN:
            shown += ", …"
        notes.append(f"Named otherwise, and left out: {shown}.")
    return notes
