"""Looking up a program's variables by the ends of their names."""

import math
import re
from collections.abc import Sequence

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import NOT_NUMBERS, Entry


class Variables:
    """A file's variables. A pattern is a regular expression for a name in any group or struct.

    A "/" in a pattern stands for either separator, "/" or ".".
    """

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries

    def matching(self, pattern: str) -> list[Entry]:
        either_separator = pattern.replace("/", "[./]")
        in_any_group = re.compile(rf"(?:.*[./])?(?:{either_separator})")
        return [entry for entry in self.entries if in_any_group.fullmatch(entry.name)]

    def find(self, pattern: str) -> Entry | None:
        """The first variable that matches."""
        return next(iter(self.matching(pattern)), None)

    def array(self, pattern: str) -> Array | None:
        """The numbers of the first match. Raises `Problem` if they are there but cannot be read."""
        entry = self.find(pattern)
        if entry is None or entry.refusal == NOT_NUMBERS or entry.size == 0:
            return None
        return entry.load().astype(float)

    def number(self, pattern: str) -> float | None:
        """The first match that is a single finite number."""
        for entry in self.matching(pattern):
            if entry.size != 1 or entry.refusal:
                continue
            value = float(entry.fetch().item())
            if math.isfinite(value):
                return value
        return None

    def varies(self, pattern: str) -> bool:
        """Whether the first match holds numbers that differ. One that cannot be read may do so."""
        entry = self.find(pattern)
        if entry is None or entry.size <= 1:
            return False
        try:
            values = entry.load()
        except Problem:
            return True
        return bool(values.min() != values.max())

    def present(self, *patterns: str) -> list[str]:
        """The names of the first match of each pattern, but for those that are empty or a single zero."""
        names = []
        for pattern in patterns:
            entry = self.find(pattern)
            if entry is None or entry.size == 0 or (entry.refusal and not entry.text):
                continue
            if entry.size > 1 or self.number(pattern) != 0:
                names.append(entry.name)
        return names

    def structs(self, name: str) -> dict[int, "Variables"]:
        """The members of a MATLAB struct array, by their number from 1. A single struct is member 1."""
        field_name = re.compile(rf"(?:.*[./])?{name}(?:\((\d+)\))?[./].*")
        fields_by_number: dict[int, list[Entry]] = {}
        for entry in self.entries:
            match = field_name.fullmatch(entry.name)
            if match:
                fields_by_number.setdefault(int(match[1] or 1), []).append(entry)
        return {number: Variables(fields) for number, fields in sorted(fields_by_number.items())}

    def text(self, pattern: str) -> str:
        """The text of the first match. It is empty if there is none."""
        entry = self.find(pattern)
        return "" if entry is None else entry.text
