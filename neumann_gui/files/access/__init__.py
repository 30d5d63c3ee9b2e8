"""Getting at a file safely: the errors that name it, and writing that is all or nothing."""

from ._atomic import atomic_write
from ._errors import AmbiguousDecimal, FileError, PathLike, Problem, excerpt, file_size, quoted, readable_name, reading

__all__ = [
    "AmbiguousDecimal",
    "FileError",
    "PathLike",
    "Problem",
    "atomic_write",
    "excerpt",
    "file_size",
    "quoted",
    "readable_name",
    "reading",
]
