"""What the application remembers between launches."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_RECENT_FILES = 10


class Preferences(QSettings):
    """Kept in `folder`, by default the user's own for application data."""

    def __init__(self, folder: Path | None = None) -> None:
        standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
        self.folder = folder or Path(standard) / "neumann-gui"
        super().__init__(str(self.folder / "preferences.ini"), QSettings.Format.IniFormat)

    def texts(self, key: str) -> list[str]:
        value = self.value(key)
        return [value] if isinstance(value, str) else list(map(str, value)) if isinstance(value, list) else []

    def recent_files(self) -> list[Path]:
        return [Path(text) for text in self.texts("recent")]

    def remember_file(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent_files()])
        self.setValue("recent", [str(path) for path in paths][:_RECENT_FILES])
