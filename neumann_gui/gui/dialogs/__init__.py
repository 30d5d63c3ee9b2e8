"""Dialogs with panels and previews of their own."""

from ._file_layouts import TableDialog
from ._import_dialog import ImportDialog

__all__ = ["ImportDialog", "TableDialog"]
