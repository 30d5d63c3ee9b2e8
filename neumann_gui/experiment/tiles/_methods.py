"""From a tile's settings to its method and options. Nothing here runs a user's code."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.methods import find_method
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, Method, MethodOption, OptionValues, Request, Verdict
from neumann_gui.core.methods.own import OwnFunction, OwnMethod, PythonFile
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Options, Settings, Tile, with_fields
from neumann_gui.experiment.sources import source_of

from ._imported_image import ImportedImage
from ._speed_map import SpeedMapImage, is_speed_map

PYTHON_FILE = "python-file"


class MissingMethod(Method):
    """Stands for a method that a project names and this installation lacks."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.title = name
        self.summary = f"The method “{name}” is not installed here. The tile is kept as it is, and saved again."

    def refusal(self, case: Case) -> str:
        return self.summary

    def verdict(self, case: Case) -> Verdict:
        return Verdict(False, self.summary)

    def run(self, request: Request, sums: Mapping[Term, Array], progress: core.Progress) -> Iterator[Estimate]:
        raise ValueError(self.summary)


def method_of(tile: Tile) -> Method:
    if tile.formula == PYTHON_FILE and tile.file:
        return file_method(Path(tile.file), None)
    if tile.formula == ImportedImage.name and tile.image is not None:
        return ImportedImage(tile.image, tile.file)
    if is_speed_map(tile):
        return SpeedMapImage()
    return find_method(tile.formula) or MissingMethod(tile.formula)


def file_method(path: Path, text: PythonFile | None) -> OwnMethod:
    """The method of a Python file. Without its `text`, it describes the file and cannot run."""

    def refuse() -> OwnFunction:
        raise ValueError(f"{path.name} has not been allowed to run.")

    summary = f"The function in {path}. It runs again whenever that file is saved."
    return OwnMethod(PYTHON_FILE, file_name(path), summary, text or refuse, is_portable=True)


def file_name(path: Path | str) -> str:
    """The last part of a path with either separator, since a project may come from another system."""
    return PureWindowsPath(path).name


def python_file_tile(path: Path) -> Tile:
    return Tile(formula=PYTHON_FILE, file=str(path.absolute()), data=OwnMethod.made_for)


def python_files_of(settings: Settings) -> list[Path]:
    files = [Path(tile.file) for tile in settings.tiles if tile.formula == PYTHON_FILE and tile.file]
    return list(dict.fromkeys(files))


def with_options(tile: Tile, changes: OptionValues) -> Tile:
    """The tile with those of the changes that its method takes. A value at its default is not stored."""
    options = dict(tile.options)
    for option in method_of(tile).options:
        if option.name in changes:
            options[option.name] = option.checked(changes[option.name])
            if options[option.name] == option.default:
                del options[option.name]
    return with_fields(tile, options=Options(options))


def data_choices(tile: Tile, settings: Settings) -> tuple[Kind, ...]:
    """The kinds of data that the tile can be switched among."""
    if method_of(tile).needs is not None:
        return ()
    return source_of(tile.pinned or settings.setup).choices


def offered_options(tile: Tile, settings: Settings) -> list[MethodOption]:
    """The options that can make a difference here, and those that are set, so that they can be unset."""
    options = method_of(tile).options
    try:
        boundary = source_of(tile.pinned or settings.setup).boundary()
    except ValueError:
        return list(options)
    return [option for option in options if option.matters_on(boundary) or option.name in tile.options]
