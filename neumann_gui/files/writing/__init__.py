"""The files that the program makes: exports, and the container of a project."""

from ._archive import read_archive, write_archive
from ._arrays import write_arrays
from ._csv import Cell, for_spreadsheet, write_csv
from ._gif import write_gif
from ._tiff import write_stack, write_tiff

__all__ = [
    "Cell",
    "for_spreadsheet",
    "read_archive",
    "write_archive",
    "write_arrays",
    "write_csv",
    "write_gif",
    "write_stack",
    "write_tiff",
]
