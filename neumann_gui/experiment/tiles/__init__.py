"""The method behind a tile: one from the core's registry, a Python file, an image made elsewhere, or a missing one."""

from ._imported_image import image_tile
from ._methods import (
    PYTHON_FILE,
    MissingMethod,
    data_choices,
    file_method,
    file_name,
    method_of,
    offered_options,
    python_file_tile,
    python_files_of,
    with_options,
)
from ._own_code import OwnCode
from ._simplifications import (
    LOSS_LEFT_IN,
    RESPONSE_LEFT_IN,
    SIMPLIFICATIONS,
    WATER_ALONE,
    Simplification,
    offered_simplifications,
)
from ._speed_map import SpeedMapImage, is_speed_map

__all__ = [
    "LOSS_LEFT_IN",
    "PYTHON_FILE",
    "RESPONSE_LEFT_IN",
    "SIMPLIFICATIONS",
    "WATER_ALONE",
    "MissingMethod",
    "OwnCode",
    "Simplification",
    "SpeedMapImage",
    "data_choices",
    "file_method",
    "file_name",
    "image_tile",
    "is_speed_map",
    "method_of",
    "offered_options",
    "offered_simplifications",
    "python_file_tile",
    "python_files_of",
    "with_options",
]
