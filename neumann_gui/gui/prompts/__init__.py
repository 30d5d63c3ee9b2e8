"""How the window speaks to the user: floating messages, questions and file choosers."""

from ._messages import Activity, Messages
from ._questions import (
    ANYTHING,
    ARRAYS,
    PICTURES,
    PROJECTS,
    PYTHON_FILES,
    Kinds,
    ask,
    file_to_open,
    file_to_save,
    folder_to_open,
    read_chosen_picture,
    read_in_background,
)

__all__ = [
    "ANYTHING",
    "ARRAYS",
    "PICTURES",
    "PROJECTS",
    "PYTHON_FILES",
    "Activity",
    "Kinds",
    "Messages",
    "ask",
    "file_to_open",
    "file_to_save",
    "folder_to_open",
    "read_chosen_picture",
    "read_in_background",
]
