"""The whole state of the application as one immutable value. Quantities are in SI and radians.

These fields and their defaults are the project format: see docs/projects.md before changing one.
"""

import math
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui._shared.limits import MAX_DETECTORS, MAX_GRID
from neumann_gui.core.signals import Kind

from ._model import Model, Options, Stored

MAX_TILES = 24

NonNegative = Annotated[float, Field(ge=0)]


class Boundary(Model):
    shape: Literal["circle", "ellipse", "curve"] = "circle"
    x: float = 0.0
    y: float = 0.0
    radius: PositiveFloat = 0.01
    second_radius: PositiveFloat = 0.007
    angle: float = 0.0
    # A curve's control points, in radii from (x, y) and before the turn by `angle`.
    points: Annotated[tuple[Point, ...], Field(max_length=256)] = ()

    @model_validator(mode="after")
    def _is_convex(self) -> Self:
        if self.shape == "curve":
            self.curve()
        return self

    def control_points(self) -> list[Point]:
        turn = self.radius * complex(math.cos(self.angle), math.sin(self.angle))
        places = (complex(self.x, self.y) + turn * complex(*point) for point in self.points)
        return [(place.real, place.imag) for place in places]

    def curve(self) -> core.Boundary:
        return _curve(self)


@lru_cache(maxsize=16)
def _curve(boundary: Boundary) -> core.Boundary:
    center = (boundary.x, boundary.y)
    if boundary.shape == "circle":
        return core.Circle(boundary.radius, center)
    if boundary.shape == "ellipse":
        return core.Ellipse((boundary.radius, boundary.second_radius), boundary.angle, center)
    return core.ConvexCurve.through(np.reshape(boundary.control_points(), (-1, 2)))


class Stroke(Model):
    """Drawn marks are in half-widths of the phantom's frame, from its centre. The eraser paints zero."""

    kind: Literal["stroke"] = "stroke"
    points: Annotated[tuple[Point, ...], Field(min_length=1)]
    radius: PositiveFloat
    value: float


class Blob(Model):
    kind: Literal["disc", "ellipse"]
    center: Point
    semi_axes: tuple[PositiveFloat, PositiveFloat]
    angle: float = 0.0
    value: float


class Phantom(Model):
    source: Literal["head", "shepp-logan", "vessels", "resolution", "gaussians", "letter-f", "blank", "picture"] = (
        "head"
    )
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
    duration: PositiveFloat = 16.0
    step: PositiveFloat = 1.0


class Band(Model):
    on: bool = False
    center: PositiveFloat = 2.25e6
    width: PositiveFloat = 0.7


class _Response(Model):
    """Detectors that record a·u + b·∂νu."""

    a: float = 1.0
    b: float = 0.0

    @model_validator(mode="after")
    def _records_something(self) -> Self:
        if self.a == self.b == 0:
            raise ValueError("a and b cannot both be zero: the detectors would record nothing.")
        return self


class Data(_Response):
    b: float = 2.0  # In pixels.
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
    """The image grid. With `automatic`, it is the square round the boundary."""

    size: Annotated[int, Field(ge=8, le=MAX_GRID)] = 301
    automatic: bool = True
    width: PositiveFloat = 0.02
    x: float = 0.0
    y: float = 0.0


class Recording(_Response):
    """Measured traces [detector, sample], from a ring or an arc unless `positions` are given."""

    values: Stored
    name: str = ""
    sampling_rate: PositiveFloat = 40e6
    start_time: float = 0.0
    radius: PositiveFloat = 0.04
    first_angle: float = 0.0
    last_angle: float = 1.5 * math.pi
    full_ring: bool = True
    clockwise: bool = False
    positions: Stored | None = None
    position_unit: PositiveFloat = 1.0
    remove_offset: bool = False
    mute_until: NonNegative = 0.0
    invert: bool = False
    band_pass: bool = False
    band_low: NonNegative = 5e4
    band_high: PositiveFloat = 7e6
    # The true image, if known, with its longer side across the field of view.
    reference: Stored | None = None
    # Paths, within the setup, of the values that neither the file nor the user gave.
    guessed: tuple[str, ...] = ()


class Setup(Model):
    """All that decides the data and their processing. A `recording` takes the place of the simulation."""

    phantom: Phantom = Phantom()
    boundary: Boundary = Boundary()
    detectors: Detectors = Detectors()
    sound_speed: PositiveFloat = 1500.0
    band: Band = Band()
    data: Data = Data()
    noise: Noise = Noise()
    processing: Processing = Processing()
    view: View = View()
    recording: Recording | None = None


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
    shows: Literal["image", "error", "predicted"] = "image"
    pinned: Setup | None = None


DEFAULT_TILES = (Tile(data="neumann", formula="neumann"), Tile(), Tile(data="dirichlet", formula="ubp"))


MIDDLE_LINE = ((-0.9, 0.0), (0.9, 0.0))


class Display(Model):
    """How results are shown. The line and the region are in half-widths of the field, from its centre."""

    figure: Literal["tiles", "data"] = "tiles"
    columns: Annotated[int, Field(ge=0, le=MAX_TILES)] = 0
    colours: Literal["automatic", "gray", "viridis", "magma", "inferno", "diverging"] = "automatic"
    shared_scale: bool = True
    # The width and the middle of the colour scale, as shares of the automatic one.
    window: PositiveFloat = 1.0
    level: float = 0.5
    # What the tiles are subtracted from: −1 for the true image, or a tile's index.
    difference: Annotated[int, Field(ge=-1)] | None = None
    show_profile: bool = True
    profile: tuple[Point, Point] = ((-0.9, -0.43), (0.9, -0.43))
    show_region: bool = False
    region: tuple[Point, Point] = ((-0.35, -0.35), (0.35, 0.35))


class Settings(Model):
    setup: Setup = Setup()
    tiles: Annotated[tuple[Tile, ...], Field(min_length=1, max_length=MAX_TILES)] = DEFAULT_TILES
    display: Display = Display()
    title: str = ""
    note: str = ""
