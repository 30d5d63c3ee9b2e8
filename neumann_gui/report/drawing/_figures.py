"""Figures for papers: a grid of images with titles, colour bars and a scale, on white."""

from __future__ import annotations

import io
import math
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from neumann_gui._shared.limits import require_memory
from neumann_gui.files.access import PathLike, Problem, atomic_write

from ._panel import draw_panel
from ._parts import Chart, Panel, Sheet, round_ticks
from ._style import fonts_for, own_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FIGURE_SUFFIXES = (".png", ".pdf", ".svg")
_INCH = 0.0254
_USUAL_PANEL, _SMALLEST_PANEL = 2.5, 0.3
# The width of an average character, and the distance between lines, in ems.
_CHARACTER, _LEADING = 0.56, 1.3


def figure_text(panels: Sequence[Panel], chart: Chart | None) -> str:
    curves = [curve.label for curve in chart.curves] if chart else []
    return "".join([*curves, *(line for panel in panels for line in (panel.title, *panel.caption))])


def write_figure(path: PathLike, panels: Sequence[Panel], chart: Chart | None, settings: str, sheet: Sheet) -> None:
    with atomic_write(path) as stream:
        suffix = Path(path).suffix.lower()
        if suffix not in FIGURE_SUFFIXES:
            raise Problem("the name must end in .png, .pdf or .svg")
        stream.write(render_figure(panels, chart, suffix[1:], settings, sheet))


def render_figure(panels: Sequence[Panel], chart: Chart | None, kind: str, settings: str, sheet: Sheet) -> bytes:
    """The chart goes under the panels, or fills the figure if there are none."""

    stream = io.BytesIO()
    style: Any = {"font.size": sheet.font_size, "text.parse_math": False, "pdf.fonttype": 42, "svg.fonttype": "none"}
    with own_style(style | {"font.family": fonts_for(figure_text(panels, chart))[0]}):
        metadata = {"Subject" if kind == "pdf" else "Description": settings}
        figure = _figure(panels, chart, sheet) if panels else _chart_figure(chart, sheet)
        require_memory(
            12 * math.prod(figure.get_size_inches()) * sheet.dpi**2, "Reduce the figure's width or resolution."
        )
        figure.savefig(stream, format=kind, dpi=sheet.dpi, facecolor="white", metadata=metadata)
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


def _wrapped(texts: Iterable[str], inches: float, points: float) -> list[str]:
    return [line for text in texts for line in textwrap.wrap(text, max(8, int(inches * 72 / points / _CHARACTER)))]


def _figure(panels: Sequence[Panel], chart: Chart | None, sheet: Sheet) -> Figure:
    """Placed by hand, in inches: every panel has one size whatever its caption, and the whole has the sheet's width."""
    from matplotlib.figure import Figure

    em = sheet.font_size / 72
    rows, columns = (max(panel.cell[axis] for panel in panels) + 1 for axis in (0, 1))
    has_axes = any(panel.axes for panel in panels)
    own_bars = [p for p in panels if sheet.colour_bars and (p.has_own_bar or has_axes)]
    shared = list(dict.fromkeys(p.scale for p in panels if sheet.colour_bars and p not in own_bars))
    left, right, bar_room = (
        (5.4 * em, 6.5 * em if own_bars else em, 6 * em) if has_axes else (0.9 * em, 0.45 * em, 6 * em)
    )
    width = _USUAL_PANEL * (1.35 if has_axes else 1)
    if sheet.width:
        width = (sheet.width / _INCH - bar_room * len(shared) - left / 2) / columns - left - right
        if width < _SMALLEST_PANEL:
            raise ValueError(
                f"{columns} columns do not fit in {sheet.width * 1e3:.0f} mm. Use more rows, or a smaller font."
            )
    x0, x1, y0, y1 = panels[0].view or panels[0].extent
    height = width * (0.74 if has_axes else min((y1 - y0) / (x1 - x0), 2))
    letters = (f"({chr(ord('a') + index)}) " * sheet.letters for index in range(len(panels)))
    titles = [
        _wrapped([letter + p.title], width + left, 1.25 * sheet.font_size)[:3]
        for letter, p in zip(letters, panels, strict=True)
    ]
    captions = [_wrapped(panel.caption, width + left, 0.85 * sheet.font_size) for panel in panels]
    above = em * (0.9 + 1.125 * _LEADING * max(map(len, titles)))
    flat_bar = 2.6 * em * (bool(own_bars) and not has_axes)
    across = left + width + right
    down = above + height + flat_bar + em * (0.85 * _LEADING * max(map(len, captions)) + (4.5 if has_axes else 0.8))
    total_width = columns * across + left / 2 + bar_room * len(shared)
    legend_columns = max(1, int(total_width / (30 * em)))
    plot_height = max(8 * em, min(1.35, 0.6 * width))
    total_height = rows * down + (
        plot_height + em * (5.5 + 1.3 * math.ceil(len(chart.curves) / legend_columns)) if chart else 0
    )
    figure = Figure((total_width, total_height))

    def axes_at(x: float, top: float, wide: float, high: float) -> Axes:
        return figure.add_axes(
            (x / total_width, 1 - (top + high) / total_height, wide / total_width, high / total_height)
        )

    drawn = {}
    for panel, title, caption in zip(panels, titles, captions, strict=True):
        x, top = panel.cell[1] * across + left, panel.cell[0] * down + above
        axes = axes_at(x, top, width, height)
        drawn[panel.scale] = (draw_panel(axes, panel, sheet), top)
        axes.set_title("\n".join(title), fontsize=1.125 * sheet.font_size, fontweight="bold", pad=sheet.font_size / 2)
        place = (
            (x + width / 2) / total_width,
            1 - (top + height + 0.45 * em + flat_bar * (panel in own_bars)) / total_height,
        )
        figure.text(*place, "\n".join(caption), ha="center", va="top", fontsize=0.85 * sheet.font_size)
        if panel in own_bars and has_axes:
            figure.colorbar(drawn[panel.scale][0], cax=axes_at(x + width + em / 2, top, em, height))
        elif panel in own_bars:
            bar = axes_at(x, top + height + 0.4 * em, width, 0.7 * em)
            figure.colorbar(drawn[panel.scale][0], cax=bar, orientation="horizontal", ticks=[])
            for side, value in (("left", panel.scale.low), ("right", panel.scale.high)):
                bar.text(
                    side == "right", -0.3, f"{value:.3g}", ha=side, va="top", transform=bar.transAxes, fontsize="small"
                )
    for index, scale in enumerate(shared):
        image, top = drawn[scale] if len(shared) > 1 else (drawn[scale][0], above)
        figure.colorbar(image, cax=axes_at(columns * across + 0.7 * em + bar_room * index, top, em, height))
    if chart:
        axes = axes_at(6.3 * em, rows * down + em / 2, total_width - 8 * em, plot_height)
        _plot(axes, chart, loc="upper center", bbox_to_anchor=(0.5, -3.4 * em / plot_height), ncols=legend_columns)
        axes.margins(x=0)
    return figure


def _chart_figure(chart: Chart | None, sheet: Sheet) -> Figure:
    from matplotlib.figure import Figure

    width = sheet.width / _INCH or 5.2
    figure = Figure((width, max(0.7 * width, sheet.font_size / 4)), layout="constrained")
    axes = figure.add_subplot()
    axes.grid(alpha=0.3)
    if chart:
        _plot(axes, chart)
    return figure


def _plot(axes: Axes, chart: Chart, **legend_place: Any) -> None:
    for curve in chart.curves:
        label = textwrap.shorten(curve.label, 60, placeholder="…")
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
    axes.legend(frameon=False, fontsize="small", **legend_place)
