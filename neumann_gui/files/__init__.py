"""Reading and writing files. Every failure is a `FileError` that names the file, the place and the cause."""

from .access import FileError
from .formats import RawLayout, read_array
from .formats.tables import TableLayout
from .pictures import read_picture
from .recordings import read_ipasc, read_recording, read_response
from .recordings.programs import write_ipasc

__all__ = [
    "FileError",
    "RawLayout",
    "TableLayout",
    "read_array",
    "read_ipasc",
    "read_picture",
    "read_recording",
    "read_response",
    "write_ipasc",
]
