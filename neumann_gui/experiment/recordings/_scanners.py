"""Keeping a scanner's settings by name."""

from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np

from neumann_gui.experiment.projects import SUFFIX, load_project, save_project
from neumann_gui.experiment.settings import Settings, Stored, paths
from neumann_gui.files.recordings import TraceFile

from ._importing import suitable_tile
from ._reading_alike import read_like

# The name under which the settings of the last import are kept.
LAST_SCANNER = ""
# With this before it, even the empty name makes a file name.
_PREFIX = "_"


class Scanners:
    """The scanners in a folder. Each is kept as a project whose traces are zero."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def names(self) -> list[str]:
        """The names in alphabetical order. `LAST_SCANNER` is first, if there is one."""
        files = self._folder.glob(f"{_PREFIX}*{SUFFIX}")
        names = [unquote(file.stem.removeprefix(_PREFIX)) for file in files]
        return sorted(names, key=str.lower)

    def load(self, name: str) -> Settings:
        return load_project(self._path(name))

    def keep(self, name: str, settings: Settings) -> None:
        """Save the settings, without all that belongs to the object that was scanned."""
        tiles = tuple(tile for tile in settings.tiles if not tile.pinned and not tile.file)
        if not tiles:
            tiles = (suitable_tile(settings.setup),)
        medium = settings.setup.medium
        scanner = settings.changed(
            paths.RECORDED_VALUES.to(Stored(np.zeros(_shape_of_traces(settings), np.float32))),
            paths.REFERENCE.to(None),
            paths.REFERENCE_PLACE.to(None),
            paths.SPEED_REGIONS.to(()),
            paths.MEDIUM_SOURCE.to(medium.source if medium.map else "water"),
            paths.TILES.to(tiles),
            paths.TITLE.to(""),
            paths.NOTE.to(""),
            paths.HINT.to(""),
        )
        with suppress(OSError):  # Saving reports it.
            self._folder.mkdir(parents=True, exist_ok=True)
        save_project(self._path(name), scanner)

    def forget(self, name: str) -> None:
        with suppress(OSError):
            self._path(name).unlink()

    def like_the_last(self, path: Path) -> tuple[TraceFile, Settings] | None:
        """Read a file like the last one that was imported. Returns None unless its traces have the same shape."""
        try:
            model = self.load(LAST_SCANNER)
            file, settings = read_like(path, model)
        except ValueError:
            return None
        if _shape_of_traces(settings) != _shape_of_traces(model):
            return None
        return file, settings

    def _path(self, name: str) -> Path:
        return self._folder / f"{_PREFIX}{quote(name, safe=' ')}{SUFFIX}"


def _shape_of_traces(settings: Settings) -> tuple[int, ...]:
    return paths.RECORDED_VALUES.of(settings).values.shape
