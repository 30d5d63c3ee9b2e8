"""Projects: settings, with the arrays that they hold, in one `.neumann` file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field, TypeAdapter, ValidationError

from neumann_gui import __version__
from neumann_gui._shared.arrays import Array
from neumann_gui.core.methods.formulas import CORRECT, SCHEME
from neumann_gui.experiment.settings import Settings, Setup, explain, with_fields
from neumann_gui.experiment.slides import MAX_SLIDES, Slide
from neumann_gui.experiment.sources import Recorded
from neumann_gui.files.access import FileError, PathLike
from neumann_gui.files.writing import read_archive, write_archive

from ._migrations import FORMAT_VERSION, migrated

SUFFIX = ".neumann"
_SLIDES: TypeAdapter[tuple[Slide, ...]] = TypeAdapter(Annotated[tuple[Slide, ...], Field(max_length=MAX_SLIDES)])


class Project(NamedTuple):
    # Those that the window shows.
    settings: Settings
    slides: tuple[Slide, ...] = ()


def save_project(path: PathLike, settings: Settings, slides: Sequence[Slide] = ()) -> None:
    arrays: dict[str, Array] = {}  # Dumping fills this. Equal arrays have one key, and so are stored once.
    document = settings.model_dump(mode="json", context=arrays)
    if slides:
        document["slides"] = [slide.model_dump(mode="json", context=arrays) for slide in slides]
    write_archive(path, FORMAT_VERSION, document, arrays)


def load_project(path: PathLike) -> Settings:
    """A project's present settings, without its slides."""
    return load_with_slides(path).settings


def load_with_slides(path: PathLike) -> Project:
    version, document, arrays = read_archive(path, FORMAT_VERSION)
    try:
        document = migrated(document, version)
        slides = _SLIDES.validate_python(document.pop("slides", ()), context=arrays)
        settings = Settings.model_validate(document, context=arrays)
    except ValueError as error:
        cause = explain(error) if isinstance(error, ValidationError) else error
        raise FileError(f"Cannot read {Path(path).name}: its settings are damaged ({cause}).") from None
    return Project(_with_references_laid(settings), slides)


def _with_references_laid(settings: Settings) -> Settings:
    tiles = list(settings.tiles)
    for index, tile in enumerate(tiles):
        if tile.pinned:
            tiles[index] = with_fields(tile, pinned=_with_reference_laid(tile.pinned))
    return with_fields(settings, setup=_with_reference_laid(settings.setup), tiles=tuple(tiles))


def _with_reference_laid(setup: Setup) -> Setup:
    """A reference with no place, as in formats 1 and 2, lies across the saved view.

    That view can follow from the arrays, which the steps of the migration do not have.
    """
    recording = setup.recording
    if recording is None or recording.reference is None or recording.reference_place is not None:
        return setup
    try:
        place = Recorded(setup).square_across_view()
    except ValueError:
        return setup  # There is no view yet, and the pipeline says why.
    return with_fields(setup, recording=with_fields(recording, reference_place=place))


def settings_json(settings: Settings) -> str:
    """The record that exports carry. Arrays appear by their keys, and strokes by their number."""
    strokes = {"phantom": {"marks"}}
    strokes_of_pinned_tiles = {"__all__": {"pinned": strokes}}
    record = settings.model_dump(mode="json", exclude={"setup": strokes, "tiles": strokes_of_pinned_tiles})
    record["setup"]["phantom"]["marks"] = len(settings.setup.phantom.marks)
    for tile in record["tiles"]:  # Programs that read exports look for these two beside the formula.
        for option in (SCHEME, CORRECT):
            tile[option.name] = tile["options"].get(option.name, option.default)
    return json.dumps({"program": f"neumann-gui {__version__}", **record})
