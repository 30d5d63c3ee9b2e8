"""Why Qt cannot start, in words that say what to do. This module must import without Qt."""

import importlib.util
import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

WITHOUT_DISPLAY = "To compute without a window, use: neumann-gui run --out results"

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_NEEDED_BY_ANY = ("lib/libQt6Gui.so.6", "lib/libQt6Widgets.so.6")
_NEEDED_BY_X11 = ("plugins/platforms/libqxcb.so",)
# Debian names a package after its library, except for these.
_IRREGULAR_PACKAGES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


def _display_variables() -> list[str]:
    """The environment variables that choose a display and are set, each as NAME=value."""
    return [f"{name}={os.environ[name]}" for name in _DISPLAY_VARIABLES if os.environ.get(name)]


def lacks_display() -> bool:
    return sys.platform.startswith("linux") and not _display_variables()


def no_display_advice() -> str:
    return (
        "There is no display to open the window on. Start it from a desktop, or connect with 'ssh -X'.\n"
        + WITHOUT_DISPLAY
    )


def missing_libraries(*, for_window: bool) -> list[str]:
    """The system libraries that Qt cannot load. Qt blames xcb-cursor whichever is missing, so this asks the loader."""
    package = importlib.util.find_spec("PySide6")
    if not sys.platform.startswith("linux") or package is None or package.origin is None:
        return []
    qt_files: list[str] = list(_NEEDED_BY_ANY)
    if for_window:
        qt_files.extend(_NEEDED_BY_X11)
    qt_folder = Path(package.origin).parent / "Qt"
    command = ["ldd", *(str(qt_folder / name) for name in qt_files)]
    try:
        listing = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    except OSError:
        return []
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def library_advice(libraries: Iterable[str]) -> str:
    names = list(libraries)
    packages = " ".join(dict.fromkeys(map(_debian_package, names)))
    provided = " ".join(f"'{name}()(64bit)'" for name in names)
    return (
        f"Qt needs system libraries that are missing: {', '.join(names)}\n"
        f"  Debian, Ubuntu:  sudo apt install {packages}\n"
        f"  Fedora:          sudo dnf install {provided}"
    )


def _debian_package(library: str) -> str:
    if library in _IRREGULAR_PACKAGES:
        return _IRREGULAR_PACKAGES[library]
    name, _, version = library.lower().partition(".so.")
    if name[-1].isdigit():
        return f"{name}-{version}"
    return name + version


def failure_advice(reported: str) -> str:
    """What to tell the user when Qt failed to load, or to open a window, with the `reported` message."""
    if missing := missing_libraries(for_window=True):
        return f"{library_advice(missing)}\n{WITHOUT_DISPLAY}"
    chosen = ", ".join(_display_variables())
    advice = f"Check that this display exists and is yours to use: {chosen}\n" if chosen else ""
    return f"The window cannot be opened. {advice}Qt reported: {reported}\n{WITHOUT_DISPLAY}"
