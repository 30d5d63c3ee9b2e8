"""What a file that the user hands over is for."""

from pathlib import Path
from typing import Any, Literal

from .. import files
from ..core._checks import Array
from ..files._arrays import is_raw
from ..files._formats import PICTURE_SUFFIXES
from ..files._ipasc import is_ipasc
from ._model import Stored
from ._project import SUFFIX, load_project
from ._settings import DEFAULT_TILES, Display, Phantom, Settings


def purpose_of(path: Path) -> Literal["project", "phantom", "recording", "either"]:
    suffix = path.suffix.lower()
    if suffix == SUFFIX:
        return "project"
    if suffix in PICTURE_SUFFIXES:
        return "phantom"
    return "recording" if is_raw(path) or is_ipasc(path) else "either"


def picture_phantom(values: Array, name: str) -> Phantom:
    return Phantom(source="picture", picture=Stored(values), name=name)


def with_phantom(settings: Settings, phantom: Phantom) -> dict[str, Any]:
    """The changes that simulate from this phantom."""
    return {**without_recording(settings), "setup.phantom": phantom, "title": "", "note": ""}


def without_recording(settings: Settings) -> dict[str, Any]:
    if not settings.setup.recording:
        return {}
    default = Settings().setup
    reset = {f"setup.{name}": default.at(name) for name in ("recording", "view", "sound_speed")}
    pinned = tuple(tile for tile in settings.tiles if tile.pinned)
    return {**reset, "tiles": (*DEFAULT_TILES, *pinned), "display": Display()}


def settings_from(path: Path) -> Settings:
    """A project's settings, or the default ones with a picture as the phantom."""
    purpose = purpose_of(path)
    if purpose == "project":
        return load_project(path)
    if purpose == "recording":
        raise ValueError(f"{path.name} is a recording. Import it in the window, and run the project saved there.")
    return Settings().changed({"setup.phantom": picture_phantom(files.read_picture(path), path.name)})
