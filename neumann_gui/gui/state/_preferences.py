"""What the application remembers between launches."""

from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_RECENT_FILES = 10


class Preferences(QSettings):
    """An INI file in `folder`, which by default is the user's folder for application data."""

    def __init__(self, folder: Path | None = None) -> None:
        standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
        self.folder = folder or Path(standard) / "neumann-gui"
        super().__init__(str(self.folder / "preferences.ini"), QSettings.Format.IniFormat)

    def texts(self, key: str) -> list[str]:
        """The list that is stored under a key. Qt reads a list of one text back as that text alone."""
        value = self.value(key)
        if isinstance(value, str):
            return [value]
        if isinstance(value, list):
            return [str(item) for item in value]
        return []

    def recent_files(self) -> list[Path]:
        return [Path(text) for text in self.texts("recent")]

    def remember_file(self, path: Path) -> None:
        newest = path.absolute()
        older = [recent for recent in self.recent_files() if recent != newest]
        kept = [newest, *older][:_RECENT_FILES]
        self.setValue("recent", [str(recent) for recent in kept])
