"""The medium's sound speeds, as a method that needs no data."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import resample
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import Case, Estimate, Method, Request, Verdict
from neumann_gui.experiment.settings import Tile


@dataclass(frozen=True)
class SpeedMapImage(Method):
    """Without arguments, it only describes the tile. A recipe gives it the speeds of its scene."""

    speed_map: core.SpeedMap | None = None
    water: float = 0.0

    name = "speed-map"
    title = "Speed map"
    summary = "The speed of sound in m/s, as it is set under Medium."
    needs = ()
    has_scale = False

    def verdict(self, case: Case) -> Verdict:
        return Verdict(None, "")

    def cost(self, case: Case) -> float:
        return 0

    def run(self, request: Request, sums: Mapping[Term, Array], progress: core.Progress) -> Iterator[Estimate]:
        speeds = np.full(request.grid.shape, self.water)
        if self.speed_map:
            speeds += resample(self.speed_map.values - self.water, self.speed_map.grid, request.grid)
        yield Estimate(speeds)


def is_speed_map(tile: Tile) -> bool:
    return tile.formula == SpeedMapImage.name
