"""The whole state of an experiment as one immutable value, and how users read each part of it."""

from ._boundary import Boundary, line_through
from ._model import Options, Stored, explain
from ._quantities import PAGE, SETUP, described, quantity
from ._recording import Origin, Recording
from ._settings import (
    MAX_TILES,
    MIDDLE_LINE,
    Blob,
    Display,
    Noise,
    Page,
    Phantom,
    Processing,
    Settings,
    Setup,
    Stroke,
    Tile,
    View,
)
from ._shapes import OWN_CURVE, OWN_POLYGON, POLYGONS, SHAPES, shape_title

__all__ = [
    "MAX_TILES",
    "MIDDLE_LINE",
    "OWN_CURVE",
    "OWN_POLYGON",
    "PAGE",
    "POLYGONS",
    "SETUP",
    "SHAPES",
    "Blob",
    "Boundary",
    "Display",
    "Noise",
    "Options",
    "Origin",
    "Page",
    "Phantom",
    "Processing",
    "Recording",
    "Settings",
    "Setup",
    "Stored",
    "Stroke",
    "Tile",
    "View",
    "described",
    "explain",
    "line_through",
    "quantity",
    "shape_title",
]
