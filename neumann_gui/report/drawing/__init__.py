"""Figures and animation frames on paper-white, drawn by Matplotlib and Pillow."""

from ._charts import draw_chart
from ._figures import figure_text, render_equation, render_figure, write_figure
from ._frames import render_frame
from ._layout import Box
from ._panel import draw_panel
from ._parts import (
    DIVERGING,
    ELEMENT_RIM,
    GUIDE_COLOURS,
    UNSEEN_EDGE_COLOUR,
    AxisLabels,
    Chart,
    Cover,
    Curve,
    Extent,
    Panel,
    Place,
    Ruler,
    Scale,
    Sheet,
    SpeedOutline,
    colour_map,
    colour_of_curve,
    round_length,
    round_ticks,
)
from ._style import characters_without_font, font_families, own_style

__all__ = [
    "DIVERGING",
    "ELEMENT_RIM",
    "GUIDE_COLOURS",
    "UNSEEN_EDGE_COLOUR",
    "AxisLabels",
    "Box",
    "Chart",
    "Cover",
    "Curve",
    "Extent",
    "Panel",
    "Place",
    "Ruler",
    "Scale",
    "Sheet",
    "SpeedOutline",
    "characters_without_font",
    "colour_map",
    "colour_of_curve",
    "draw_chart",
    "draw_panel",
    "figure_text",
    "font_families",
    "own_style",
    "render_equation",
    "render_figure",
    "render_frame",
    "round_length",
    "round_ticks",
    "write_figure",
]
