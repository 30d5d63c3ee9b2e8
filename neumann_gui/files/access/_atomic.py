"""Replace a file all at once or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ._errors import PathLike, Problem, cannot, system_cause


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a stream whose content replaces `path` when the block ends. If it raises, the old file stays whole."""
    # Saving through a symbolic link changes the file behind it and keeps the link.
    target = Path(os.path.realpath(path))
    # The name is shortened, so that what is added to it does not take it past the system's limit.
    temporary = target.parent / f".{target.name[:40]}.{secrets.token_hex(4)}.tmp"
    try:
        _check_replaceable(target)
        with open(temporary, "x+b") as stream:
            # A new file has no mode to keep, and some disks have no modes.
            with suppress(OSError):
                shutil.copymode(target, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise cannot("write", path, system_cause(error)) from error
    except Problem as problem:
        raise cannot("write", path, str(problem)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _check_replaceable(target: Path) -> None:
    if not target.exists():
        return
    if target.is_dir():
        raise Problem("it is a folder, not a file")
    if not target.is_file():
        raise Problem("it is not an ordinary file")
    # Renaming over a file asks only for the folder's permission, so the file's own is checked here.
    if not os.access(target, os.W_OK):
        raise Problem("it is read-only")
