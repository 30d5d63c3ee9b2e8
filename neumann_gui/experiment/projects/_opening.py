"""What a file that the user hands over is for."""

from pathlib import Path
from typing import Literal

from neumann_gui import files
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import OWN_CURVE, OWN_POLYGON, Phantom, Settings, Stored, paths, shape_title
from neumann_gui.files.access import readable_name, reading
from neumann_gui.files.formats import PICTURE_SUFFIXES, detect_format, is_raw
from neumann_gui.files.recordings.programs import is_ipasc

from ._preset_words import has_own_words
from ._project import SUFFIX, load_project


def purpose_of(path: Path) -> Literal["project", "phantom", "recording", "either"]:
    suffix = path.suffix.lower()
    if path.is_dir():
        return "recording"
    if suffix == SUFFIX:
        return "project"
    if suffix in PICTURE_SUFFIXES:
        return "phantom"
    with reading(path):
        detect_format(path)  # This raises for a missing, empty or misnamed file, before the user is asked about it.
    if is_raw(path) or is_ipasc(path):
        return "recording"
    return "either"


def picture_phantom(values: Array, name: str) -> Phantom:
    return Phantom(source="picture", picture=Stored(values), name=name)


def holds_own_work(settings: Settings) -> bool:
    """Whether there is more in them than a few moves of the sliders could bring back."""
    setup = settings.setup
    if setup.recording or setup.phantom.picture or setup.phantom.marks:
        return True
    if setup.medium.regions or setup.medium.map or setup.elements.measured:
        return True
    if shape_title(setup) in (OWN_CURVE, OWN_POLYGON):
        return True
    if has_own_words(settings):
        return True
    return any(tile.pinned or tile.file for tile in settings.tiles)


def settings_from(path: Path) -> Settings:
    """A project's settings, or the default ones with a picture as the phantom."""
    purpose = purpose_of(path)
    if purpose == "project":
        return load_project(path)
    if purpose == "recording":
        raise ValueError(
            f"{path.name} is a recording. Import one in the window, save the project, and add --like PROJECT."
        )
    phantom = picture_phantom(files.read_picture(path), readable_name(path))
    return Settings().changed(paths.PHANTOM.to(phantom))
