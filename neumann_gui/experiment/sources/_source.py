"""What the rest of the program asks of the origin of its data."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.signals import Kind, WhiteNoise
from neumann_gui.experiment.settings import Setup

from ._geometry import Geometry


class Source(ABC):
    """A view of a setup. It holds no results, so it is cheap to make."""

    # The kinds of data that a tile can choose among. With none, there is just the one set of data.
    choices: tuple[Kind, ...]
    truth_title: str
    # Whether the true image and the detectors are ours to draw, drag and vary.
    is_adjustable: bool

    has_truth = True

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @property
    @abstractmethod
    def title(self) -> str:
        """What the data are of, such as the phantom's or the file's name."""

    @property
    @abstractmethod
    def truth_key(self) -> Hashable:
        """All that the geometry and the true image depend on."""

    @abstractmethod
    def data_key(self, kind: Kind) -> Hashable:
        """All that the data depend on, before noise."""

    @abstractmethod
    def data_title(self, kind: Kind) -> str: ...

    @abstractmethod
    def boundary(self) -> core.Boundary:
        """The curve that the detectors lie on, which is quicker to have than the whole geometry."""

    @abstractmethod
    def geometry(self) -> Geometry: ...

    @abstractmethod
    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array | None: ...

    @abstractmethod
    def weights(self, kind: Kind, geometry: Geometry) -> tuple[float, float]:
        """a and b."""

    @abstractmethod
    def clean(
        self, kind: Kind, geometry: Geometry, truth: Array | None, cache: Cache, progress: core.Progress
    ) -> core.Measurement:
        """The data before noise is added."""

    def noise(self, kind: Kind) -> WhiteNoise | None:
        return None

    @property
    def guesses(self) -> list[str]:
        """The names of what every image rests on, though neither the file nor the user gave it."""
        return []

    @property
    def cautions(self) -> list[str]:
        """What is known to be wrong with the data, each as a clause."""
        return []

    @abstractmethod
    def shortcomings(self, has_derivative: bool) -> dict[str, Any]:
        """What was done to the data that bears on exactness, as fields of `Case`."""

    @abstractmethod
    def coarser(self, ratio: float, *, needs_tail: bool) -> dict[str, Any]:
        """The changes to the setup that go with a grid `ratio` times as fine, in a preview."""

    @abstractmethod
    def cost_after(self, before: "Source | None") -> float:
        """The time of making the data, in back-projections, while those of `before` are cached."""
