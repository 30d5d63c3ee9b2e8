"""How a tile translates into a call of the core. The pipeline, the captions and the exported script all follow this."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from neumann_gui import core
from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Point
from neumann_gui.core.methods.description import Case, Method, OptionValues
from neumann_gui.core.methods.formulas import NO_K
from neumann_gui.core.methods.own import PythonFile
from neumann_gui.core.signals import Kind
from neumann_gui.experiment.settings import Processing, Tile
from neumann_gui.experiment.sources import Geometry, Scene, Source
from neumann_gui.experiment.tiles import PYTHON_FILE, OwnCode, file_method, method_of


@dataclass(frozen=True, eq=False)
class Recipe:
    tile: Tile
    scene: Scene
    method: Method
    # The data that the method gets.
    kinds: tuple[Kind, ...]
    case: Case
    # Why it cannot run, if so.
    problem: str = ""
    # The text of its Python file, if it has one.
    text: PythonFile | None = None

    @property
    def options(self) -> OptionValues:
        return self.case.options

    @cached_property
    def key(self) -> Hashable:
        """All that the method's image depends on."""
        source = self.scene.source
        data = tuple((source.data_key(kind), source.noise(kind)) for kind in self.kinds)
        # A name can be registered anew, so the method itself counts, unless it is made from the tile each time.
        method = self.text or self.tile.image or self.method
        return method, tuple(self.options.items()), data, self.scene.grid, self.case.acquisition.spreading

    @property
    def acquisition(self) -> core.Acquisition:
        """Cut to the samples that the method reads."""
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
        """The way that a flat array looks, along which its images swing."""
        detectors = self.case.acquisition.detectors
        return checks.point("The direction", -detectors.normals.mean(0)) if detectors.boundary.is_flat else None

    @property
    def factor(self) -> float:
        """An image that is a length reads, in radii, as on the paper's unit circle."""
        return 1 / self.scene.geometry.radius if self.method.gives_length(self.case) else 1.0

    @property
    def predicted_sign(self) -> int:
        """The tile's error is this times K f."""
        return -1 if self.method.error_sign > 0 else 1

    @property
    def tidying(self) -> dict[str, Any]:
        """The keyword arguments of `core.tidy`, short of what the method does itself."""
        # What is set for all tiles is for reconstructions, so it spares an image that is made from no data.
        processing = self.tile.processing or (self.scene.setup.processing if self.kinds else Processing())
        steps = {
            "smoothing": processing.smoothing * self.scene.grid.spacing,
            "total_variation": processing.strength if processing.total_variation else 0.0,
            "nonnegative": processing.nonnegative,
        }
        return {name: value for name, value in steps.items() if value and not self.method.takes(name)}


def recipe_of(tile: Tile, scene: Scene, own_code: OwnCode) -> Recipe:
    method, source, text, problem = method_of(tile), scene.source, None, ""
    options = method.settled({})
    try:
        options = method.settled(tile.options)
        if method.name == PYTHON_FILE and tile.file:
            text = own_code.text_of(Path(tile.file))
            method = file_method(text.path, text)
    except ValueError as error:
        problem = str(error)
    case = replace(
        case_of(tile, source, scene.geometry, options), distances=scene.distances, reaches_outside=scene.reaches_outside
    )
    return Recipe(tile, scene, method, _kinds(tile, method), case, problem or _refusal(tile, source, case), text)


def _kinds(tile: Tile, method: Method) -> tuple[Kind, ...]:
    return (tile.data,) if method.needs is None else method.needs


def case_of(tile: Tile, source: Source, geometry: Geometry, options: OptionValues) -> Case:
    """All that is known of the tile's case before the true image is."""
    weights = [source.weights(kind, geometry) for kind in _kinds(tile, method_of(tile)) or (tile.data,)]
    shortcomings = source.shortcomings(has_derivative=any(b for _, b in weights))
    acquisition = replace(geometry.acquisition, spreading=tile.spreading or geometry.acquisition.spreading)
    return Case(acquisition, geometry.grid, *weights[0], options, **shortcomings)


def _refusal(tile: Tile, source: Source, case: Case) -> str:
    method = method_of(tile)
    if len(_kinds(tile, method)) > 1 and not source.choices:
        return f"The {method.title.lower()} needs both traces, and a recording holds one."
    if tile.shows != "image" and not source.has_truth:
        return "An error needs a true image. Load a reference."
    if tile.shows == "predicted" and not case.boundary.is_convex:
        return NO_K
    if tile.shows == "error" and not (method.has_scale and case.acquisition.spreading == source.setup.spreading):
        return "An image with no true scale has no error to show."
    return method.refusal(case)


def can_work(tile: Tile, source: Source) -> bool:
    """False only if the tile is known to be refused."""
    try:
        return not _refusal(
            tile, source, case_of(tile, source, source.geometry(), method_of(tile).settled(tile.options))
        )
    except ValueError:
        return True  # The fault lies with the setup, and shows without this tile.
