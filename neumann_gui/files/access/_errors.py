"""The one kind of error that readers and writers raise, and how other failures become it."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


class FileError(ValueError):
    """A file cannot be read or written. The message names the file, the place in it and the cause."""


class AmbiguousDecimal(FileError):
    """A table's numbers can be read in two ways; the ``decimal`` option settles which."""


class Problem(ValueError):
    """Why a file cannot be used, as a clause such as "it is empty".

    Code that does not know the file's name raises this. `reading` and `atomic_write` catch it, and raise a
    `FileError` that names the file. `kind` is the class of error that `reading` raises.
    """

    def __init__(self, cause: str, kind: type[FileError] = FileError) -> None:
        super().__init__(cause)
        self.kind = kind


_SYSTEM_CAUSES = {
    errno.ENOENT: "the file or its folder does not exist",
    errno.ENOTDIR: "the file or its folder does not exist",
    errno.EISDIR: "it is a folder, not a file",
    errno.EACCES: "permission is denied",
    errno.EPERM: "permission is denied",
    errno.ENOSPC: "the disk is full",
    errno.EROFS: "the disk is read-only",
}


def system_cause(error: OSError) -> str:
    """Return the cause of an operating system's error, in plain words if it is a common one."""
    if error.errno in _SYSTEM_CAUSES:
        return _SYSTEM_CAUSES[error.errno]
    return error.strerror or str(error)


def cannot(verb: str, path: PathLike, cause: str, kind: type[FileError] = FileError) -> FileError:
    """Return the error to raise, with a message such as "Cannot read a.csv: it is empty"."""
    return kind(f"Cannot {verb} {readable_name(path)}: {cause.rstrip('.')}.")


@contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Turn whatever goes wrong while `path` is read into a `FileError` that names it."""
    try:
        yield
    except FileError:
        raise
    except Problem as problem:
        raise cannot("read", path, str(problem), problem.kind) from None
    except MemoryError as error:
        raise cannot("read", path, "there is not enough free memory") from error
    except Exception as error:
        # Decoders answer damaged input with almost any exception type, so none can be left out.
        # That includes an OSError with no number, and EINVAL from seeking to a damaged offset.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise cannot("read", path, system_cause(error)) from error
        detail = str(error)[:200] or type(error).__name__
        raise cannot("read", path, f"it is damaged or cut off ({detail})") from error


def quoted(text: str, most: int = 300) -> str:
    """Return text from a file in quotation marks, printable and short enough for a message."""
    shown = "".join(character if character.isprintable() else " " for character in text[:most])
    if len(text) > most:
        shown += "…"
    return f"“{shown}”"


def excerpt(text: str) -> str:
    """Quote the beginning of a line or a cell. Use `quoted` for an array's name, which the user needs in full."""
    return quoted(text, 60)


def file_size(path: PathLike) -> int:
    """Return the size in bytes. Refuse an empty file, and a pipe or device, whose opening could wait for ever."""
    status = Path(path).stat()
    if stat.S_ISDIR(status.st_mode):
        raise Problem("it is a folder, not a file")
    if not stat.S_ISREG(status.st_mode):
        raise Problem("it is not an ordinary file")
    if status.st_size == 0:
        raise Problem("it is empty")
    return status.st_size


def readable_name(path: PathLike) -> str:
    """Return a file's name as text that can be saved and drawn. On Linux it may hold bytes that are no UTF-8."""
    stored = os.fsencode(Path(path).name or path)
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode("cp1252", "replace")
