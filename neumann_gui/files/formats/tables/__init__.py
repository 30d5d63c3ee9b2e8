"""Text tables, in any encoding and with any separator and decimal mark."""

from ._table import TableLayout, table_entry
from ._text import HEAD_BYTES, first_lines, text_encoding

__all__ = ["HEAD_BYTES", "TableLayout", "first_lines", "table_entry", "text_encoding"]
