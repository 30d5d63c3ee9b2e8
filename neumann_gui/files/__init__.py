"""Reading and writing files. Every failure is a `FileError` that names the file, the place and the cause."""

from .access import FileError
from .formats import read_array
from .pictures import read_picture
from .recordings import read_ipasc, write_ipasc

__all__ = ["FileError", "read_array", "read_ipasc", "read_picture", "write_ipasc"]
