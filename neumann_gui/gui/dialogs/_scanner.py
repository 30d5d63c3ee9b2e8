"""The part of the import dialog that takes the settings of an earlier scan, and keeps them by name."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from neumann_gui.experiment.projects import load_project
from neumann_gui.experiment.recordings import Scanners, first_settings, read_like
from neumann_gui.experiment.settings import Settings
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.gui.panels import Group, labelled
from neumann_gui.gui.prompts import PROJECTS, ask, file_to_open, read_in_background
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import STRETCH, Choice, holder, row, tool

_FROM_PROJECT = ("project",)


class ScannerSection(Group):
    # With the file as that scanner reads it, its settings, and whether a scanner gave them.
    applied = Signal(object, object, bool)

    def __init__(self, live: LiveResults, scanners: Scanners, path: Path, name: str | None) -> None:
        super().__init__(live.document)
        self._scanners, self._path, self._jobs = scanners, path, live.new_thread()
        self._name: object = name
        self.choice = Choice({}, "Take the geometry, the timing and the filters of an earlier scan.")
        self.choice.chosen.connect(self._choose)
        self._forget_button = tool("Forget", "Remove this scanner from the list.", self._forget)
        self.add(labelled("Scanner", self.choice))
        self.add(
            holder(row(STRETCH, self._forget_button, tool("Keep as…", "Keep these settings under a name.", self._keep)))
        )
        self.setLayout(self.rows)
        self._list()

    def _list(self) -> None:
        names: dict[object, str] = {name: name or "As last time" for name in self._scanners.names()}
        self.choice.set_names({None: "As the file says", **names, _FROM_PROJECT: "From a project…"})
        self.choice.select(self._name)
        self._forget_button.setVisible(self._name in names)

    def _choose(self, name: str | tuple[str] | None) -> None:
        self._list()  # The choice shows once it has worked.
        project = file_to_open(self, "Take the scanner of a project", PROJECTS) if name == _FROM_PROJECT else None
        if name == _FROM_PROJECT and project is None:
            return

        def read(decimal: str | None) -> tuple[TraceFile, Settings]:
            if name is None:
                file = open_traces(self._path, Reading(decimal=decimal))
                return file, first_settings(file)
            return read_like(self._path, load_project(project) if project else self._scanners.load(str(name)))

        def use(found: tuple[TraceFile, Settings]) -> None:
            self._name = name
            self._list()
            self.applied.emit(*found, name is not None)

        read_in_background(self, self._jobs, read, use)

    def _keep(self) -> None:
        if name := keep_scanner_as(self, self._scanners, self.document):
            self._name = name
            self._list()

    def _forget(self) -> None:
        self._scanners.forget(str(self._name))
        self._choose(None)


def keep_scanner_as(parent: QWidget, scanners: Scanners, document: Document) -> str:
    """Asks for a name. Returns it if the scanner was kept."""
    name, is_accepted = QInputDialog.getText(parent, "Keep the scanner", "Its name:")
    if not is_accepted or not (name := name.strip()):
        return ""
    if name in scanners.names() and ask(parent, "Keep the scanner", f"Replace “{name}”?", ("Replace",)) is None:
        return ""
    try:
        scanners.keep(name, document.settings)
    except ValueError as error:
        document.refused.emit(str(error))
        return ""
    return name
