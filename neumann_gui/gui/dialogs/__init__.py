"""Dialogs with panels and previews of their own."""

from ._figure_dialog import FigureDialog
from ._file_layouts import TableDialog
from ._import_dialog import ImportDialog
from ._scanner import keep_scanner_as

__all__ = ["FigureDialog", "ImportDialog", "TableDialog", "keep_scanner_as"]
