"""Where the shipped files are: inside the package once installed, and beside it in a checkout."""

from pathlib import Path


def resource(name: str) -> Path:
    package = Path(__file__).parents[1]
    installed = package / "resources" / name
    return installed if installed.exists() else package.parent / "resources" / name
