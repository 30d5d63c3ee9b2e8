"""The pieces that exported scripts are made of: calls, loaded arrays and imports."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array


class Script(NamedTuple):
    text: str
    # The arrays that the script expects in a file, by their names there.
    arrays: dict[str, Array]


def call(function: str, *arguments: object, **keywords: object) -> str:
    """Return the code of a call. Strings among the `arguments` are code. Keywords that are None or 0 are left out."""
    written = [argument if isinstance(argument, str) else repr(argument) for argument in arguments]
    written += [f"{name}={value!r}" for name, value in keywords.items() if value]
    return f"{function}({', '.join(written)})"


class ScriptInputs:
    """Collects what a script needs from outside while its lines are written: arrays, and the user's Python files."""

    def __init__(self, array_file: str) -> None:
        self.arrays: dict[str, Array] = {}
        self._array_file = array_file
        self._module_folders: list[str] = []

    def load(self, name: str, values: Array) -> str:
        """Put the values into the array file, and return the code that reads them."""
        key = self._key_for(name, values)
        self.arrays[key] = values
        return f"files.read_array({self._array_file!a}, name={key!r})"

    def search_in(self, folder: Path) -> None:
        """Let the script import modules from this folder, since a user's file may import its neighbours."""
        if str(folder) not in self._module_folders:
            self._module_folders.append(str(folder))

    def imports(self, body: Sequence[str]) -> str:
        """Return the head of a script with this body."""
        lines = []
        if self._module_folders:
            lines += ["import runpy", "import sys"]
        if any("replace(" in code for code in body):
            lines.append("from dataclasses import replace")
        if lines:
            lines.append("")
        lines.append("from neumann_gui import core, files" if self.arrays else "from neumann_gui import core")
        if self._module_folders:
            lines += ["", f"sys.path[:0] = {self._module_folders!a}"]
        return "\n".join(lines)

    def _key_for(self, name: str, values: Array) -> str:
        """Return the key under which these values are stored already, or else a free one."""
        for key, stored in self.arrays.items():
            if key.startswith(name) and np.array_equal(stored, values):
                return key
        if name in self.arrays:
            return f"{name}_{len(self.arrays)}"
        return name
