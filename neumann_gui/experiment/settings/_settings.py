"""The whole state of the application as one immutable value. Quantities are in SI and radians.

These fields and their defaults are the project format: see docs/projects.md before changing one.
"""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from neumann_gui._shared.arrays import Point
from neumann_gui._shared.limits import MAX_DETECTORS, MAX_GRID
from neumann_gui.core.signals import Kind

from ._boundary import Boundary
from ._elements import Elements
from ._medium import Medium
from ._model import Divisor, Model, NonNegative, Options, Positive, Response, Stored
from ._recording import Recording

MAX_TILES = 24
PhantomSource = Literal["head", "shepp-logan", "vessels", "resolution", "gaussians", "letter-f", "blank", "picture"]
Spreading = Literal["cylindrical", "spherical"]


class Stroke(Model):
    """Drawn marks are in half-widths of the phantom's frame, from its centre. The eraser paints zero."""

    kind: Literal["stroke"] = "stroke"
    points: Annotated[tuple[Point, ...], Field(min_length=1)]
    radius: Positive
    value: float


class Blob(Model):
    kind: Literal["disc", "ellipse"]
    center: Point
    semi_axes: tuple[Positive, Positive]
    angle: float = 0.0
    value: float


class Phantom(Model):
    source: PhantomSource = "head"
    picture: Stored | None = None
    name: str = ""
    invert: bool = False
    size: Annotated[float, Field(ge=0.01, le=4)] = 1.0
    # The boundary that it was fitted into before that was dragged away. None follows the present one.
    frame: Boundary | None = None
    marks: tuple[Annotated[Stroke | Blob, Field(discriminator="kind")], ...] = ()

    @model_validator(mode="after")
    def _has_its_picture(self) -> Self:
        if self.source == "picture" and self.picture is None:
            raise ValueError("No picture is loaded.")
        return self


class Detectors(Model):
    count: Annotated[int, Field(ge=1, le=MAX_DETECTORS)] = 943
    start: float = 0.0
    span: Annotated[float, Field(gt=0, le=math.tau + 1e-9)] = math.tau
    # In radii of travel, and in pixels of travel.
    duration: Positive = 16.0
    step: Positive = 1.0


class Band(Model):
    on: bool = False
    center: Positive = 2.25e6
    width: Positive = 0.7


class Data(Response):
    b: Divisor = 2.0  # In pixels.
    derivative: Literal["exact", "central"] = "exact"


class Noise(Model):
    unit: Literal["percent", "snr"] = "percent"
    level: NonNegative = 0.0
    snr: Annotated[float, Field(ge=-100, le=300)] = 20.0
    seed: Annotated[int, Field(ge=0, lt=2**31)] = 0

    @property
    def on(self) -> bool:
        return self.unit == "snr" or self.level > 0


class Processing(Model):
    smoothing: NonNegative = 0.0  # In pixels.
    total_variation: bool = False
    strength: NonNegative = 1.0
    nonnegative: bool = False


class View(Model):
    """The image grid. With `automatic`, it is round a closed boundary, or before an open one.

    `size` counts the pixels along its longer side.
    """

    size: Annotated[int, Field(ge=8, le=MAX_GRID)] = 301
    automatic: bool = True
    width: Positive = 0.02
    # None for a square.
    height: Positive | None = None
    x: float = 0.0
    y: float = 0.0


class Setup(Model):
    """All that decides the data and their processing. A `recording` takes the place of the simulation."""

    phantom: Phantom = Phantom()
    boundary: Boundary = Boundary()
    detectors: Detectors = Detectors()
    sound_speed: Positive = 1500.0
    spreading: Spreading = "cylindrical"
    medium: Medium = Medium()
    elements: Elements = Elements()
    band: Band = Band()
    data: Data = Data()
    noise: Noise = Noise()
    processing: Processing = Processing()
    view: View = View()
    recording: Recording | None = None

    @model_validator(mode="after")
    def _has_modest_contrast(self) -> Self:
        self.medium.require_modest_contrast(self.sound_speed)
        return self

    @property
    def phantom_frame(self) -> Boundary:
        """The boundary that the phantom is fitted into."""
        return self.phantom.frame or self.boundary


class Tile(Model):
    data: Kind = "mixed"
    # A method's name. It need not be known here: a project may come from where more are installed.
    formula: Annotated[str, Field(min_length=1)] = "mixed"
    # Those that differ from their defaults. Options of other methods wait here while the formula is changed.
    options: Options = Options()
    # The path of a Python file, or the name of the file that `image` came from.
    file: str = ""
    image: Stored | None = None
    # Takes the place of the setup's, for this tile alone.
    processing: Processing | None = None
    # What the method takes the data for, if not what the setup says they are.
    spreading: Spreading | None = None
    # Whether the method is left to take the medium for water, and to leave the loss and the response in the data.
    ignores_speeds: bool = False
    ignores_loss: bool = False
    ignores_response: bool = False
    envelope: bool = False
    # The range of a display in decibels, or 0 for a linear one.
    decibels: Annotated[float, Field(ge=0, le=200)] = 0.0
    shows: Literal["image", "error", "predicted"] = "image"
    pinned: Setup | None = None
    # What the user calls it, in place of its method's title.
    name: str = ""


DEFAULT_TILES = (Tile(data="neumann", formula="neumann"), Tile(), Tile(data="dirichlet", formula="ubp"))


MIDDLE_LINE = ((-0.9, 0.0), (0.9, 0.0))
# In half-sides of the field. It is far less than a pixel of the finest grid.
_NARROWEST_ZOOM = 1e-6
# Images in single precision can still be divided by this.
_NARROWEST_COLOUR_SCALE = 1e-30


class HeldScale(Model):
    """The values that one frame of a stack spans. The other frames get their colours from these."""

    # These are an image's values, whose unit is the file's.
    largest_number = 1e100

    # A digest of the file and the settings that the ranges are of. Under any others, they do not count.
    key: str
    # Which frame it was, in words.
    frame: str
    # The lowest and the highest value of each tile, or None where it had none.
    ranges: tuple[tuple[float, float] | None, ...]


class Display(Model):
    """How results are shown. Lines, boxes and the zoom are in half-sides of the field, from its centre."""

    figure: Literal["tiles", "data"] = "tiles"
    columns: Annotated[int, Field(ge=0, le=MAX_TILES)] = 0
    colours: Literal["automatic", "gray", "viridis", "magma", "inferno", "diverging"] = "automatic"
    shared_scale: bool = True
    # Whether all frames of a stack have one colour scale. It is held from the first step to another frame.
    stack_scale: bool = True
    held_scale: HeldScale | None = None
    # The width and the middle of the colour scale, as shares of the automatic one.
    window: Positive = 1.0
    level: float = 0.5
    # The ends of the images' colour scale, in place of those two.
    limits: tuple[float, float] | None = None
    # What the tiles are subtracted from: −1 for the true image, or a tile's index.
    difference: Annotated[int, Field(ge=-1)] | None = None
    show_profile: bool = True
    profile: tuple[Point, Point] = ((-0.9, -0.43), (0.9, -0.43))
    # The agreement of opposite views against the size of detail. It takes the place of the profile's plot.
    show_agreement: bool = False
    show_edges: bool = False
    # The outlines of the medium's regions, with their speeds.
    show_outlines: bool = True
    show_region: bool = False
    region: tuple[Point, Point] = ((-0.35, -0.35), (0.35, 0.35))
    # The box against which the region's contrast-to-noise ratio is taken, or None for the region's surroundings.
    background: tuple[Point, Point] | None = None
    # The region's mean along one of a stack's axes, by its index. It takes the place of the profile's plot.
    show_means: bool = False
    means_axis: Annotated[int, Field(ge=0)] = 0
    show_ruler: bool = False
    ruler: tuple[Point, Point] = ((-0.4, 0.5), (0.4, 0.5))
    # The lower left and the upper right corner of what is in sight, or None for all of it.
    zoom: tuple[Point, Point] | None = None

    def zoom_hides(self, ends: tuple[Point, Point]) -> bool:
        """Whether the line or the box between these ends lies wholly to one side of the zoom."""
        if self.zoom is None:
            return False
        (left, bottom), (right, top) = self.zoom
        xs, ys = zip(*ends, strict=True)
        is_beside = max(xs) < left or min(xs) > right
        is_above_or_below = max(ys) < bottom or min(ys) > top
        return bool(is_beside or is_above_or_below)

    @model_validator(mode="after")
    def _zoom_has_an_area(self) -> Self:
        if self.zoom is not None:
            (left, bottom), (right, top) = self.zoom
            if min(right - left, top - bottom) < _NARROWEST_ZOOM:
                raise ValueError("The zoom's second corner must lie above and to the right of its first.")
        return self

    @model_validator(mode="after")
    def _limits_rise(self) -> Self:
        if self.limits and self.limits[1] - self.limits[0] < _NARROWEST_COLOUR_SCALE:
            raise ValueError("The lower colour limit must lie below the upper.")
        return self


class Page(Model):
    """How figures are exported. A width, or a number of rows or columns, of 0 follows from the pictures."""

    width: Annotated[float, Field(ge=0, le=1)] = 0.0
    dpi: Annotated[int, Field(ge=50, le=1200)] = 240
    font_size: Annotated[float, Field(ge=4, le=36)] = 8.0
    rows: Annotated[int, Field(ge=0, le=MAX_TILES + 1)] = 0
    columns: Annotated[int, Field(ge=0, le=MAX_TILES + 1)] = 0
    letters: bool = False
    titles: bool = True
    details: bool = True
    verdicts: bool = True
    metrics: bool = True
    whole_captions: bool = False
    boundary: bool = True
    profile: bool = True
    region: bool = True
    colour_bars: bool = True
    scale_bars: bool = True


@dataclass(frozen=True)
class Change:
    """A new value for one setting. Make it with `to`, as in `paths.NOISE_LEVEL.to(0.1)`, which checks its type."""

    path: str
    value: object


class Settings(Model):
    setup: Setup = Setup()
    tiles: Annotated[tuple[Tile, ...], Field(min_length=1, max_length=MAX_TILES)] = DEFAULT_TILES
    display: Display = Display()
    page: Page = Page()
    title: str = ""
    note: str = ""
    # What to try with the controls, which a slide has none of.
    hint: str = ""

    def changed(self, *changes: Change) -> Self:
        """A checked copy with the changes. Raises ValueError for a bad value."""
        return self.changed_by_name({change.path: change.value for change in changes})
