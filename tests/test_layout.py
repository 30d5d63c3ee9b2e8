"""What the import contracts cannot see: they know modules, and not the names within them."""

import ast
from pathlib import Path

import neumann_gui

PACKAGE = Path(neumann_gui.__file__).parent


def test_no_module_imports_a_private_name():
    private = [
        f"{path.relative_to(PACKAGE)}: {alias.name}"
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and (node.module or node.level != 1)  # `from . import _sibling` is fine.
        for alias in node.names
        if alias.name.startswith("_") and not alias.name.endswith("__")
    ]
    assert private == []


def test_only_presets_change_settings_by_names_that_mypy_cannot_check():
    users = {path.name for path in PACKAGE.rglob("*.py") if "changed_by_name(" in path.read_text("utf-8")}
    assert users == {
        "_model.py",
        "_settings.py",
        "_presets.py",
    }
