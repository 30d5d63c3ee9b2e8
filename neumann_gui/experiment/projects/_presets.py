"""Ready-made settings, each of which makes one point."""

import tomllib
from functools import cache
from typing import Any

from neumann_gui._shared.resources import resource
from neumann_gui.experiment.settings import SHAPES, Settings


@cache
def _entries() -> dict[str, dict[str, Any]]:
    return tomllib.loads(resource("presets.toml").read_text("utf-8"))


def preset_titles() -> dict[str, tuple[str, str]]:
    """Each preset's group and title, by its name."""
    return {name: (entry["group"], entry["title"]) for name, entry in _entries().items()}


def preset(name: str) -> Settings:
    if name not in _entries():
        raise ValueError(f"Unknown preset {name!r}. Choose one of: {', '.join(_entries())}.")
    entry = _entries()[name]
    changes = {**_entries().get(entry.get("like", ""), {}).get("set", {}), **entry.get("set", {})}
    if shape := entry.get("shape"):
        changes |= {"setup.boundary.shape": "curve", "setup.boundary.points": SHAPES[shape]}
    return Settings(title=entry["title"], note=" ".join(entry["note"].split()), hint=entry.get("hint", "")).changed(
        changes
    )
