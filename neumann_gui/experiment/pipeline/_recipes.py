"""How a tile translates into a call of the core. The pipeline, the captions and the exported script all follow this."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from neumann_gui import core
from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Point
from neumann_gui.core.methods.description import Case, Method, OptionValues
from neumann_gui.core.methods.formulas import NO_K
from neumann_gui.core.methods.own import PythonFile
from neumann_gui.core.signals import Kind, WhiteNoise
from neumann_gui.experiment.settings import Options, Processing, Stored, Tile, with_fields
from neumann_gui.experiment.sources import DataSet, Geometry, Scene, Source
from neumann_gui.experiment.tiles import PYTHON_FILE, OwnCode, SpeedMapImage, file_method, is_speed_map, method_of

from ._assumptions import Assumptions


@dataclass(frozen=True)
class RecipeKey:
    """All that a method's image depends on."""

    # A name can be registered anew, so the method itself counts. One that is made from the tile each time is known by
    # its Python file or its image.
    method: Method | PythonFile | Stored | None
    # Without the settings that act on the finished image.
    tile: Tile
    data_sets: tuple[DataSet, ...]
    noises: tuple[WhiteNoise | None, ...]
    grid: core.Grid


@dataclass(frozen=True)
class Tidying:
    """What `core.tidy` does to a method's image."""

    smoothing: float
    total_variation: float
    nonnegative: bool

    @property
    def keywords(self) -> dict[str, Any]:
        """The arguments of `core.tidy` for the steps that are on."""
        return {name: value for name, value in asdict(self).items() if value}


@dataclass(frozen=True, eq=False)
class Recipe:
    tile: Tile
    scene: Scene
    method: Method
    # The kinds of data that the method gets.
    kinds: tuple[Kind, ...]
    case: Case
    # Why the method cannot run, or nothing if it can.
    problem: str = ""
    # The text of its Python file, if it has one.
    text: PythonFile | None = None

    @property
    def options(self) -> OptionValues:
        return self.case.options

    @property
    def assumptions(self) -> Assumptions:
        return Assumptions.of(self.tile, self.scene.geometry.acquisition)

    @cached_property
    def key(self) -> RecipeKey:
        source = self.scene.source
        # A setting of the tile that is not reset here counts, so a new one cannot be forgotten.
        tile = with_fields(
            self.tile,
            data="mixed",
            options=Options(self.options),
            spreading=self.tile.spreading or source.setup.spreading,
            processing=None,
            envelope=False,
            decibels=0.0,
            shows="image",
            pinned=None,
            name="",
        )
        return RecipeKey(
            method=self.text or self.tile.image or self.method,
            tile=tile,
            data_sets=tuple(source.data_set(kind) for kind in self.kinds),
            noises=tuple(source.noise(kind) for kind in self.kinds),
            grid=self.scene.grid,
        )

    @property
    def acquisition(self) -> core.Acquisition:
        """The acquisition, cut to the samples that the method reads."""
        whole = self.case.acquisition
        return replace(whole, samples=self.method.samples_needed(whole, self.options))

    @property
    def has_other_spreading(self) -> bool:
        """Whether the method takes the data for something that the setup says they are not."""
        return bool(self.kinds) and self.case.acquisition.spreading != self.scene.setup.spreading

    @property
    def has_scale(self) -> bool:
        """Whether the image is in the unit of the true one."""
        return self.method.has_scale and not self.has_other_spreading

    @property
    def depth_direction(self) -> Point | None:
        """The direction in which a flat array looks, and along which its images oscillate."""
        detectors = self.case.acquisition.detectors
        if not detectors.boundary.is_flat:
            return None
        return checks.point("The direction", -detectors.normals.mean(0))

    @property
    def factor(self) -> float:
        """What the image is multiplied by. One that is a length is given in radii, as on the paper's unit circle."""
        if self.method.gives_length(self.case):
            return 1 / self.scene.geometry.radius
        return 1.0

    @property
    def predicted_sign(self) -> int:
        """The tile's error is this times K f."""
        return -1 if self.method.error_sign > 0 else 1

    @property
    def processing(self) -> Processing:
        if self.tile.processing:
            return self.tile.processing
        if not self.kinds:  # What is set for all tiles is for reconstructions, not for an image made elsewhere.
            return Processing()
        return self.scene.setup.processing

    @cached_property
    def tidying(self) -> Tidying:
        """The steps of the processing, short of those that the method takes as options and does itself."""
        processing = self.processing
        smooths = not self.method.takes("smoothing")
        denoises = processing.total_variation and not self.method.takes("total_variation")
        return Tidying(
            smoothing=processing.smoothing * self.scene.grid.spacing if smooths else 0.0,
            total_variation=processing.strength if denoises else 0.0,
            nonnegative=processing.nonnegative and not self.method.takes("nonnegative"),
        )


def recipe_of(tile: Tile, scene: Scene, own_code: OwnCode) -> Recipe:
    method = method_of(tile)
    if is_speed_map(tile):
        acquisition = scene.geometry.acquisition
        method = SpeedMapImage(acquisition.speed_map, acquisition.sound_speed)
    options = method.settled({})
    text = None
    problem = ""
    try:
        options = method.settled(tile.options)
        if method.name == PYTHON_FILE and tile.file:
            text = own_code.text_of(Path(tile.file))
            method = file_method(text.path, text)
    except ValueError as error:
        problem = str(error)
    case = case_of(tile, scene.source, scene.geometry, options)
    case = replace(case, distances=scene.distances, outside=scene.outside if scene.reaches_outside else 0.0)
    if not problem:
        problem = _refusal(tile, scene.source, case)
    return Recipe(tile, scene, method, _kinds_for(tile), case, problem, text)


def _kinds_for(tile: Tile) -> tuple[Kind, ...]:
    needs = method_of(tile).needs
    return (tile.data,) if needs is None else needs


def case_of(tile: Tile, source: Source, geometry: Geometry, options: OptionValues) -> Case:
    """All that is known of the tile's case before the true image is."""
    kinds = _kinds_for(tile)
    if not kinds:  # A case needs weights even if its method reads no data.
        kinds = (tile.data,)
    all_weights = [source.weights(kind, geometry) for kind in kinds]
    shortcomings = source.shortcomings(has_derivative=any(weights.b for weights in all_weights))
    return Case(
        Assumptions.of(tile, geometry.acquisition).applied_to(geometry.acquisition),
        geometry.grid,
        all_weights[0].a,
        all_weights[0].b,
        options,
        muted_until=shortcomings.muted_until,
        is_band_limited=shortcomings.is_band_limited,
        has_central_differences=shortcomings.has_central_differences,
    )


def _refusal(tile: Tile, source: Source, case: Case) -> str:
    """Why the tile cannot be made, or nothing if it can."""
    method = method_of(tile)
    if len(_kinds_for(tile)) > 1 and not source.choices:
        return f"The {method.title.lower()} needs both traces, and a recording holds one."
    if tile.shows != "image" and not source.has_truth:
        return "An error needs a true image. Load a reference."
    if tile.shows == "predicted" and not case.boundary.is_convex:
        return NO_K
    has_scale = method.has_scale and case.acquisition.spreading == source.setup.spreading
    if tile.shows == "error" and not has_scale:
        return "An image with no true scale has no error to show."
    refusal = method.refusal(case)
    if refusal and case.acquisition.speed_map:
        # What would stand in the way in water too comes first, or assuming water would only lead to that.
        in_water = replace(case, acquisition=replace(case.acquisition, speed_map=None))
        return method.refusal(in_water) or f"{refusal} “Assume water” is in this tile's menu."
    return refusal


def can_work(tile: Tile, source: Source) -> bool:
    """False only if the tile is known to be refused."""
    try:
        options = method_of(tile).settled(tile.options)
        case = case_of(tile, source, source.geometry(), options)
        return not _refusal(tile, source, case)
    except ValueError:
        return True  # The fault lies with the setup, and shows without this tile.
