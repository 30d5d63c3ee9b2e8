"""Telling the files that an earlier run has written from all others, by the settings that each of them records."""

import json
import re
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from neumann_gui.files.formats import open_tiff
from neumann_gui.files.writing import read_archive

from ._exporter import ARRAYS_NAME, FIGURE_NAME, PROJECT_NAME
from ._metrics import USUAL_COLUMNS

# The images of a batch's files of one frame go together into these: the arrays, and a stack for each tile.
COMBINED_NAME = "all.npz"
COMBINED_PREFIX = "all_"

_IMAGE_NAME = re.compile(r"tile\d+_\w+")
# The settings of a project are only compared here, which works in any format.
_ANY_FORMAT = 10**9


def is_own_output(path: Path) -> bool:
    """Return whether the file is known to be the output of a run, so that another run may replace it."""
    if not path.is_file():
        return False
    if path.name == PROJECT_NAME:
        return _is_project_of_its_folder(path)
    if path.suffix == ".csv":
        return _is_metrics_table(path)
    if path.name == COMBINED_NAME and "files" not in _array_names(path):
        return False
    return _recorded_settings(path) is not None


def stacks_beside(arrays_path: Path, prefix: str = "") -> list[Path]:
    """Return where a batch has put the TIFF stacks of the images in one of its NPZ files."""
    if not is_own_output(arrays_path):
        return []
    names = [name for name in _array_names(arrays_path) if _IMAGE_NAME.fullmatch(name)]
    return [stack_path(arrays_path.parent, name, prefix) for name in names]


def stack_path(folder: Path, image_name: str, prefix: str = "") -> Path:
    return folder / f"{prefix}{image_name}.tif"


def _array_names(path: Path) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return [name.removesuffix(".npy") for name in archive.namelist()]
    except (OSError, zipfile.BadZipFile):
        return []


def _recorded_settings(path: Path) -> dict[str, Any] | None:
    """Return the settings that a figure, an NPZ file or a stack of ours records, or None for any other file."""
    try:
        settings: dict[str, Any] = json.loads(_settings_text(path))
        is_ours = settings["program"].startswith("neumann-gui ")
    except Exception:  # Decoders answer other people's files with almost any type of exception.
        return None
    return settings if is_ours else None


def _settings_text(path: Path) -> str:
    if path.suffix == ".npz":
        with np.load(path) as arrays:
            return str(arrays["settings"])
    if path.suffix == ".png":
        from PIL import Image

        with Image.open(path) as figure:
            return str(figure.info["Description"])
    with open_tiff(path) as tiff:
        # A stack that was edited in ImageJ keeps its settings, but no longer names the library that we write with.
        if not tiff.pages[0].software.startswith("tifffile"):
            return ""
        return str(tiff.imagej_metadata["Info"])


def _is_metrics_table(path: Path) -> bool:
    """Go by the header, since a table with no rows records no settings."""
    try:
        with open(path, encoding="utf-8", errors="replace") as stream:
            columns = tuple(stream.readline().rstrip().split(","))
    except OSError:
        return False
    return columns[: len(USUAL_COLUMNS)] == USUAL_COLUMNS and columns[-1] == "settings"


def _is_project_of_its_folder(path: Path) -> bool:
    """Return whether the project has the settings of the outputs beside it. If not, it holds somebody's own work."""
    try:
        saved = read_archive(path, _ANY_FORMAT).settings
    except ValueError:
        return False
    if "slides" in saved:  # No run makes any.
        return False
    for name in (ARRAYS_NAME, FIGURE_NAME):
        recorded = _recorded_settings(path.with_name(name))
        if recorded is not None and _agree(saved, recorded):
            return True
    return False


def _agree(saved: object, recorded: object) -> bool:
    """Return whether a project's settings and an export's record of them are equal in all that both state."""
    if isinstance(saved, dict) and isinstance(recorded, dict):
        return all(_agree(saved[key], recorded[key]) for key in saved.keys() & recorded.keys())
    if isinstance(saved, list) and isinstance(recorded, list):
        return len(saved) == len(recorded) and all(map(_agree, saved, recorded))
    if isinstance(saved, list):  # An export records only the number of a drawing's strokes.
        return len(saved) == recorded
    return saved == recorded
