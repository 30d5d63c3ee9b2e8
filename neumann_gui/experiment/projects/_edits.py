"""What else changes when the user sets one value."""

from contextlib import suppress
from typing import Any

from neumann_gui.experiment.settings import Settings
from neumann_gui.experiment.sources import source_of


def is_guess(settings: Settings, path: str) -> bool:
    return path.removeprefix("setup.") in (settings.at("setup.recording.guessed") or ())


def changes_for(settings: Settings, path: str, value: object) -> dict[str, Any]:
    changes: dict[str, Any] = {path: value}
    if is_guess(settings, path):
        guessed = settings.at("setup.recording.guessed")
        changes["setup.recording.guessed"] = tuple(each for each in guessed if f"setup.{each}" != path)
    if path.startswith("setup.boundary."):
        changes["setup.phantom.frame"] = None
    if path == "setup.view.automatic" and not value:
        with suppress(ValueError):  # The picture stays as it is, if there is one.
            grid = source_of(settings.setup).geometry().grid
            changes["setup.view.width"] = 2 * grid.half_width
            changes["setup.view.x"], changes["setup.view.y"] = grid.center
    return changes
