"""Text tables, in any encoding and with any separator and decimal mark."""

from ._table import table_entry
from ._text import HEAD_BYTES, text_encoding

__all__ = ["HEAD_BYTES", "table_entry", "text_encoding"]
