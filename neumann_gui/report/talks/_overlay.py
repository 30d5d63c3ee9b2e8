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
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.collections import Collection
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
    from matplotlib.text import Text
    from numpy.typing import ArrayLike

# In line widths, by Matplotlib's names. It gives any other pattern the name "--".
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
    colour: str
    # Whether it hangs under its place. If not, it stands on it.
    is_below: bool
    # Which part of it is at its place: "left", "center" or "right".
    alignment: str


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
            strokes += [_strokes_of_patch(patch) for patch in axes.patches]
            labels = [_label(text) for text in axes.texts]
            for artist in [*axes.images, *axes.lines, *axes.collections, *axes.texts, *axes.patches]:
                artist.remove()
        return Overlay(strokes, labels)


def _strokes_of_line(line: Line2D) -> Strokes:
    points = _in_mm(line, line.get_xydata())
    colour = _hex(line.get_color(), line.get_alpha())
    style = str(line.get_linestyle())
    if style == "None":
        return Strokes([points], colour, line.get_markersize(), is_dotted=True)
    return Strokes([points], colour, line.get_linewidth(), _DASHES.get(style, ()))


def _strokes_of_collection(collection: Collection) -> Strokes:
    lines = [_in_mm(collection, path.vertices) for path in collection.get_paths()]
    width = float(np.ravel(collection.get_linewidth())[0])
    styles: Any = collection.get_linestyle()
    _offset, dashes = styles[0]
    in_widths = tuple(length / width for length in dashes or ())
    colours = [*collection.get_edgecolor(), *collection.get_facecolor(), "none"]
    return Strokes(lines, _hex(colours[0]), width, in_widths)


def _strokes_of_patch(patch: Patch) -> Strokes:
    outline = _in_mm(patch, patch.get_path().vertices)
    dashes = _DASHES.get(str(patch.get_linestyle()), ())
    return Strokes([outline], _hex(patch.get_edgecolor()), patch.get_linewidth(), dashes)


def _label(text: Text) -> Label:
    from matplotlib.text import Annotation

    # An annotation's own position is only an offset from the place that it describes.
    x, y = text.xy if isinstance(text, Annotation) else _in_mm(text, text.get_position())
    is_below = text.get_verticalalignment() == "top"
    return Label(text.get_text(), float(x), float(y), _hex(text.get_color()), is_below, text.get_horizontalalignment())


def _in_mm(artist: Artist, points: ArrayLike) -> Array:
    """Return the points of an artist, which may be relative to its axes, as places in the field."""
    assert artist.axes is not None
    return np.asarray((artist.get_transform() - artist.axes.transData).transform(points))


def _hex(colour: Any, alpha: float | None = None) -> str:
    from matplotlib.colors import to_hex, to_rgba

    return to_hex(to_rgba(colour, alpha), keep_alpha=True)
