"""Adding tiles from the user's own Python files and images."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import paths, with_fields
from neumann_gui.experiment.sources import source_of
from neumann_gui.experiment.tiles import image_tile, python_file_tile
from neumann_gui.files.access import readable_name
from neumann_gui.gui.prompts import PICTURES, PYTHON_FILES, file_to_open, read_chosen_picture
from neumann_gui.gui.state import LiveResults


class OwnTiles(QObject):
    """Asks for a user's file, and makes a tile of it."""

    def __init__(self, view: QWidget, live: LiveResults) -> None:
        super().__init__(view)
        self._view = view
        self._live = live
        self._document = live.document
        self._jobs = live.new_thread()

    def choose_python_file(self, index: int | None = None) -> None:
        """Asks for the file of a new tile, or for another file for the tile at `index`."""
        path = file_to_open(self._view, "Choose a Python file with your method", PYTHON_FILES)
        if not path:
            return
        if index is None:
            self.add_python_file(path)
        else:
            self._replace_python_file(self._document.settings.tiles[index].file, path)

    def _replace_python_file(self, old_file: str, path: Path) -> None:
        """Gives the new file to all tiles that use the old one."""
        self._live.allow(path)
        tiles = list(self._document.settings.tiles)
        for index, tile in enumerate(tiles):
            if tile.file == old_file:
                tiles[index] = with_fields(tile, file=str(path))
        self._document.edit(paths.TILES.to(tuple(tiles)))

    def add_python_file(self, path: Path) -> None:
        self._live.allow(path.absolute())
        self._document.add_tile(python_file_tile(path))

    def choose_image(self) -> None:
        def add(name: str, values: Array) -> None:
            try:
                field = source_of(self._document.settings.setup).geometry().grid
                self._document.add_tile(image_tile(values, name, field))
            except ValueError as error:
                self._document.refused.emit(str(error))

        if path := file_to_open(self._view, "Choose an image that was made elsewhere", PICTURES):
            read_chosen_picture(self._view, self._jobs, path, partial(add, readable_name(path)))
