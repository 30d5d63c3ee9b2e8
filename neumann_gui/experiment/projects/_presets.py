"""Ready-made settings, each of which makes one point."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

from neumann_gui._shared.resources import resource
from neumann_gui.experiment.settings import SHAPES, Settings, paths


class PresetTitle(NamedTuple):
    group: str
    title: str


@cache
def _entries() -> dict[str, dict[str, Any]]:
    return tomllib.loads(resource("presets.toml").read_text("utf-8"))


def preset_titles() -> dict[str, PresetTitle]:
    """Each preset's group and title, by its name."""
    return {name: PresetTitle(entry["group"], entry["title"]) for name, entry in _entries().items()}


# The window compares its note with all of these at each change.
@cache
def preset_note(name: str) -> str:
    """A preset's note, on one line."""
    return " ".join(_entries()[name]["note"].split())


def preset(name: str) -> Settings:
    entries = _entries()
    if name not in entries:
        raise ValueError(f"Unknown preset {name!r}. Choose one of: {', '.join(entries)}.")
    entry = entries[name]
    settings = Settings(title=entry["title"], note=preset_note(name), hint=entry.get("hint", ""))
    if "like" in entry:
        settings = settings.changed_by_name(entries[entry["like"]].get("set", {}))
    settings = settings.changed_by_name(entry.get("set", {}))
    if "shape" in entry:
        settings = settings.changed(paths.BOUNDARY_SHAPE.to("curve"), paths.BOUNDARY_POINTS.to(SHAPES[entry["shape"]]))
    return settings
