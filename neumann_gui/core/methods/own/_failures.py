"""What went wrong in a user's code, with the file and the line."""

import importlib
import traceback
from pathlib import Path

import neumann_gui

from ._function import BadImage

_OUR_FOLDERS = (Path(neumann_gui.__file__).parent, Path(importlib.__file__).parent)
_LONGEST_MESSAGE = 400


def explain_failure(error: BaseException) -> str:
    if isinstance(error, BadImage):
        place, cause = error.place, str(error)
    elif isinstance(error, SyntaxError) and error.filename and error.lineno:
        place, cause = (error.filename, error.lineno), f"{type(error).__name__}: {error.msg}"
    else:
        place, cause = _users_line(error), f"{type(error).__name__}: {error}".removesuffix(": ")
        if place is None and type(error) is ValueError:  # Ours, and so in a user's words.
            cause = str(error)
    cause = cause if len(cause) <= _LONGEST_MESSAGE else cause[:_LONGEST_MESSAGE] + "…"
    return f"{Path(place[0]).name}, line {place[1]}: {cause}" if place else cause


def _users_line(error: BaseException) -> tuple[str, int] | None:
    """The last line that ran in the user's folder, and not in a library that it called."""
    places = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not frame.f_code.co_filename.startswith("<frozen")
        and not any(Path(frame.f_code.co_filename).is_relative_to(folder) for folder in _OUR_FOLDERS)
    ]
    return next((place for place in reversed(places) if Path(place[0]).parent == Path(places[0][0]).parent), None)
