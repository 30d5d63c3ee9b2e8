"""What the rest of the program asks of the origin of its data.

Each stage works on a copy of the source in which the settings of later stages are reset, and is cached on that copy.
A new setting therefore counts for every stage. Resetting it in `for_scene` or `data_set` only saves time.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Self

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui.core.signals import Kind, WhiteNoise
from neumann_gui.experiment.settings import Change, Elements, Loss, Noise, Processing, Setup, with_fields

from ._geometry import Geometry
from ._physics import attenuation_of, response_of, speed_map_of


class Weights(NamedTuple):
    """The detectors record a·u + b·∂νu."""

    a: float
    b: float


@dataclass(frozen=True)
class Shortcomings:
    """What was done to the data that keeps a formula from being exact."""

    is_band_limited: bool = False
    has_central_differences: bool = False
    muted_until: float = 0.0


@dataclass(frozen=True)
class Source(ABC):
    """A view of a setup. It holds no results, so it is cheap to make."""

    setup: Setup

    # The kinds of data that a tile can choose among. With none, there is just the one set of data.
    choices: ClassVar[tuple[Kind, ...]]
    truth_title: ClassVar[str]
    # Whether the true image and the detectors are ours to draw, drag and vary.
    is_adjustable: ClassVar[bool]

    @property
    @abstractmethod
    def title(self) -> str:
        """What the data are of, such as the phantom's or the file's name."""

    @property
    def has_truth(self) -> bool:
        return True

    @abstractmethod
    def for_scene(self) -> Self:
        """This source without the settings that change neither the geometry nor the true image."""

    @abstractmethod
    def data_set(self, kind: Kind) -> "DataSet":
        """The data of this kind, named by just the settings that they depend on before noise is added."""

    def _before_noise(self) -> Setup:
        return with_fields(self.setup, noise=Noise(), processing=Processing())

    def _before_distortion(self) -> Setup:
        """The setup without the noise, and without the loss and the response, which act on finished traces."""
        medium = with_fields(self.setup.medium, loss=Loss())
        return with_fields(self._before_noise(), medium=medium, elements=Elements(width=self.setup.elements.width))

    @abstractmethod
    def data_title(self, kind: Kind) -> str: ...

    @abstractmethod
    def boundary(self) -> core.Boundary:
        """The curve that the detectors lie on, which is quicker to have than the whole geometry."""

    @abstractmethod
    def _bare_geometry(self) -> Geometry:
        """The geometry of ideal point detectors in water."""

    def geometry(self) -> Geometry:
        bare = self._bare_geometry()
        acquisition = replace(
            bare.acquisition, speed_map=speed_map_of(self.setup), element_width=self.setup.elements.width
        )
        return self._with_distortion(replace(bare, acquisition=acquisition))

    def _with_distortion(self, geometry: Geometry) -> Geometry:
        attenuation = attenuation_of(self.setup)
        response = response_of(self.setup, geometry.acquisition.time_step)
        if attenuation is None and response is None:
            return geometry
        return replace(geometry, acquisition=replace(geometry.acquisition, attenuation=attenuation, response=response))

    def cached_geometry(self, cache: Cache, progress: core.Progress) -> Geometry:
        """One object for all stages, since the core finds what it has prepared by the identity of the detectors."""
        return self._with_distortion(cache.call(_geometry, self.for_scene(), progress))

    @abstractmethod
    def truth(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> Array | None: ...

    def cut_share(self, grid: core.Grid, cache: Cache, progress: core.Progress) -> float:
        """The share of the object that makes no sound because it lies outside the grid."""
        return 0.0

    @abstractmethod
    def weights(self, kind: Kind, geometry: Geometry) -> Weights: ...

    @abstractmethod
    def clean(self, kind: Kind, cache: Cache, progress: core.Progress) -> core.Measurement:
        """The data before noise is added. `Pipeline.clean` caches them."""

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
    def shortcomings(self, has_derivative: bool) -> Shortcomings: ...

    @abstractmethod
    def coarser(self, ratio: float, *, needs_tail: bool) -> list[Change]:
        """The changes that go with a grid `ratio` times as fine, in a preview."""

    @abstractmethod
    def cost_after(self, before: "Source | None") -> float:
        """The time of making the data, in back-projections, while those of `before` are cached."""


@dataclass(frozen=True)
class DataSet:
    """Names one set of noiseless data. Equal ones stand for equal values."""

    source: Source
    kind: Kind

    def compute(self, cache: Cache, progress: core.Progress) -> core.Measurement:
        return self.source.clean(self.kind, cache, progress)


def _geometry(source: Source, cache: Cache, progress: core.Progress) -> Geometry:
    return source.geometry()
