"""What a study varies, and its runs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from neumann_gui import core
from neumann_gui.experiment.pipeline import Pipeline, Results
from neumann_gui.experiment.settings import Display, Setting, Settings, Tile, paths, with_fields
from neumann_gui.experiment.sources import source_of, speed_map_of
from neumann_gui.experiment.tiles import method_of


class Sweep(NamedTuple):
    """The range that a study starts with, in the unit that its control shows."""

    first: float
    last: float


# The settings that can be studied.
SWEEPS: dict[Setting[Any], Sweep] = {
    paths.NOISE_LEVEL: Sweep(0.0, 30.0),
    paths.DETECTOR_COUNT: Sweep(32.0, 1024.0),
    paths.ARC_SPAN: Sweep(90.0, 360.0),
    paths.DURATION: Sweep(1.0, 4.0),
    paths.WEIGHT_B: Sweep(0.25, 32.0),
    paths.GRID_SIZE: Sweep(101.0, 401.0),
    paths.CONTRAST: Sweep(0.0, 150.0),
    paths.ATTENUATION: Sweep(0.0, 3.0),
    paths.ELEMENT_WIDTH: Sweep(0.0, 3.0),
}


class Run(NamedTuple):
    value: float
    seed: int
    results: Results


@dataclass(frozen=True)
class Study:
    base: Settings
    setting: Setting[Any]
    values: tuple[float, ...]
    seeds: int

    def settings_at(self, value: float) -> Settings:
        settings = self.base.changed(self.setting.to(value))
        if self.setting is paths.NOISE_LEVEL:
            settings = settings.changed(paths.NOISE_UNIT.to("percent"))
        return settings

    def fits(self, settings: Settings) -> bool:
        """Whether the study is of these settings, whatever value they have for the one that it varies."""
        at_same_value = self.settings_at(self.setting.of(settings))
        return settings.tiles == self.base.tiles and settings.setup in (at_same_value.setup, self.base.setup)

    def run(self, pipeline: Pipeline, progress: core.Progress) -> Iterator[Run]:
        """Yields the results at each value and seed."""
        if not source_of(self.base.setup).is_adjustable:
            raise ValueError("A study varies the simulation. Close the recording first.")
        if self.setting is paths.ARC_SPAN and self.base.setup.boundary.shape == "line":
            raise ValueError("A line has no arc to vary. Choose a closed boundary.")
        if self.setting is paths.CONTRAST and speed_map_of(self.settings_at(1.0).setup) is None:
            raise ValueError("Water has no contrast to vary. Choose a map of speeds under Medium.")
        tiles = self._studied_tiles()
        runs = [(value, seed) for value in self.values for seed in self._seeds_at(value)]
        for (value, seed), step in zip(runs, progress.split([1] * len(runs)), strict=True):
            settings = self.settings_at(value).changed(
                paths.NOISE_SEED.to(seed), paths.TILES.to(tiles), paths.DISPLAY.to(Display())
            )
            yield Run(value, seed, pipeline.run(settings, step, checks=False))

    def _studied_tiles(self) -> tuple[Tile, ...]:
        """Each reconstruction that follows the settings, once."""
        tiles: list[Tile] = []
        for tile in self.base.tiles:
            reconstruction = with_fields(tile, shows="image")
            reads_data = method_of(tile).needs != ()
            if reads_data and not tile.pinned and reconstruction not in tiles:
                tiles.append(reconstruction)
        if not tiles:
            raise ValueError("All tiles are pinned or made elsewhere, so no setting changes them. Add a tile.")
        return tuple(tiles)

    def _seeds_at(self, value: float) -> range:
        noise = self.settings_at(value).setup.noise
        count = self.seeds if noise.on else 1
        return range(noise.seed, noise.seed + count)


def study_values(setting: Setting[Any], first: float, last: float, count: int) -> tuple[float, ...]:
    """Values from `first` to `last`, which are in the unit of the control. They have equal ratios where that suits."""
    quantity = setting.quantity
    if quantity.logarithmic and min(first, last) > 0:
        shown = np.geomspace(first, last, count)
    else:
        shown = np.linspace(first, last, count)
    rounded = {quantity.stored(float(f"{value:.4g}")) for value in shown}
    return tuple(sorted(rounded))
