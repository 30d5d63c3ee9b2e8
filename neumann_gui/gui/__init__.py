"""The Qt application. Private: start it with the `neumann-gui` command."""

from ._diagnosis import lacks_display, library_advice, missing_libraries
from ._launch import launch, open_window, start_application

__all__ = ["lacks_display", "launch", "library_advice", "missing_libraries", "open_window", "start_application"]
