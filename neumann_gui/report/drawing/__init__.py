"""Figures and animation frames on paper-white, drawn by Matplotlib and Pillow."""

from ._figures import (
    DIVERGING,
    Chart,
    Curve,
    Panel,
    Scale,
    colour_of_curve,
    render_equation,
    render_figure,
    round_length,
    round_ticks,
    write_figure,
)
from ._frames import render_frame

__all__ = [
    "DIVERGING",
    "Chart",
    "Curve",
    "Panel",
    "Scale",
    "colour_of_curve",
    "render_equation",
    "render_figure",
    "render_frame",
    "round_length",
    "round_ticks",
    "write_figure",
]
