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

__all__ = [
    "PYTHON_FILE",
    "MissingMethod",
    "OwnCode",
    "data_choices",
    "file_method",
    "file_name",
    "image_tile",
    "method_of",
    "offered_options",
    "python_file_tile",
    "python_files_of",
    "with_options",
]
