"""The function in a user's Python file."""

import ast
import sys
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from ._function import OwnFunction

_USUAL_NAME = "reconstruct"
_LARGEST_FILE = 2**24


@dataclass(frozen=True)
class PythonFile:
    """A file's text at one moment. Calling it runs that text, and gives the function."""

    path: Path
    source: bytes
    # Tells apart the same text before and after it, or a module that it imports, was saved.
    revision: int = 0

    @classmethod
    def read(cls, path: Path, revision: int = 0) -> "PythonFile":
        try:
            if not path.is_file():
                raise ValueError(f"{path.name} is missing from {path.parent}. Choose the file in the tile's menu.")
            if path.stat().st_size > _LARGEST_FILE:
                raise ValueError(f"{path.name} is too large for a Python file.")
            return cls(path, path.read_bytes(), revision)
        except OSError as error:
            raise ValueError(f"Cannot read {path.name}: {error.strerror}.") from None

    def function_name(self) -> str:
        """`reconstruct`, or else the only public function of two arguments. Found without running anything."""
        body = ast.parse(self.source, str(self.path)).body
        functions = [node for node in body if isinstance(node, ast.FunctionDef)]
        names = [node.name for node in functions if not node.name.startswith("_") and _takes_two(node.args)]
        if any(node.name == _USUAL_NAME for node in functions):
            return _USUAL_NAME
        if len(set(names)) == 1:
            return names[0]
        advice = f"Define one as: def {_USUAL_NAME}(data, grid)."
        if names:
            raise ValueError(f"{self.path.name} has several functions that could be it ({', '.join(names)}). {advice}")
        raise ValueError(f"{self.path.name} has no function of (data, grid). {advice}")

    def __call__(self) -> OwnFunction:
        return _loaded(self)


def _takes_two(arguments: ast.arguments) -> bool:
    positional = len(arguments.posonlyargs) + len(arguments.args)
    required = positional - len(arguments.defaults)
    return required <= 2 <= positional


@lru_cache(maxsize=1)
def _loaded(file: PythonFile) -> OwnFunction:
    """Only for a process of the file's own: as when Python runs a script, its folder comes first on the path."""
    name = file.function_name()
    module = ModuleType("neumann_gui_own_file")
    module.__file__ = str(file.path)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(file.path.parent))
    # From the text and not through an import, whose cache cannot tell two saves within a second apart.
    exec(compile(file.source, file.path, "exec"), vars(module))
    function: OwnFunction = getattr(module, name)
    return function
