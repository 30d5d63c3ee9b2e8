"""Getting at a file safely: the errors that name it, and writing that is all or nothing."""

from ._atomic import atomic_write
from ._errors import AmbiguousDecimal, FileError, PathLike, Problem, file_size, quoted, reading

__all__ = ["AmbiguousDecimal", "FileError", "PathLike", "Problem", "atomic_write", "file_size", "quoted", "reading"]
