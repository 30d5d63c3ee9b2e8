"""What went wrong in a user's code, with the file and the line."""

import importlib
import traceback
from pathlib import Path

import neumann_gui

from ._function import BadImage, Place

_OUR_FOLDERS = (Path(neumann_gui.__file__).parent, Path(importlib.__file__).parent)
_LONGEST_MESSAGE = 400


def explain_failure(error: BaseException) -> str:
    place = _place_of(error)
    cause = _cause_of(error, is_users=place is not None)
    if len(cause) > _LONGEST_MESSAGE:
        cause = cause[:_LONGEST_MESSAGE] + "…"
    if place is None:
        return cause
    return f"{place.file.name}, line {place.line}: {cause}"


def _place_of(error: BaseException) -> Place | None:
    if isinstance(error, BadImage):
        return error.place
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        return Place(Path(error.filename), error.lineno)
    return _users_last_line(error)


def _cause_of(error: BaseException, *, is_users: bool) -> str:
    is_our_refusal = type(error) is ValueError and not is_users
    if isinstance(error, BadImage) or is_our_refusal:  # These are in a user's words already.
        return str(error)
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    if not message:
        return type(error).__name__
    return f"{type(error).__name__}: {message}"


def _users_last_line(error: BaseException) -> Place | None:
    """The last line that ran in the user's folder, and not in a library that it called."""
    places = []
    for frame, line in traceback.walk_tb(error.__traceback__):
        file = Path(frame.f_code.co_filename)
        is_ours = str(file).startswith("<frozen") or any(file.is_relative_to(folder) for folder in _OUR_FOLDERS)
        if not is_ours:
            places.append(Place(file, line))
    if not places:
        return None
    users_folder = places[0].file.parent
    return [place for place in places if place.file.parent == users_folder][-1]
