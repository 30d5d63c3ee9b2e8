"""What a figure draws over an image, as data for the HTML file.

It is read back from Matplotlib, so that a guide is described once, for figures and the page alike.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.report.drawing import Panel, Sheet, draw_panel, own_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection
    from matplotlib.lines import Line2D

# In line widths, by Matplotlib's names.
_DASHES = {"--": (4, 2), "-.": (6, 2, 1, 2), ":": (1, 2)}


class Strokes(NamedTuple):
    # Each as [point, (x, y)] in mm. A point that is NaN leaves a gap.
    lines: list[Array]
    colour: str
    # In points.
    width: float
    dashes: tuple[float, ...] = ()
    # Whether there is a dot at each point, with `width` as its diameter, and no line.
    is_dotted: bool = False


class Label(NamedTuple):
    text: str
    x: float
    y: float


class Overlay(NamedTuple):
    strokes: list[Strokes]
    labels: list[Label]


class OverlayReader:
    """Draws panels on one pair of axes, since making new ones takes longer than all the rest."""

    def __init__(self) -> None:
        from matplotlib.figure import Figure

        with own_style({}):
            self._axes: Axes = Figure().add_subplot()

    def overlay_of(self, panel: Panel) -> Overlay:
        """Return the guides of a panel. The page draws the badge, the wipe's divider and the scale bar itself."""
        axes = self._axes
        bare_panel = replace(panel, image=np.zeros((1, 1)), badge="", cover=None)
        with own_style({"text.parse_math": False}):
            draw_panel(axes, bare_panel, Sheet(scale_bars=False))
            strokes = [_strokes_of_line(line) for line in axes.lines]
            strokes += [_strokes_of_collection(collection) for collection in axes.collections]
            labels = [Label(text.get_text(), *text.get_position()) for text in axes.texts]
            for artist in [*axes.images, *axes.lines, *axes.collections, *axes.texts, *axes.patches]:
                artist.remove()
        return Overlay(strokes, labels)


def _strokes_of_line(line: Line2D) -> Strokes:
    points = np.asarray(line.get_xydata())
    colour = _hex(line.get_color(), line.get_alpha())
    style = str(line.get_linestyle())
    if style == "None":
        return Strokes([points], colour, line.get_markersize(), is_dotted=True)
    return Strokes([points], colour, line.get_linewidth(), _DASHES.get(style, ()))


def _strokes_of_collection(collection: Collection) -> Strokes:
    lines = [np.asarray(path.vertices) for path in collection.get_paths()]
    width = float(np.ravel(collection.get_linewidth())[0])
    _offset, dashes = np.array(collection.get_linestyle(), dtype=object)[0]
    in_widths = tuple(length / width for length in dashes or ())
    return Strokes(lines, _hex(collection.get_edgecolor()[0]), width, in_widths)


def _hex(colour: Any, alpha: float | None = None) -> str:
    from matplotlib.colors import to_hex, to_rgba

    return to_hex(to_rgba(colour, alpha), keep_alpha=True)
