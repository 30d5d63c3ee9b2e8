"""One image of a figure, with what is drawn over it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._parts import EDGE_COLOURS, GUIDE_COLOURS, Panel, Sheet, colour_map, round_length

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# They differ in more than colour, for print in grey.
_LINE_STYLES = {"boundary": "-", "reach": "-.", "profile": "--", "region": ":"}


def draw_panel(axes: Axes, panel: Panel, sheet: Sheet) -> Any:
    """Returns the image, for a colour bar."""
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Rectangle

    image = _show(axes, panel)
    if panel.axes:
        axes.set(xlabel=panel.axes[0], ylabel=panel.axes[1])
        return image
    left, right, bottom, top = panel.view or panel.extent
    if panel.cover:
        other, x = panel.cover
        _show(axes, other).set_clip_path(Rectangle((x, bottom), right - x, top - bottom, transform=axes.transData))
        axes.axvline(x, color=GUIDE_COLOURS["profile"], linewidth=1)
    for name, points in panel.guides.items():
        axes.plot(*points.T, _LINE_STYLES[name], color=GUIDE_COLOURS[name], linewidth=1.2 if name == "region" else 0.8)
    for strokes, colour in zip(panel.edges or (), EDGE_COLOURS, strict=False):
        axes.add_collection(LineCollection(list(strokes), colors=colour, linewidths=0.4))
    ink, ground = ("black", "white") if panel.scale.colours == "diverging" else ("white", "black")
    axes.set(xticks=[], yticks=[], xlim=(left, right), ylim=(bottom, top), facecolor=ground)
    words: Any = {
        "color": ink,
        "fontsize": "small",
        "bbox": {"facecolor": ground, "alpha": 0.6, "linewidth": 0, "pad": 1},
    }
    if panel.badge:
        axes.text(0.03, 0.97, panel.badge, transform=axes.transAxes, va="top", **words)
    if sheet.scale_bars:
        length, margin = round_length((right - left) / 5), 0.04 * (right - left)
        x, y = left + margin, bottom + margin
        axes.plot([x, x + length], [y, y], color=ink, linewidth=2, solid_capstyle="butt")
        axes.text(x, y + margin / 2, f"{length:g} mm", va="bottom", **words)
    return image


def _show(axes: Axes, panel: Panel) -> Any:
    low, high, name = panel.scale
    aspect: Any = "auto" if panel.axes else "equal"
    return axes.imshow(
        panel.image, colour_map(name), aspect=aspect, vmin=low, vmax=high, origin="lower", extent=panel.extent
    )
