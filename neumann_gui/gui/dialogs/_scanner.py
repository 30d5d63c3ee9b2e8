"""The part of the import dialog that takes the settings of an earlier scan, and keeps them by name."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QWidget

from neumann_gui.experiment.projects import load_project
from neumann_gui.experiment.recordings import LAST_SCANNER, Scanners, first_settings, read_like
from neumann_gui.experiment.settings import Settings
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.files.recordings.facts import Facts, Number
from neumann_gui.gui.panels import Group, labelled
from neumann_gui.gui.prompts import PROJECTS, ask, file_to_open, read_in_background
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.widgets import STRETCH, Choice, holder, row, tool

# The entry of the list that opens a project. It is no text, so that no scanner can have it as its name.
_FROM_PROJECT = ("project",)


class ScannerChoice(NamedTuple):
    """An entry of the list, with the settings that it gave."""

    entry: str | tuple[str] | None
    settings: Settings
    project: Path | None = None

    @property
    def title(self) -> str:
        """Tells this choice from all others. It is empty for the file's own settings."""
        if self.project is not None:
            return f"Project {self.project}"
        if self.entry is not None:
            return f"Scanner {self.entry}"
        return ""


def _is_stated(number: Number) -> bool:
    return number.value is not None and not number.is_guess


def _title_without_scanner(facts: Facts) -> str:
    """The name of the entry that takes no scanner, which tells what the file states in its place."""
    has_list = any(places is not None for places in (facts.positions, facts.detectors, facts.angles))
    has_geometry = has_list or _is_stated(facts.radius) or _is_stated(facts.pitch)
    has_timing = _is_stated(facts.sampling_rate)
    if has_geometry and has_timing:
        return "As the file says"
    if has_geometry:
        return "File gives geometry only"
    if has_timing:
        return "File gives timing only"
    return "Not in the file"


class ScannerSection(Group):
    """Lists the scanners that are kept, by name. The entry None stands for the file's own settings."""

    # It carries the file as that scanner reads it, and the `ScannerChoice`.
    applied = Signal(object, object)

    def __init__(self, live: LiveResults, scanners: Scanners, file: TraceFile, name: str | None) -> None:
        super().__init__(live.document)
        self._scanners = scanners
        self._path = file.path
        self._facts = file.facts
        self._jobs = live.new_thread()
        self._chosen: object = name
        self.choice = Choice({}, "Take the geometry, the timing and the filters of an earlier scan.")
        self.choice.chosen.connect(self._choose)
        self._forget_button = tool("Forget", "Remove this scanner from the list.", self._forget)
        keep_button = tool("Keep as…", "Keep these settings under a name.", self._keep)
        self.add(labelled("Scanner", self.choice))
        self.add(holder(row(STRETCH, self._forget_button, keep_button)))
        self.setLayout(self.rows)
        self._show_list()

    @property
    def is_reading(self) -> bool:
        return self._jobs.is_busy

    def stop_reading(self) -> None:
        self._jobs.cancel()

    def show_entry(self, entry: object) -> None:
        self._chosen = entry
        self._show_list()

    def show_file(self, file: TraceFile) -> None:
        self._facts = file.facts
        self._show_list()

    def _show_list(self) -> None:
        titles: dict[object, str] = {}
        for name in self._scanners.names():
            titles[name] = "As last time" if name == LAST_SCANNER else name
        self._forget_button.setVisible(self._chosen in titles)
        if isinstance(self._chosen, str):  # Undo can lead back to a scanner that was forgotten.
            titles.setdefault(self._chosen, "A forgotten scanner")
        self.choice.set_names({None: _title_without_scanner(self._facts), **titles, _FROM_PROJECT: "From a project…"})
        self.choice.select(self._chosen)

    def _choose(self, entry: str | tuple[str] | None) -> None:
        self._show_list()  # The choice shows once it has worked.
        if isinstance(entry, str) and entry not in self._scanners.names():
            return
        project = None
        if entry == _FROM_PROJECT:
            project = file_to_open(self, "Take the scanner of a project", PROJECTS)
            if project is None:
                return

        def read(decimal: str | None) -> tuple[TraceFile, Settings]:
            if project is not None:
                return read_like(self._path, load_project(project))
            if isinstance(entry, str):
                return read_like(self._path, self._scanners.load(entry))
            file = open_traces(self._path, Reading(decimal=decimal))
            return file, first_settings(file)

        def use(file_and_settings: tuple[TraceFile, Settings]) -> None:
            file, settings = file_and_settings
            self.show_entry(entry)
            self.applied.emit(file, ScannerChoice(entry, settings, project))

        read_in_background(self, self._jobs, read, use)

    def _keep(self) -> None:
        if name := keep_scanner_as(self, self._scanners, self.document):
            self.show_entry(name)

    def _forget(self) -> None:
        self._scanners.forget(str(self._chosen))
        self._choose(None)


def keep_scanner_as(parent: QWidget, scanners: Scanners, document: Document) -> str:
    """Ask for a name, and keep the document's scanner under it. Returns the name, or "" if nothing was kept."""
    name, is_accepted = QInputDialog.getText(parent, "Keep the scanner", "Its name:")
    name = name.strip()
    if not is_accepted or not name:
        return ""
    if name in scanners.names() and ask(parent, "Keep the scanner", f"Replace “{name}”?", ("Replace",)) is None:
        return ""
    try:
        scanners.keep(name, document.settings)
    except ValueError as error:
        document.refused.emit(str(error))
        return ""
    return name
