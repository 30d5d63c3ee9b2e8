"""What a figure is made of, and the colours and round numbers that the window shares with it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

if TYPE_CHECKING:
    from matplotlib.colors import Colormap

DIVERGING = ("#0b3a75", "#2f7dbf", "#a3cbe4", "#f7f7f7", "#f3b293", "#cd4a41", "#70081f")
# For edges that are seen and unseen. They differ in lightness too, for eyes that confuse the hues.
EDGE_COLOURS = ("#5cf0a0", "#e0304a")
_CURVE_COLOURS = ("#2f86e0", "#f07f1e", "#23a566", "#d64560", "#9a6fdc", "#b59a1c", "#1fb0b8", "#d470bb")
GUIDE_COLOURS = {"boundary": "#ffa630", "reach": "#ffa630", "profile": "#35c4f0", "region": "#7ddc4a"}


class Scale(NamedTuple):
    low: float
    high: float
    colours: str


@dataclass(frozen=True, eq=False)
class Panel:
    """An image with row 0 at the bottom. With no `axes` labels it is a map in mm, and gets a scale bar."""

    cell: tuple[int, int]
    title: str
    caption: Sequence[str]
    image: Array
    extent: tuple[float, float, float, float]
    scale: Scale
    # Curves to draw over it, each by its name in `GUIDE_COLOURS`.
    guides: Mapping[str, Array] = field(default_factory=dict)
    axes: tuple[str, str] | None = None
    # The part of the extent to show.
    view: tuple[float, float, float, float] | None = None
    has_own_bar: bool = False
    # A few words that stay on the image whatever captions are shown.
    badge: str = ""
    edges: tuple[Array, Array] | None = None
    # Another panel that covers this one to the right of an x.
    cover: tuple[Panel, float] | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Array
    y: Array
    colour: str
    # The lowest and the highest value at each point.
    spread: Array | None = None


@dataclass(frozen=True, eq=False)
class Chart:
    curves: Sequence[Curve]
    labels: tuple[str, str]
    logarithmic: tuple[bool, bool] = (False, False)


@dataclass(frozen=True)
class Sheet:
    """The paper that a figure is drawn on. The `width` is in metres, and 0 follows from the panels."""

    width: float = 0.0
    dpi: int = 240
    font_size: float = 8.0
    letters: bool = False
    colour_bars: bool = True
    scale_bars: bool = True


def colour_of_curve(index: int | None) -> str:
    """For the tile at `index`, or for the true image."""
    return "#8a919c" if index is None else _CURVE_COLOURS[index % len(_CURVE_COLOURS)]


def round_ticks(low: float, high: float) -> list[float]:
    """Round values between 10^low and 10^high, few enough to be read."""
    steps = (1,) if high - low > 3.5 else (1, 2, 5) if high - low > 0.9 else (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    values = (step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps)
    return [value for value in values if low <= math.log10(value) <= high]


def colour_map(name: str) -> Colormap:
    from matplotlib import colormaps, colors

    return colors.LinearSegmentedColormap.from_list(name, DIVERGING) if name == "diverging" else colormaps[name]


def round_length(most: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no longer than `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return float(power * np.select([most >= 5 * power, most >= 2 * power], [5, 2], 1))
