"""Figures for papers: a grid of images with titles, colour bars and a scale, on white."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, atomic_write

from ._style import fonts_for, own_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.figure import Figure

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
DIVERGING = ("#0b3a75", "#2f7dbf", "#a3cbe4", "#f7f7f7", "#f3b293", "#cd4a41", "#70081f")

# For edges that are seen and unseen. They differ in lightness too, for eyes that confuse the hues.
EDGE_COLOURS = ("#5cf0a0", "#e0304a")
_CURVE_COLOURS = ("#2f86e0", "#f07f1e", "#23a566", "#d64560", "#9a6fdc", "#b59a1c", "#1fb0b8", "#d470bb")
_PANEL_INCHES = 2.5
_CHARACTERS_PER_LINE = 50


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
    outlines: Sequence[Array] = ()
    axes: tuple[str, str] | None = None
    # The part of the extent to show.
    view: tuple[float, float, float, float] | None = None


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


def colour_of_curve(index: int | None) -> str:
    """For the tile at `index`, or for the true image."""
    return "#8a919c" if index is None else _CURVE_COLOURS[index % len(_CURVE_COLOURS)]


def figure_text(panels: Sequence[Panel], chart: Chart | None) -> str:
    curves = [curve.label for curve in chart.curves] if chart else []
    return "".join([*curves, *(line for panel in panels for line in (panel.title, *panel.caption))])


def write_figure(path: PathLike, panels: Sequence[Panel], chart: Chart | None, settings: str) -> None:
    with atomic_write(path) as stream:
        suffix = Path(path).suffix.lower()
        if suffix not in FIGURE_SUFFIXES:
            raise Problem("the name must end in .png, .pdf or .svg")
        stream.write(render_figure(panels, chart, suffix[1:], settings))


def render_figure(panels: Sequence[Panel], chart: Chart | None, kind: str, settings: str) -> bytes:
    """The chart goes under the panels, or fills the figure if there are none."""

    stream = io.BytesIO()
    style: Any = {"font.size": 8, "text.parse_math": False, "pdf.fonttype": 42, "svg.fonttype": "none"}
    with own_style(style | {"font.family": fonts_for(figure_text(panels, chart))[0]}):
        metadata = {"Subject" if kind == "pdf" else "Description": settings}
        figure = _figure(panels, chart) if panels else _chart_figure(chart)
        figure.savefig(stream, format=kind, dpi=240, facecolor="white", metadata=metadata)
    return stream.getvalue()


def render_equation(equation: str, colour: str, dpi: float) -> bytes:
    """A PNG of a TeX equation, on a transparent ground."""
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with own_style({"mathtext.fontset": "cm"}):
        figure = Figure()
        figure.text(0, 0, f"${equation}$".replace(r"\frac", r"\dfrac"), color=colour, size=13)
        figure.savefig(stream, format="png", dpi=dpi, transparent=True, bbox_inches="tight", pad_inches=0.04)
    return stream.getvalue()


def _figure(panels: Sequence[Panel], chart: Chart | None) -> Figure:
    """Placed by hand, in inches: every panel has one size whatever its caption."""
    from matplotlib.figure import Figure

    rows, columns = (max(panel.cell[axis] for panel in panels) + 1 for axis in (0, 1))
    captions = [[line for text in p.caption for line in textwrap.wrap(text, _CHARACTERS_PER_LINE)] for p in panels]
    scales = list(dict.fromkeys(panel.scale for panel in panels))
    has_axes = any(panel.axes for panel in panels)
    own_bars = has_axes or len(scales) > 2
    left, width = (0.6, 1.35 * _PANEL_INCHES) if has_axes else (0.1, _PANEL_INCHES)
    across = left + width + (0.75 if own_bars else 0.05)
    down = 0.3 + _PANEL_INCHES + 0.125 * max(map(len, captions)) + (0.5 if has_axes else 0.12)
    total_width = columns * across + (0.05 if own_bars else 0.75 * len(scales))
    total_height = rows * down + (1.9 + 0.13 * math.ceil(len(chart.curves) / columns) if chart else 0)
    figure = Figure((total_width, total_height))

    def axes_at(x: float, top: float, wide: float, high: float = _PANEL_INCHES) -> Axes:
        return figure.add_axes(
            (x / total_width, 1 - (top + high) / total_height, wide / total_width, high / total_height)
        )

    drawn = {}
    for panel, caption in zip(panels, captions, strict=True):
        x, top = panel.cell[1] * across + left, panel.cell[0] * down + 0.3
        drawn[panel.scale] = _draw(axes_at(x, top, width), panel, caption)
        if own_bars:
            figure.colorbar(drawn[panel.scale], cax=axes_at(x + width + 0.06, top, 0.1))
    if not own_bars:
        for index, scale in enumerate(scales):
            figure.colorbar(drawn[scale], cax=axes_at(columns * across + 0.08 + 0.75 * index, 0.3, 0.12))
    if chart:
        axes = axes_at(0.7, rows * down + 0.05, total_width - 0.9, 1.35)
        _plot(axes, chart, loc="upper center", bbox_to_anchor=(0.5, -0.28), ncols=columns)
        axes.margins(x=0)
    return figure


def _chart_figure(chart: Chart | None) -> Figure:
    from matplotlib.figure import Figure

    figure = Figure((5.2, 3.6), layout="constrained")
    axes = figure.add_subplot()
    axes.grid(alpha=0.3)
    if chart:
        _plot(axes, chart)
    return figure


def _plot(axes: Axes, chart: Chart, **legend_place: Any) -> None:
    for curve in chart.curves:
        label = textwrap.shorten(curve.label, 44, placeholder="…")
        axes.plot(
            curve.x, curve.y, "-" if curve.spread is None else ".-", color=curve.colour, linewidth=0.9, label=label
        )
        if curve.spread is not None:
            axes.fill_between(curve.x, *curve.spread, color=curve.colour, alpha=0.25, linewidth=0)
    axes.set(xlabel=chart.labels[0], ylabel=chart.labels[1])
    for axis, set_scale, is_logarithmic in zip(
        (axes.xaxis, axes.yaxis), (axes.set_xscale, axes.set_yscale), chart.logarithmic, strict=True
    ):
        if is_logarithmic:
            set_scale("log")
            ticks = round_ticks(*np.log10(axis.get_view_interval()))
            axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
            axis.set_ticks([], minor=True)
    axes.legend(frameon=False, fontsize=6.5, **legend_place)


def round_ticks(low: float, high: float) -> list[float]:
    """Round values between 10^low and 10^high, few enough to be read."""
    steps = (1,) if high - low > 3.5 else (1, 2, 5) if high - low > 0.9 else (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    values = (step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps)
    return [value for value in values if low <= math.log10(value) <= high]


def colour_map(name: str) -> Colormap:
    from matplotlib import colormaps, colors

    return colors.LinearSegmentedColormap.from_list(name, DIVERGING) if name == "diverging" else colormaps[name]


def _draw(axes: Axes, panel: Panel, caption: Sequence[str]) -> Any:
    low, high, name = panel.scale
    aspect: Any = "auto" if panel.axes else "equal"
    image = axes.imshow(
        panel.image, colour_map(name), aspect=aspect, vmin=low, vmax=high, origin="lower", extent=panel.extent
    )
    axes.set_title(textwrap.shorten(panel.title, 40, placeholder="…"), fontsize=9, fontweight="bold", pad=4)
    for index, outline in enumerate(panel.outlines):
        axes.plot(
            *outline.T,
            color="#f0a030",
            linewidth=0.7,
            linestyle="--" if index else "-",
            scalex=False,
            scaley=False,
        )
    if panel.axes:
        axes.set(xlabel=panel.axes[0], ylabel=panel.axes[1])
        return image
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, -0.02, "\n".join(caption), transform=axes.transAxes, ha="center", va="top", fontsize=6.8)
    left, right, bottom, top = panel.view or panel.extent
    axes.set(xlim=(left, right), ylim=(bottom, top))
    side = right - left
    length = round_length(side / 5)
    ink, ground = ("black", "white") if name == "diverging" else ("white", "black")
    x, y = left + 0.04 * side, bottom + 0.04 * side
    plate = {"facecolor": ground, "alpha": 0.6, "linewidth": 0, "pad": 1}
    axes.plot([x, x + length], [y, y], color=ink, linewidth=2, solid_capstyle="butt", scalex=False, scaley=False)
    axes.text(x, y + 0.02 * side, f"{length:g} mm", color=ink, fontsize=6.5, va="bottom", bbox=plate)
    return image


def round_length(most: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no longer than `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return float(power * np.select([most >= 5 * power, most >= 2 * power], [5, 2], 1))
