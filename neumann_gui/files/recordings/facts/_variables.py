"""Looking up a program's variables by the ends of their names."""

import math
import re
from collections.abc import Sequence

from neumann_gui._shared.arrays import Array
from neumann_gui.files.entries import NOT_NUMBERS, Entry


class Variables:
    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries

    def matching(self, pattern: str) -> list[Entry]:
        """Those whose name is `pattern`, in any group or struct. A "/" in it stands for either separator."""
        ending = re.compile(rf"(?:.*[./])?(?:{pattern.replace('/', '[./]')})")
        return [entry for entry in self.entries if ending.fullmatch(entry.name)]

    def find(self, pattern: str) -> Entry | None:
        return next(iter(self.matching(pattern)), None)

    def array(self, pattern: str) -> Array | None:
        """Raises `Problem` for one that is there but cannot be read."""
        entry = self.find(pattern)
        return None if entry is None or entry.refusal == NOT_NUMBERS or not entry.size else entry.load().astype(float)

    def number(self, pattern: str) -> float | None:
        values = (entry.fetch().item() for entry in self.matching(pattern) if entry.size == 1 and not entry.refusal)
        return next((float(value) for value in values if math.isfinite(value)), None)

    def text(self, pattern: str) -> str:
        return next((entry.text for entry in self.matching(pattern)), "")
