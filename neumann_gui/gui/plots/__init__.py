"""Images and curves on the screen, and what is drawn over them."""

from ._canvas import GRAB_PIXELS, STALE, Canvas, Drag, Overlay, distance_to_path, paint_handles, tag, veil
from ._colour_bar import ColourBar
from ._detector_plots import GainPlot, PolarPlot, PulsePlot
from ._guides import DetectorMarks, Outline, UnseenEdges
from ._legend import legend_html, stacked_legend_html
from ._measuring import Background, Guide, ProfileLine, Region, RulerLine
from ._outlines import SpeedOutlines, paint_outlines
from ._plot import Plot, add_curve, add_marker
from ._trace_plots import SignalPlot, TraceImage
from ._zoom import keep_zoom, show_zoom

__all__ = [
    "GRAB_PIXELS",
    "STALE",
    "Background",
    "Canvas",
    "ColourBar",
    "DetectorMarks",
    "Drag",
    "GainPlot",
    "Guide",
    "Outline",
    "Overlay",
    "Plot",
    "PolarPlot",
    "ProfileLine",
    "PulsePlot",
    "Region",
    "RulerLine",
    "SignalPlot",
    "SpeedOutlines",
    "TraceImage",
    "UnseenEdges",
    "add_curve",
    "add_marker",
    "distance_to_path",
    "keep_zoom",
    "legend_html",
    "paint_handles",
    "paint_outlines",
    "show_zoom",
    "stacked_legend_html",
    "tag",
    "veil",
]
