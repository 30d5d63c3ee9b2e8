"""What the files of a batch are called in its outputs, where several may have one name."""

import os
from collections.abc import Sequence
from pathlib import Path

from neumann_gui.files.access import readable_name


def folder_names(paths: Sequence[Path]) -> list[str]:
    """Return a folder name for each file: its stem, with -2, -3 and so on if an earlier file has that."""
    names = []
    taken = set()  # In lower case, since many file systems ignore the case.
    for path in map(_absolute, paths):
        stem = path.name if path.stem in (".", "..") else path.stem
        name = stem
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.lower())
        names.append(name)
    return names


def true_names(paths: Sequence[Path]) -> list[str]:
    """Return each file's name. Files of the same name are given from the folder on where their paths part."""
    absolute_paths = [_absolute(path) for path in paths]
    folders_by_name: dict[str, list[Path]] = {}
    for path in absolute_paths:
        folders_by_name.setdefault(path.name, []).append(path.parent)
    names = []
    for path in absolute_paths:
        try:
            own_parts = path.relative_to(os.path.commonpath(folders_by_name[path.name])).parts
        except ValueError:  # The files lie on different drives.
            own_parts = path.parts
        names.append("/".join(readable_name(part) for part in own_parts))
    return names


def _absolute(path: Path) -> Path:
    """Return the path with a real name at its end in place of "." or "..". Links keep their own names."""
    return Path(os.path.abspath(path))
