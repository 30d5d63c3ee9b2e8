"""Going through the recordings of a folder."""

from pathlib import Path

from neumann_gui.files.access import readable_name
from neumann_gui.files.recordings.programs import natural_order


def files_like(path: Path) -> list[Path]:
    """The file and those beside it that have its suffix, with numbers in their order. For a folder, the folders."""

    def is_alike(other: Path) -> bool:
        if other.name.startswith("."):
            return False
        if path.is_dir():
            return other.is_dir()
        return not other.is_dir() and other.suffix.lower() == path.suffix.lower()

    try:
        alike = {other for other in path.parent.iterdir() if is_alike(other)}
    except OSError as error:
        raise ValueError(f"Cannot look into {path.parent}: {error.strerror}.") from None
    return sorted(alike | {path}, key=lambda other: natural_order(other.name.lower()))


def neighbour_of(path: Path, step: int) -> Path:
    """The file that comes `step` places later among `files_like`. Raises ValueError at either end."""
    files = files_like(path)
    index = files.index(path) + step
    if not 0 <= index < len(files):
        end = "last" if step > 0 else "first"
        raise ValueError(f"{readable_name(path)} is the {end} file of its kind in its folder.")
    return files[index]
