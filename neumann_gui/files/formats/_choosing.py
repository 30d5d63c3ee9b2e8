"""Choose one of the arrays in a file, by its name or because no other can be meant."""

import re
from collections.abc import Callable, Sequence

from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.entries import COMPLEX, NOT_NUMBERS, Entry, shape_text

from ._hdf5 import IPASC_TRACES, is_soft_link
from ._members import is_member

_MOST_NAMES_SHOWN = 12
# What IPASC, Verasonics and k-Wave call their traces.
_KNOWN_TRACE_NAMES = (IPASC_TRACES, r"RcvData(\{1\})?", r"sensor_data(\.p)?")
# An array with a shorter side than this could be a table of positions or settings.
_NARROW = 8


def listed(entries: Sequence[Entry]) -> list[Entry]:
    """Return the arrays that a user may choose. Complex ones stay in, so that choosing one says what is wrong."""
    return [entry for entry in entries if entry.refusal in ("", COMPLEX) and entry.size > 0 and not entry.is_attribute]


def unreadable(entries: Sequence[Entry]) -> list[Entry]:
    """Return the entries that may hold numbers but cannot be loaded.

    Soft links do not count, since what they lead to is listed under its own name.
    """
    refused = [entry for entry in entries if entry.refusal not in ("", NOT_NUMBERS)]
    return [entry for entry in refused if entry.size > 0 and not is_soft_link(entry)]


def known_traces(entries: Sequence[Entry]) -> Entry | None:
    """Return the array that is named as a known program names its traces, if just one is."""
    matrices = [entry for entry in entries if len(entry.shape) >= 2]
    for name in _KNOWN_TRACE_NAMES:
        in_any_group = re.compile(rf"(.*[./])?{name}")
        matches = [entry for entry in matrices if in_any_group.fullmatch(entry.name)]
        if len(matches) == 1:
            return matches[0]
    return None


def choose(entries: Sequence[Entry], name: str | None, suits: Callable[[Entry], bool]) -> Entry:
    """Return the entry called `name`. Without a name, return the only one that suits, or else the only one there is.

    The entry may be one that cannot be loaded. Loading it then says why.
    """
    if name:
        return _entry_called(name, entries)
    candidates = _candidates(entries, suits)
    if not candidates:
        return _first_refused(entries)
    largest = max(candidates, key=lambda entry: entry.size)
    if largest is not known_traces(entries):
        _refuse_stand_in(largest, entries)
    # Beside one large variable, smaller things in cell and struct arrays are settings.
    variables = [entry for entry in candidates if not is_member(entry)]
    if len(candidates) > 1 and variables != [largest]:
        raise Problem(f"it holds several arrays, so choose one by name: {_names(candidates)}")
    return largest


def _entry_called(name: str, entries: Sequence[Entry]) -> Entry:
    # Groups and structs may be written with either separator.
    for spelling in (name, name.strip("/"), name.replace("/", "."), name.replace(".", "/")):
        for entry in entries:
            if entry.name == spelling:
                return entry
    if len(entries) == 1 and not entries[0].name:
        raise Problem(f"it holds a single array with no name, so there is no {quoted(name)}")
    available = _names(listed(entries)) or "none"
    raise Problem(f"it has no array called {quoted(name)}; it holds {available}")


def _candidates(entries: Sequence[Entry], suits: Callable[[Entry], bool]) -> list[Entry]:
    if ipasc_traces := [entry for entry in entries if entry.name == IPASC_TRACES]:
        return ipasc_traces
    arrays = listed(entries)
    if suitable := [entry for entry in arrays if suits(entry)]:
        return suitable
    return arrays


def _first_refused(entries: Sequence[Entry]) -> Entry:
    """Return the first entry of a file in which none can be loaded."""
    for entry in entries:
        if not entry.is_attribute:
            return entry
    raise Problem("it holds no arrays")


def _refuse_stand_in(chosen: Entry, entries: Sequence[Entry]) -> None:
    """Raise a `Problem` if the user more likely meant an array that cannot be read than the chosen one."""
    is_narrow = len(chosen.long_axes) < 2 or sorted(chosen.shape)[-2] < _NARROW
    for entry in unreadable(entries):
        has_unknown_size = entry.shape == ()
        if entry.size > chosen.size or (has_unknown_size and is_narrow):
            raise Problem(f"{entry.subject} {entry.refusal}. To read {_names([chosen])} instead, choose it by name")


def _names(entries: Sequence[Entry]) -> str:
    """Return the entries' names and shapes for a message."""
    names = ", ".join(f"{quoted(entry.name)} ({shape_text(entry.shape)})" for entry in entries[:_MOST_NAMES_SHOWN])
    if len(entries) > _MOST_NAMES_SHOWN:
        names += f" and {len(entries) - _MOST_NAMES_SHOWN} more"
    return names
