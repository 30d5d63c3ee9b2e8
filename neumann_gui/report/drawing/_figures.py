"""Figures for papers: a table of images with titles, colour bars and a scale, on white."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from neumann_gui._shared.limits import require_memory
from neumann_gui.files.access import PathLike, Problem, atomic_write

from ._charts import draw_chart
from ._layout import CAPTION_SIZE, METRES_PER_INCH, TITLE_SIZE, Box, Layout
from ._panel import draw_panel
from ._parts import Chart, Panel, Sheet
from ._style import font_families, own_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

_SUFFIXES = (".png", ".pdf", ".svg")
_BYTES_PER_PIXEL = 12
_USUAL_CHART_INCHES = 5.2


def figure_text(panels: Sequence[Panel], chart: Chart | None) -> str:
    """Return all the text of a figure that can hold a user's names, run together."""
    texts = []
    if chart:
        texts += [curve.label for curve in chart.curves]
    for panel in panels:
        texts += [panel.title, *panel.caption]
    return "".join(texts)


def write_figure(path: PathLike, panels: Sequence[Panel], chart: Chart | None, settings: str, sheet: Sheet) -> None:
    """Write a figure in the format that the path's suffix names."""
    with atomic_write(path) as stream:
        suffix = Path(path).suffix.lower()
        if suffix not in _SUFFIXES:
            raise Problem("the name must end in .png, .pdf or .svg")
        stream.write(render_figure(panels, chart, suffix.removeprefix("."), settings, sheet))


def render_figure(panels: Sequence[Panel], chart: Chart | None, kind: str, settings: str, sheet: Sheet) -> bytes:
    """Return a file of the `kind` "png", "pdf" or "svg", with `settings` in its metadata.

    The chart goes under the panels, or fills the figure if there are none.
    """
    style = {
        "font.size": sheet.font_size,
        "font.family": font_families(figure_text(panels, chart)),
        # A dollar sign in a file's name starts no equation.
        "text.parse_math": False,
        # Text stays text, which can be edited.
        "pdf.fonttype": 42,
        "svg.fonttype": "none",
    }
    metadata_key = "Subject" if kind == "pdf" else "Description"
    stream = io.BytesIO()
    with own_style(style):
        figure = _panel_figure(panels, chart, sheet) if panels else _chart_figure(chart, sheet)
        pixels = math.prod(figure.get_size_inches()) * sheet.dpi**2
        require_memory(_BYTES_PER_PIXEL * pixels, "Reduce the figure's width or resolution.")
        figure.savefig(stream, format=kind, dpi=sheet.dpi, facecolor="white", metadata={metadata_key: settings})
    return stream.getvalue()


def render_equation(equation: str, colour: str, dpi: float) -> bytes:
    """Return a PNG of a TeX equation, on a transparent ground."""
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with own_style({"mathtext.fontset": "cm"}):
        figure = Figure()
        figure.text(0, 0, f"${equation}$".replace(r"\frac", r"\dfrac"), color=colour, size=13)
        figure.savefig(stream, format="png", dpi=dpi, transparent=True, bbox_inches="tight", pad_inches=0.04)
    return stream.getvalue()


def _chart_figure(chart: Chart | None, sheet: Sheet) -> Figure:
    from matplotlib.figure import Figure

    width = sheet.width / METRES_PER_INCH if sheet.width else _USUAL_CHART_INCHES
    height_for_text = sheet.font_size / 4  # These are 18 ems, in inches.
    figure = Figure((width, max(0.7 * width, height_for_text)), layout="constrained")
    axes = figure.add_subplot()
    axes.grid(alpha=0.3)
    if chart:
        draw_chart(axes, chart)
    return figure


def _panel_figure(panels: Sequence[Panel], chart: Chart | None, sheet: Sheet) -> Figure:
    from matplotlib.figure import Figure

    layout = Layout(panels, chart, sheet)
    figure = Figure((layout.width, layout.height))
    images_by_scale = {}
    for panel in panels:
        image = _add_panel(figure, layout, panel, sheet)
        images_by_scale[panel.scale] = image
        if panel in layout.panels_with_own_bar:
            _add_own_bar(figure, layout, panel, image)
    for scale in layout.shared_scales:
        figure.colorbar(images_by_scale[scale], cax=_add_axes(figure, layout.shared_bar_box(scale)))
    if chart:
        _add_chart(figure, layout, chart)
    return figure


def _add_axes(figure: Figure, box: Box) -> Axes:
    width, height = figure.get_size_inches()
    return figure.add_axes((box.left / width, 1 - box.bottom / height, box.width / width, box.height / height))


def _add_panel(figure: Figure, layout: Layout, panel: Panel, sheet: Sheet) -> AxesImage:
    box = layout.panel_box(panel)
    axes = _add_axes(figure, box)
    image = draw_panel(axes, panel, sheet)
    title = "\n".join(layout.titles[panel])
    axes.set_title(title, fontsize=TITLE_SIZE * sheet.font_size, fontweight="bold", pad=sheet.font_size / 2)
    caption = "\n".join(layout.captions[panel])
    x = (box.left + box.width / 2) / layout.width
    y = 1 - layout.caption_top(panel) / layout.height
    figure.text(x, y, caption, ha="center", va="top", fontsize=CAPTION_SIZE * sheet.font_size)
    return image


def _add_own_bar(figure: Figure, layout: Layout, panel: Panel, image: AxesImage) -> None:
    bar = _add_axes(figure, layout.own_bar_box(panel))
    if layout.has_axes:
        figure.colorbar(image, cax=bar)
        return
    figure.colorbar(image, cax=bar, orientation="horizontal", ticks=[])
    bar.text(0, -0.3, _bar_label(panel.scale.low), ha="left", va="top", transform=bar.transAxes, fontsize="small")
    bar.text(1, -0.3, _bar_label(panel.scale.high), ha="right", va="top", transform=bar.transAxes, fontsize="small")


def _bar_label(value: float) -> str:
    """Three digits, with thousands written out."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:g}"


def _add_chart(figure: Figure, layout: Layout, chart: Chart) -> None:
    box = layout.chart_box()
    axes = _add_axes(figure, box)
    below_axis_label = (0.5, -3.4 * layout.em / box.height)
    draw_chart(axes, chart, loc="upper center", bbox_to_anchor=below_axis_label, ncols=layout.legend_columns)
    axes.margins(x=0)
