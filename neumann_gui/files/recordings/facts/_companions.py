"""Looking up the plainly named variables that lie beside the traces."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from neumann_gui.files.entries import TIME_UNITS, Entry, words
from neumann_gui.files.formats import unreadable

from ._points import could_be_points
from ._positions import names_angles, names_detector_positions, names_positions

_TIMES_NAMES = ("t", "time", "times", "tarray", "timeaxis", "timevector")
_UNIT_ATTRIBUTES = ("units", "unit", "Units", "Unit")


class Scalar(NamedTuple):
    """A variable that holds one number. The caption is its name, with its unit if the file gives one."""

    caption: str
    value: float


class Companions:
    """The other variables of the file that holds `traces`. It remembers which of them were used."""

    def __init__(self, entries: Sequence[Entry], traces: Entry) -> None:
        self.traces = traces
        self.readable = _nearest_first(entries, traces)
        self.unreadable = unreadable(entries)
        self._texts = {entry.name: entry.text for entry in entries if entry.text}
        self._used_names: set[str] = set()

    def times(self) -> Entry | None:
        """A vector of times that is as long as an axis of the traces."""
        for entry in self._named(_TIMES_NAMES, TIME_UNITS):
            if len(entry.long_axes) == 1 and entry.size in self.traces.shape:
                return entry
        return None

    def positions(self) -> Entry | None:
        """A table of positions or a list of angles: one that fits the traces, or else one named beyond doubt."""
        matrices = [entry for entry in self.readable if len(entry.long_axes) == 2]
        vectors = [entry for entry in self.readable if len(entry.long_axes) == 1]
        sure_tables = [entry for entry in matrices if names_detector_positions(entry.last_name)]
        likely_tables = [
            entry for entry in matrices if could_be_points(entry.shape) and names_positions(entry.last_name)
        ]
        angles = [entry for entry in vectors if names_angles(entry.last_name)]
        for entry in sure_tables + likely_tables + angles:
            if max(entry.shape) in self.traces.shape:
                return entry
        sure_angles = [entry for entry in angles if "angle" in entry.last_name.lower()]
        return next(iter(sure_tables + sure_angles), None)

    def scalar(self, names: Sequence[str], units: Mapping[str, float] | None = None) -> Scalar | None:
        """Use the first finite number that has one of these names. One of the `units` may follow the name."""
        for entry in self._named(names, units or {}):
            if entry.size != 1:
                continue
            value = float(entry.fetch().item())
            if np.isfinite(value):
                return Scalar(self.use(entry), value)
        return None

    def use(self, entry: Entry) -> str:
        """Count a variable as used. Returns its caption: its name, with the unit from an attribute."""
        self._used_names.add(entry.last_name)
        heading = "".join(entry.captions.columns)
        if heading:
            return heading
        for attribute in _UNIT_ATTRIBUTES:
            unit = self._texts.get(f"{entry.name}/{attribute}")
            if unit:
                return f"{entry.last_name} ({unit})"
        return entry.last_name

    def unused_names(self) -> list[str]:
        """The names of the numbers and texts that nothing has used, each once."""
        names = [entry.last_name for entry in self.readable]
        names += [_last_name(name) for name in self._texts]
        return [name for name in dict.fromkeys(names) if name not in self._used_names]

    def _named(self, names: Sequence[str], units: Mapping[str, float]) -> list[Entry]:
        """The variables with one of these names, the least ambiguous first."""
        matches = [entry for entry in self.readable if _spelling(entry, units) in names]
        return sorted(matches, key=lambda entry: _ambiguity(_spelling(entry, units)))


def _nearest_first(entries: Sequence[Entry], traces: Entry) -> list[Entry]:
    """The readable variables that may describe the traces. Their attributes and their own group come first."""
    others = [entry for entry in entries if entry is not traces and not entry.refusal and entry.size]
    own_groups = (traces.name, _group(traces.name))
    # A group with traces of its own describes those, not these.
    foreign_groups = tuple({_group(entry.name) for entry in others if entry.shape == traces.shape} - {""})
    near, far = [], []
    for entry in others:
        if _group(entry.name) in own_groups:
            near.append(entry)
        elif not entry.name.startswith(foreign_groups):
            far.append(entry)
    return near + far


def _spelling(entry: Entry, units: Mapping[str, float]) -> str:
    """The variable's name in small letters, without separators and without a unit at its end."""
    parts = words(entry.last_name)
    if len(parts) > 1 and parts[-1] in units:
        parts.pop()
    return "".join(parts)


def _ambiguity(spelling: str) -> int:
    """One letter could mean anything, and a bare "radius" could be the object's."""
    if len(spelling) == 1:
        return 2
    if spelling == "radius":
        return 1
    return 0


def _last_name(name: str) -> str:
    return re.split(r"[./]", name)[-1]


def _group(name: str) -> str:
    """The name of the group or struct that holds a variable. It is empty at the top."""
    with_separator = name.removesuffix(_last_name(name))
    return with_separator[:-1]
