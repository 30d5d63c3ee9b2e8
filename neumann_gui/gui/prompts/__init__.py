"""How the window speaks to the user: floating messages, questions and file choosers."""

from ._messages import Activity, Messages, Offer
from ._questions import (
    ANYTHING,
    ARRAYS,
    PICTURES,
    PROJECTS,
    PYTHON_FILES,
    Kinds,
    Memory,
    ask,
    ask_for_text,
    file_to_open,
    file_to_save,
    files_to_open,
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
    "Memory",
    "Messages",
    "Offer",
    "ask",
    "ask_for_text",
    "file_to_open",
    "file_to_save",
    "files_to_open",
    "folder_to_open",
    "read_chosen_picture",
    "read_in_background",
]
