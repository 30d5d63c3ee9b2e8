"""The whole state of an experiment as one immutable value, and how users read each part of it."""

from ._model import Options, Stored, explain
from ._quantities import SETUP, described, quantity
from ._settings import (
    MAX_TILES,
    MIDDLE_LINE,
    Blob,
    Boundary,
    Display,
    Noise,
    Phantom,
    Processing,
    Recording,
    Settings,
    Setup,
    Stroke,
    Tile,
    View,
)
from ._shapes import OWN_CURVE, SHAPES, shape_title

__all__ = [
    "MAX_TILES",
    "MIDDLE_LINE",
    "OWN_CURVE",
    "SETUP",
    "SHAPES",
    "Blob",
    "Boundary",
    "Display",
    "Noise",
    "Options",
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
    "quantity",
    "shape_title",
]
