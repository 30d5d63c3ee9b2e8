"""One image of a figure, with what is drawn over it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

from ._parts import (
    ELEMENT_RIM,
    GUIDE_COLOURS,
    UNSEEN_EDGE_COLOUR,
    Cover,
    Extent,
    Panel,
    Ruler,
    Sheet,
    SpeedOutline,
    colour_map,
    round_length,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage
    from matplotlib.transforms import Transform

# The guides differ in more than colour, for print in grey.
_LINE_STYLES = {"boundary": "-", "reach": "-.", "profile": "--", "region": ":", "background": "--"}
_MM_PER_METRE = 1e3
# Half the length of the ticks at a ruler's ends, as a share of the width in sight.
_TICK_SHARE = 0.015
# In radians.
_NEARLY_LEVEL = 0.15


class _Colours(NamedTuple):
    """The colours of words and of the ground behind them, which resembles the colour map's zero."""

    ink: str
    ground: str


def draw_panel(axes: Axes, panel: Panel, sheet: Sheet) -> AxesImage:
    """Draw the panel without its title and caption, and return the image for a colour bar to describe."""
    image = _draw_image(axes, panel)
    if panel.axes:
        axes.set(xlabel=panel.axes.x, ylabel=panel.axes.y)
        return image

    view = panel.view or panel.extent
    if panel.cover:
        _draw_cover(axes, panel.cover, view)
    for outline in panel.outlines:
        _draw_outline(axes, outline)
    if panel.unseen_edges is not None:
        _draw_cased(axes, panel.unseen_edges, UNSEEN_EDGE_COLOUR)
    _draw_guides(axes, panel)
    if panel.elements is not None:
        _draw_elements(axes, panel.elements)
    if panel.ruler:
        _draw_ruler(axes, panel.ruler, view)
    if panel.scale.colours == "diverging":
        colours = _Colours(ink="black", ground="white")
    else:
        colours = _Colours(ink="white", ground="black")
    axes.set(xticks=[], yticks=[], xlim=(view.left, view.right), ylim=(view.bottom, view.top), facecolor=colours.ground)
    if panel.badge:
        _write(axes, 0.03, 0.97, panel.badge, colours, transform=axes.transAxes, alignment="top")
    if sheet.scale_bars:
        _draw_scale_bar(axes, view, colours)
    return image


def _draw_image(axes: Axes, panel: Panel) -> AxesImage:
    return axes.imshow(
        panel.image,
        colour_map(panel.scale.colours),
        aspect="auto" if panel.axes else "equal",
        vmin=panel.scale.low,
        vmax=panel.scale.high,
        origin="lower",
        extent=panel.extent,
    )


def _draw_cover(axes: Axes, cover: Cover, view: Extent) -> None:
    from matplotlib.patches import Rectangle

    covered = Rectangle((cover.x, view.bottom), view.right - cover.x, view.top - view.bottom, transform=axes.transData)
    _draw_image(axes, cover.panel).set_clip_path(covered)
    axes.axvline(cover.x, color=GUIDE_COLOURS["profile"], linewidth=1)


def _draw_guides(axes: Axes, panel: Panel) -> None:
    for name, points in panel.guides.items():
        width = 1.2 if name == "region" else 0.8
        if name == "background":
            axes.plot(*points.T, color="black", alpha=0.5, linewidth=1.4)
        axes.plot(*points.T, _LINE_STYLES[name], color=GUIDE_COLOURS[name], linewidth=width)


def _draw_elements(axes: Axes, strokes: Array) -> None:
    from matplotlib.collections import LineCollection

    for colour, width in ((ELEMENT_RIM, 3.2), (GUIDE_COLOURS["boundary"], 2.2)):
        axes.add_collection(LineCollection(list(strokes), colors=colour, linewidths=width, capstyle="butt", zorder=3))


def _draw_cased(axes: Axes, strokes: Array, colour: str) -> None:
    """Draw strokes [stroke, end, (x, y)] over wider dark ones, which sets them off from any colour map."""
    gaps = np.full((len(strokes), 1, 2), np.nan)
    points = np.concatenate([strokes, gaps], axis=1).reshape(-1, 2)
    axes.plot(*points.T, color="black", linewidth=1.5, solid_capstyle="round")
    axes.plot(*points.T, color=colour, linewidth=0.8, solid_capstyle="round")


def _draw_ruler(axes: Axes, ruler: Ruler, view: Extent) -> None:
    ends = np.array(ruler) * _MM_PER_METRE
    tick = _TICK_SHARE * (view.right - view.left) * np.array([-np.sin(ruler.angle), np.cos(ruler.angle)])
    _draw_cased(axes, np.array([ends, *([end - tick, end + tick] for end in ends)]), "white")
    x, y = ends.mean(0) + 2 * tick
    plate = {"facecolor": "black", "alpha": 0.7, "linewidth": 0, "pad": 1}
    axes.text(
        x,
        y,
        ruler.text,
        ha=_side_clear_of(ruler),
        va="bottom",
        color="white",
        fontsize="small",
        bbox=plate,
        clip_on=True,
    )


def _side_clear_of(ruler: Ruler) -> str:
    """Return the alignment with which words above the ruler's middle do not run into it."""
    if abs(ruler.angle) < _NEARLY_LEVEL:
        return "center"
    return "right" if ruler.angle > 0 else "left"


def _draw_outline(axes: Axes, outline: SpeedOutline) -> None:
    """A dark line under the dashes sets them off from any colour map."""
    axes.plot(*outline.points.T, color="black", alpha=0.5, linewidth=1.2)
    axes.plot(*outline.points.T, color=outline.colour, dashes=outline.dashes, linewidth=0.7)
    axes.annotate(
        outline.label,
        tuple(outline.foot),
        xytext=(0, -3 if outline.is_label_below else 3),
        textcoords="offset points",
        ha="center",
        va="top" if outline.is_label_below else "bottom",
        color=outline.colour,
        fontsize="x-small",
        bbox={"facecolor": "black", "alpha": 0.7, "linewidth": 0, "pad": 1},
    )


def _draw_scale_bar(axes: Axes, view: Extent, colours: _Colours) -> None:
    width = view.right - view.left
    length = round_length(width / 5)
    margin = 0.04 * width
    x = view.left + margin
    y = view.bottom + margin
    axes.plot([x, x + length], [y, y], color=colours.ink, linewidth=2, solid_capstyle="butt")
    _write(axes, x, y + margin / 2, f"{length:g} mm", colours, transform=axes.transData, alignment="bottom")


def _write(
    axes: Axes, x: float, y: float, text: str, colours: _Colours, *, transform: Transform, alignment: str
) -> None:
    """Write on the image, over a translucent box that keeps the words legible."""
    box = {"facecolor": colours.ground, "alpha": 0.6, "linewidth": 0, "pad": 1}
    axes.text(x, y, text, transform=transform, va=alignment, color=colours.ink, fontsize="small", bbox=box)
