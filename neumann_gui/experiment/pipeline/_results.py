"""What the pipeline hands back."""

from dataclasses import dataclass, field
from enum import Enum, auto

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.core.methods.description import Fit
from neumann_gui.core.methods.own import OwnMethod
from neumann_gui.experiment.settings import Settings, Tile
from neumann_gui.experiment.sources import Scene
from neumann_gui.experiment.tiles import MissingMethod

from ._checks import Checks
from ._recipes import Recipe


class State(Enum):
    FINAL = auto()
    # The run has given this image, and goes on.
    IMPROVING = auto()
    # The user stopped the run. The image is its last, if it gave any.
    STOPPED = auto()
    # The run has given nothing yet. The image is blank, or one of earlier settings.
    WAITING = auto()


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a method has given so far, before it is tidied."""

    state: State
    image: Array | None = None
    status: str = ""
    problem: str = ""
    # Whether the image belongs to earlier settings, and only keeps the tile from flickering.
    is_stand_in: bool = False
    # How well the image's traces match the data, if its method fits them and has ended.
    fit: Fit | None = None


@dataclass(frozen=True, eq=False)
class TileResult:
    recipe: Recipe
    outcome: Outcome
    # What the tile shows: the reconstruction, its error, or the predicted error. Blank if there is none.
    image: Array
    reconstruction: Array
    metrics: core.Metrics | None
    checks: Checks = field(default_factory=Checks)

    @property
    def tile(self) -> Tile:
        return self.recipe.tile

    @property
    def scene(self) -> Scene:
        return self.recipe.scene

    @property
    def problem(self) -> str:
        """Why the tile could not be made."""
        return self.outcome.problem

    @property
    def has_failed(self) -> bool:
        """Whether code is missing or went wrong, as opposed to a method that does not apply to these data."""
        return bool(self.problem) and isinstance(self.recipe.method, OwnMethod | MissingMethod)

    @property
    def has_image(self) -> bool:
        """Whether there is a reconstruction of the present settings, finished or not."""
        return self.outcome.image is not None and not self.outcome.is_stand_in


@dataclass(frozen=True, eq=False)
class Results:
    settings: Settings
    scene: Scene
    tiles: tuple[TileResult, ...]

    @property
    def has_pending_checks(self) -> bool:
        return any(tile.checks.is_pending for tile in self.tiles)

    @property
    def is_unfinished(self) -> bool:
        return any(tile.outcome.state in (State.WAITING, State.IMPROVING) for tile in self.tiles)
