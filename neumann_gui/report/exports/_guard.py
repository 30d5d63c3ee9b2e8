"""Keeping the outputs of a run away from its inputs, and from all files that are not an earlier run's outputs."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from neumann_gui.experiment.settings import Settings, paths
from neumann_gui.experiment.tiles import python_files_of

from ._own_files import is_own_output

_ADVICE = "Choose another folder for the results."


class _Identity(NamedTuple):
    """What all names of one file or folder have in common, be they links or spellings in another case."""

    device: int
    inode: int


class OutputGuard:
    """Decides which paths a run may write to or remove. The files that the settings name count as inputs too."""

    def __init__(self, settings: Settings, inputs: Iterable[Path]) -> None:
        all_inputs = [*inputs, *python_files_of(settings)]
        origin = paths.ORIGIN.get(settings)
        if origin:
            all_inputs.append(origin.file)
        self._inputs: dict[_Identity, Path] = {}
        for path in all_inputs:
            identity = _identity_of(path)
            if identity:
                self._inputs.setdefault(identity, path)

    def check(self, outputs: Iterable[Path]) -> None:
        """Raise ValueError unless all of these files may be written."""
        for path in outputs:
            objection = self.objection_to(path)
            if objection:
                raise ValueError(f"{objection} {_ADVICE}")

    def objection_to(self, output: Path) -> str:
        """Return why this file may not be written, or an empty text if it may."""
        harm = self.harm_to_inputs(output)
        if harm:
            return harm
        target = _resolved(output)
        if _identity_of(target) and not is_own_output(target):
            return f"{output} would be replaced, but it is not as an earlier run has left it."
        return ""

    def harm_to_inputs(self, output: Path) -> str:
        """Return how writing this file would harm an input, or an empty text if it would not."""
        target = _resolved(output)
        identity = _identity_of(target)
        if identity in self._inputs:
            return f"Writing {output} would overwrite the input {self._inputs[identity]}."
        for folder in target.parents:
            folder_identity = _identity_of(folder)
            if folder_identity in self._inputs:
                return f"{output} would lie inside the input {self._inputs[folder_identity]}."
        return ""

    def remove_earlier(self, outputs: Iterable[Path]) -> None:
        """Remove those of the files that an earlier run has written, and that are no inputs."""
        # All are judged first, since a project is recognised by the files beside it.
        removable = [path for path in outputs if os.path.exists(path) and not self.objection_to(path)]
        for path in removable:
            try:
                path.unlink()
            except OSError as error:
                raise ValueError(f"Cannot remove {path}, which is of an earlier run: {error.strerror}.") from None


def make_folder(folder: Path) -> Path:
    """Make the folder if need be. Return a path to it that leads through no folder that does not exist."""
    try:
        _resolved(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    return folder if folder.is_dir() else _resolved(folder)


def is_same_file(first: Path, second: Path) -> bool:
    identity = _identity_of(first)
    return identity is not None and identity == _identity_of(second)


def _resolved(path: Path) -> Path:
    """Return where the path leads. Unlike `Path.resolve`, this does not raise for a loop of links."""
    return Path(os.path.realpath(path))


def _identity_of(path: Path) -> _Identity | None:
    try:
        status = _resolved(path).stat()
    except (OSError, ValueError):
        return None
    return _Identity(status.st_dev, status.st_ino)
