"""The whole state of an experiment as one immutable value, and how users read each part of it."""

from . import paths
from ._boundary import Boundary
from ._elements import Elements, MeasuredResponse
from ._medium import MAX_REGIONS, Loss, Medium, MediumSource, SpeedRegion, StoredMap
from ._model import Model, Options, Stored, explain, with_fields
from ._recording import Origin, Recording, Square
from ._setting import Setting
from ._settings import (
    MAX_TILES,
    MIDDLE_LINE,
    Band,
    Blob,
    Change,
    Data,
    Display,
    HeldScale,
    Noise,
    Page,
    Phantom,
    PhantomSource,
    Processing,
    Settings,
    Setup,
    Stroke,
    Tile,
    View,
)
from ._shapes import OWN_CURVE, OWN_POLYGON, POLYGONS, SHAPES, shape_title

__all__ = [
    "MAX_REGIONS",
    "MAX_TILES",
    "MIDDLE_LINE",
    "OWN_CURVE",
    "OWN_POLYGON",
    "POLYGONS",
    "SHAPES",
    "Band",
    "Blob",
    "Boundary",
    "Change",
    "Data",
    "Display",
    "Elements",
    "HeldScale",
    "Loss",
    "MeasuredResponse",
    "Medium",
    "MediumSource",
    "Model",
    "Noise",
    "Options",
    "Origin",
    "Page",
    "Phantom",
    "PhantomSource",
    "Processing",
    "Recording",
    "Setting",
    "Settings",
    "Setup",
    "SpeedRegion",
    "Square",
    "Stored",
    "StoredMap",
    "Stroke",
    "Tile",
    "View",
    "explain",
    "paths",
    "shape_title",
    "with_fields",
]
