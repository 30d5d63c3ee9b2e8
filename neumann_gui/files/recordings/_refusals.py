"""Naming the file in what the core says against its contents."""

from collections.abc import Iterator
from contextlib import contextmanager

from neumann_gui.files.access import FileError, PathLike, Problem, reading
from neumann_gui.files.recordings.facts import as_clause


@contextmanager
def blaming(path: PathLike) -> Iterator[None]:
    """Turn the core's refusals into errors that name the file."""
    with reading(path):
        try:
            yield
        except (FileError, Problem):
            raise
        except ValueError as error:
            raise Problem(as_clause(error)) from error
