"""What a study varies, and its runs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import Display, Settings, quantity
from neumann_gui.experiment.sources import source_of
from neumann_gui.experiment.tiles import method_of

# The settings that can be studied, each with the range that it starts with.
SWEEPS = {
    "setup.noise.level": (0.0, 30.0),
    "setup.detectors.count": (32.0, 1024.0),
    "setup.detectors.span": (90.0, 360.0),
    "setup.detectors.duration": (1.0, 4.0),
    "setup.data.b": (0.25, 32.0),
    "setup.view.size": (101.0, 401.0),
}


@dataclass(frozen=True)
class Study:
    base: Settings
    path: str
    values: tuple[float, ...]
    seeds: int

    def settings_at(self, value: float, seed: int | None = None) -> Settings:
        changes: dict[str, object] = {self.path: value}
        if seed is not None:
            changes["setup.noise.seed"] = seed
        if self.path == "setup.noise.level":
            changes["setup.noise.unit"] = "percent"
        return self.base.changed(changes)

    def fits(self, settings: Settings) -> bool:
        """Whether the study is of these settings, at whatever value of its own."""
        here = self.settings_at(settings.at(self.path))
        return settings.tiles == here.tiles and settings.setup in (here.setup, self.base.setup)

    def run(self, pipeline: Pipeline, progress: core.Progress) -> Iterator[tuple[float, int, Results]]:
        """The results at each value and seed."""
        if not source_of(self.base.setup).is_adjustable:
            raise ValueError("A study varies the simulation. Close the recording first.")
        if self.path == "setup.detectors.span" and self.base.setup.boundary.shape == "line":
            raise ValueError("A line has no arc to vary. Choose a closed boundary.")
        tiles = [
            tile.changed({"shows": "image"})
            for tile in self.base.tiles
            if not tile.pinned and method_of(tile).needs != ()
        ]
        if not tiles:
            raise ValueError("All tiles are pinned or made elsewhere, so no setting changes them. Add a tile.")
        plain = {"tiles": tuple(dict.fromkeys(tiles)), "display": Display()}
        first = self.base.setup.noise.seed
        runs = [
            (value, first + repeat)
            for value in self.values
            for repeat in range(self.seeds if self.settings_at(value).setup.noise.on else 1)
        ]
        for (value, seed), step in zip(runs, progress.split([1] * len(runs)), strict=True):
            yield value, seed, pipeline.run(self.settings_at(value, seed).changed(plain), step)


def study_values(path: str, first: float, last: float, count: int) -> tuple[float, ...]:
    """From `first` to `last`, given in the setting's own unit, in equal ratios where that suits it."""
    setting = quantity(path)
    space = np.geomspace if setting.logarithmic and min(first, last) > 0 else np.linspace
    return tuple(sorted({setting.stored(float(f"{value:.4g}")) for value in space(first, last, count)}))
