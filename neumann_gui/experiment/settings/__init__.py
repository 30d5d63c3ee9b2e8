"""The whole state of an experiment as one immutable value, and how users read each part of it."""

from ._model import Stored, explain
from ._quantities import SETUP, Option, Quantity, described, quantity
from ._settings import (
    KINDS,
    MAX_TILES,
    MIDDLE_LINE,
    Blob,
    Boundary,
    Display,
    Kind,
    Noise,
    Phantom,
    Recording,
    Settings,
    Setup,
    Stroke,
    Tile,
)
from ._shapes import OWN_CURVE, SHAPES, shape_title

__all__ = [
    "KINDS",
    "MAX_TILES",
    "MIDDLE_LINE",
    "OWN_CURVE",
    "SETUP",
    "SHAPES",
    "Blob",
    "Boundary",
    "Display",
    "Kind",
    "Noise",
    "Option",
    "Phantom",
    "Quantity",
    "Recording",
    "Settings",
    "Setup",
    "Stored",
    "Stroke",
    "Tile",
    "described",
    "explain",
    "quantity",
    "shape_title",
]
