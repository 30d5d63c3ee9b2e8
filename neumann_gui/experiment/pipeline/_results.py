"""What the pipeline hands back."""

from dataclasses import dataclass

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import Kind, Settings, Setup, Tile
from neumann_gui.experiment.sources import Geometry


@dataclass(frozen=True, eq=False)
class Scene:
    """A setup with its geometry and its true image, which a recording may lack."""

    setup: Setup
    geometry: Geometry
    inside: Array
    truth: Array | None
    # The share of the true image's absolute mass that lies outside the boundary.
    outside: float
    # The shortest and the longest way from a detector to where sources may be.
    distances: tuple[float, float]

    @property
    def grid(self) -> core.Grid:
        return self.geometry.grid

    @property
    def is_cut_short(self) -> bool:
        return self.geometry.acquisition.reach < self.distances[1] * (1 - 1e-9)

    def weights(self, kind: Kind) -> tuple[float, float]:
        """a and b. Neumann data are radius · ∂νu, so that all kinds have one unit, as in the paper."""
        if recording := self.setup.recording:
            return recording.a, recording.b
        data = self.setup.data
        mixed = (data.a, data.b * self.grid.spacing)
        return {"dirichlet": (1.0, 0.0), "neumann": (0.0, self.geometry.radius), "mixed": mixed}[kind]


@dataclass(frozen=True, eq=False)
class TileResult:
    tile: Tile
    scene: Scene
    # What the tile shows: the reconstruction, its error, or the predicted error.
    image: Array
    reconstruction: Array
    metrics: core.Metrics | None
    # Why the tile could not be made. Its images are then blank.
    problem: str = ""


@dataclass(frozen=True, eq=False)
class Results:
    settings: Settings
    scene: Scene
    tiles: tuple[TileResult, ...]
