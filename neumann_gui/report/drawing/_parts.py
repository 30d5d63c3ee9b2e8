"""What a figure is made of, and the colours and round numbers that the window shares with it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from neumann_gui._shared.arrays import Array, Point

if TYPE_CHECKING:
    from matplotlib.colors import Colormap

DIVERGING = ("#0b3a75", "#2f7dbf", "#a3cbe4", "#f7f7f7", "#f3b293", "#cd4a41", "#70081f")
# Vermilion stands out from grey for every kind of colour vision, and a dark casing sets it off from other maps.
UNSEEN_EDGE_COLOUR = "#ff6a2b"
_CURVE_COLOURS = ("#2f86e0", "#f07f1e", "#23a566", "#d64560", "#9a6fdc", "#b59a1c", "#1fb0b8", "#d470bb")
GUIDE_COLOURS = {
    "boundary": "#ffa630",
    "reach": "#ffa630",
    "profile": "#35c4f0",
    "region": "#7ddc4a",
    "background": "#f2f2f2",
}
# For regions that are faster than the water, and the others. They differ in lightness and in their dashes too.
_FASTER_COLOUR = "#f7ec6e"
_SLOWER_COLOUR = "#d9a8ff"
# The rim of a flat element, which sets it off from the boundary that it lies on.
ELEMENT_RIM = "#3a2200"
_TRUTH_COLOUR = "#8a919c"


class Scale(NamedTuple):
    """The values at the two ends of a colour map, and its name: "diverging" or one of Matplotlib's."""

    low: float
    high: float
    colours: str

    @property
    def nothing(self) -> float:
        """The value of empty space. A scale that ends at zero is in decibels, and there it is the lowest."""
        return self.low if self.high == 0 else 0.0


class Place(NamedTuple):
    """A cell in a table of pictures, counted from the upper left."""

    row: int
    column: int


class Extent(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


class Ruler(NamedTuple):
    """A measured line. Its ends are in metres, even on a panel."""

    start: Point
    end: Point

    @property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @property
    def angle(self) -> float:
        """In radians from the x axis, anticlockwise. It is above −π/2 and at most π/2, whichever end comes first."""
        direction = math.atan2(self.end[1] - self.start[1], self.end[0] - self.start[0])
        return math.pi / 2 - (math.pi / 2 - direction) % math.pi

    @property
    def text(self) -> str:
        millimetres = 1e3 * self.length
        length = f"{millimetres:.2f}" if millimetres >= 1 else f"{millimetres:.3g}"
        return f"{length} mm, {math.degrees(self.angle):z.0f}°".replace(" -", " −")


class SpeedOutline(NamedTuple):
    """A region of the medium as it is drawn: its edge [point, (x, y)], and its speed in words next to `foot`."""

    points: Array
    label: str
    foot: Array
    is_label_below: bool
    is_faster: bool

    @property
    def colour(self) -> str:
        return _FASTER_COLOUR if self.is_faster else _SLOWER_COLOUR

    @property
    def dashes(self) -> tuple[float, float]:
        """The lengths of a dash and of a gap, in line widths."""
        return (6, 3) if self.is_faster else (2, 2)

    def scaled(self, factor: float) -> SpeedOutline:
        return self._replace(points=factor * self.points, foot=factor * self.foot)


class AxisLabels(NamedTuple):
    x: str
    y: str


class Cover(NamedTuple):
    """A panel that covers another to the right of `x`."""

    panel: Panel
    x: float


@dataclass(frozen=True, eq=False)
class Panel:
    """An image with row 0 at the bottom. With no `axes` labels it is a map in mm, and gets a scale bar."""

    cell: Place
    title: str
    # The paragraphs under the image.
    caption: Sequence[str]
    image: Array
    extent: Extent
    scale: Scale
    # Curves to draw over the image as [point, (x, y)], each by its name in `GUIDE_COLOURS`.
    guides: Mapping[str, Array] = field(default_factory=dict)
    axes: AxisLabels | None = None
    # The part of the extent to show.
    view: Extent | None = None
    has_own_bar: bool = False
    # A few words that stay on the image whatever captions are shown.
    badge: str = ""
    # Strokes along the edges that no detector sees, as [stroke, end, (x, y)].
    unseen_edges: Array | None = None
    ruler: Ruler | None = None
    cover: Cover | None = None
    outlines: Sequence[SpeedOutline] = ()
    # Flat elements, as [stroke, end, (x, y)].
    elements: Array | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array
    colour: str
    # The lowest and the highest value at each point, as [2, point].
    spread: Array | None = None
    # Dashed lines that show what was measured on the curve, each as [point, (x, y)].
    marks: Sequence[Array] = ()
    # Whether each point gets a dot even with no spread. Without it, a point between two gaps of NaN would not show.
    has_dots: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    """Curves on one pair of axes. The labels, and whether an axis is logarithmic, are given for x and then y."""

    curves: Sequence[Curve]
    labels: AxisLabels
    logarithmic: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class Sheet:
    """The paper that a figure is drawn on."""

    # In metres. With 0, the width follows from the number of panels.
    width: float = 0.0
    dpi: int = 240
    # In points.
    font_size: float = 8.0
    # Whether the titles begin with (a), (b) and so on.
    letters: bool = False
    colour_bars: bool = True
    scale_bars: bool = True


def colour_of_curve(index: int | None) -> str:
    """Return the colour for the tile at `index`, or for the true image if that is None."""
    if index is None:
        return _TRUTH_COLOUR
    return _CURVE_COLOURS[index % len(_CURVE_COLOURS)]


def colour_map(name: str) -> Colormap:
    from matplotlib import colormaps, colors

    if name == "diverging":
        return colors.LinearSegmentedColormap.from_list(name, DIVERGING)
    return colormaps[name]


def round_ticks(low: float, high: float) -> list[float]:
    """Return round values between 10^low and 10^high, few enough to be read on a logarithmic axis."""
    decades = high - low
    mantissas: list[float]
    if decades > 3.5:
        mantissas = [1]
    elif decades > 0.9:
        mantissas = [1, 2, 5]
    else:
        mantissas = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]
    candidates = []
    for exponent in range(math.floor(low), math.ceil(high) + 1):
        candidates += [mantissa * 10.0**exponent for mantissa in mantissas]
    return [value for value in candidates if low <= math.log10(value) <= high]


def round_length(most: float) -> float:
    """Return the largest 1, 2 or 5 times a power of ten that is no longer than `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    for mantissa in (5, 2):
        if most >= mantissa * power:
            return mantissa * power
    return power
