"""A folder with one table for each detector, as an oscilloscope leaves them."""

import re
from collections import defaultdict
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


def folder_entries(folder: PathLike, decimal: str | None, layout: TableLayout | None) -> list[Entry]:
    """An array [file, sample] for each column of signal, with the times and any angles in the names beside it."""
    paths, numbers, notes = _numbered_tables(Path(folder))
    check_memory(8 * sum(path.stat().st_size for path in paths))
    tables: list[Array] = []
    for path in paths:
        try:
            entry = table_entry(path, decimal, layout, allows_nan=True)
            tables.append(table.T if len(table := entry.fetch()) == 1 else table)
        except Problem as problem:
            raise Problem(f"in {path.name}, {problem}", problem.kind) from None
        if tables[-1].shape != tables[0].shape:
            shapes = [shape_text(tables[at].shape) for at in (-1, 0)]
            raise Problem(f"{path.name} has {shapes[0]} values, but {paths[0].name} has {shapes[1]}")
    values, captions = np.array(tables), entry.captions.columns or ("",) * tables[0].shape[1]
    labels = label_columns(tables[0], captions)
    notes += tuple(f"In {paths[-1].name}: {note}" for note in entry.captions.notes)
    entries = [
        Entry(caption or f"column {at + 1}", values.shape[:2], values[..., at].copy, captions=Captions(notes=notes))
        for at, caption in enumerate(captions)
        if at not in labels
    ]
    for at in labels:
        if not (is_whole := np.isfinite(values[..., at]).all(1)).all():
            raise Problem(f"in {paths[is_whole.argmin()].name}, column {at + 1} holds a time that is no finite number")
        times, step = values[..., at], abs(values[0, -1, at] - values[0, 0, at]) / max(values.shape[1] - 1, 1)
        if (differs := np.abs(times - times[0]).max(1) > step).any():
            raise Problem(f"the times in {paths[differs.argmax()].name} are not those in {paths[0].name}")
        entries.append(Entry("time", times.shape[1:], times[0].copy, captions=Captions((captions[at],))))
    if not _ANGLE_WORDS.isdisjoint(words(_NUMBER.sub(" ", paths[0].stem))):
        entries.append(Entry("angles", (len(paths),), np.array(numbers).copy))
    return entries


def _numbered_tables(folder: Path) -> tuple[list[Path], list[float], tuple[str, ...]]:
    """The tables whose names differ in a number alone, in the order of those numbers; and notes on the rest."""
    tables = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in (*TABLE_SUFFIXES, ".dat") and not path.name.startswith(".") and path.is_file()
    ]
    families: dict[str, list[Path]] = defaultdict(list)
    for path in tables:
        families[_NUMBER.sub("#", path.name.lower())].append(path)
    paths = max(families.values(), key=len, default=[])
    if len(paths) < _FEWEST_FILES:
        raise Problem("it is a folder, and does not hold a numbered table for each detector, such as angle_10.csv")
    if len(paths) > MAX_DETECTORS:
        raise Problem(f"it holds {len(paths):,} tables, and the limit is {MAX_DETECTORS:,}")
    fields = np.array([[float(text.replace(",", ".")) for text in _NUMBER.findall(path.stem)] for path in paths])
    fields = np.where((fields <= 0).all(0), -fields, fields)  # A minus before every number is a hyphen.
    varying = fields[:, np.ptp(fields, axis=0) > 0]
    if varying.shape[1] != 1 or len(np.unique(varying)) < len(paths):
        raise Problem(
            f"its tables must differ in one number, but there are {paths[0].name} and {paths[-1].name}, and more"
        )
    order = np.argsort(varying[:, 0])
    notes = [f"{len(paths)} tables were read in the order of their numbers, from {paths[order[0]].name} on."]
    if others := [path.name for path in tables if path not in paths]:
        notes.append(f"Named otherwise, and left out: {', '.join(others[:5])}{', …' * (len(others) > 5)}.")
    return [paths[at] for at in order], varying[order, 0].tolist(), tuple(notes)
