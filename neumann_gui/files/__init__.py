"""Reading and writing files. Every failure is a `FileError` that names the file, the place and the cause."""

from ._arrays import read_array
from ._errors import FileError
from ._ipasc import read_ipasc, write_ipasc
from ._pictures import read_picture

__all__ = ["FileError", "read_array", "read_ipasc", "read_picture", "write_ipasc"]
