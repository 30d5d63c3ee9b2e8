"""Ready-made settings, each of which makes one point."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from neumann_gui._shared.resources import resource
from neumann_gui.experiment.settings import SHAPES, MeasuredResponse, Settings, Stored, paths

# A damped sine ends after this many of its decay times.
_DECAY_TIMES = 8


class PresetTitle(NamedTuple):
    group: str
    title: str


@cache
def _entries() -> dict[str, dict[str, Any]]:
    return tomllib.loads(resource("presets.toml").read_text("utf-8"))


def preset_titles() -> dict[str, PresetTitle]:
    """Each preset's group and title, by its name."""
    return {name: PresetTitle(entry["group"], entry["title"]) for name, entry in _entries().items()}


def preset(name: str) -> Settings:
    entries = _entries()
    if name not in entries:
        raise ValueError(f"Unknown preset {name!r}. Choose one of: {', '.join(entries)}.")
    entry = entries[name]
    note_on_one_line = " ".join(entry["note"].split())
    settings = Settings(title=entry["title"], note=note_on_one_line, hint=entry.get("hint", ""))
    if "like" in entry:
        settings = settings.changed_by_name(entries[entry["like"]].get("set", {}))
    settings = settings.changed_by_name(entry.get("set", {}))
    if "shape" in entry:
        settings = settings.changed(paths.BOUNDARY_SHAPE.to("curve"), paths.BOUNDARY_POINTS.to(SHAPES[entry["shape"]]))
    if "damped_sine" in entry:
        response = _damped_sine(**entry["damped_sine"])
        settings = settings.changed(paths.MEASURED_RESPONSE.to(response), paths.RESPONSE.to("measured"))
    return settings


def _damped_sine(frequency: float, decay_time: float, sampling_rate: float) -> MeasuredResponse:
    """A response that rings and has the gain 1 at frequency 0, where the built-in resonator is deaf."""
    times = np.arange(0, _DECAY_TIMES * decay_time, 1 / sampling_rate)
    weights = np.exp(-times / decay_time) * np.sin(2 * np.pi * frequency * times)
    return MeasuredResponse(
        values=Stored(weights[None] / weights.sum()), name="A damped sine", sampling_rate=sampling_rate
    )
