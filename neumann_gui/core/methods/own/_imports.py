"""Which of the user's own modules their code imports, so that saving one of them can run it again."""

import site
import sys
import sysconfig
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import NamedTuple

import neumann_gui


class Stamp(NamedTuple):
    """What changes when a file is saved."""

    modified: int
    size: int
    inode: int


class Imported(NamedTuple):
    """A file that an import read. With no stamp, it is where a module that was not found would be."""

    path: Path
    stamp: Stamp | None


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return Stamp(status.st_mtime_ns, status.st_size, status.st_ino)


def report_own_imports(report: Callable[[Imported], None]) -> None:
    """From now on, `report` hears of each module that is imported from outside the installed libraries."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder), _ReportingFinder(report))


class _ReportingFinder:
    def __init__(self, report: Callable[[Imported], None]) -> None:
        self._report = report
        libraries = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
        self._libraries = [Path(neumann_gui.__file__).parent, *map(Path, libraries)]

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path, target)
        if spec is None:
            # The user may write it next. The folder of their file is the first on the path.
            folder = next(iter(path or sys.path), "")
            self._report_if_own(Path(folder, f"{name.rpartition('.')[2]}.py"))
        elif spec.origin and type(spec.loader) is SourceFileLoader and self._report_if_own(Path(spec.origin)):
            spec.loader = _UncachedLoader(spec.name, spec.origin)
        return spec

    def _report_if_own(self, file: Path) -> bool:
        is_own = not any(file.is_relative_to(library) for library in self._libraries)
        if is_own:
            self._report(Imported(file, stamp_of(file)))
        return is_own


class _UncachedLoader(SourceFileLoader):
    """Python's cache of compiled modules cannot tell two saves within a second apart."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)
