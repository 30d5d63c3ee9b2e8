"""Opening, saving and replacing the work in the window."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.projects import (
    holds_own_work,
    load_project,
    picture_phantom,
    preset,
    purpose_of,
    save_project,
)
from neumann_gui.experiment.recordings import LAST_SCANNER, Scanners, first_settings
from neumann_gui.experiment.settings import MIDDLE_LINE, Phantom, Settings, paths
from neumann_gui.experiment.sources import has_bright_background
from neumann_gui.files.access import FileError, readable_name
from neumann_gui.files.formats import is_table, list_arrays
from neumann_gui.files.formats.tables import first_lines
from neumann_gui.files.recordings import Reading, TraceFile, open_traces
from neumann_gui.gui.dialogs import ImportDialog, TableDialog, keep_scanner_as
from neumann_gui.gui.prompts import (
    ANYTHING,
    ARRAYS,
    PICTURES,
    PROJECTS,
    Messages,
    ask,
    file_to_open,
    file_to_save,
    folder_to_open,
    read_chosen_picture,
    read_in_background,
)
from neumann_gui.gui.state import LiveResults, Preferences, describe
from neumann_gui.gui.widgets import confirm_typing


class ProjectActions(QObject):
    """Files are read in the background, and the document changes only when one has been read whole."""

    def __init__(self, window: QWidget, live: LiveResults, messages: Messages, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._live, self._document = window, live, live.document
        self._messages, self._preferences = messages, preferences
        self._jobs = live.new_thread(on_failure=partial(messages.warn, "file"))
        self.import_dialog: ImportDialog | None = None
        self.scanners = Scanners(preferences.folder / "scanners")

    def choose_and_open(self) -> None:
        if path := file_to_open(self._window, "Open", ANYTHING):
            self.open(path)

    def choose_phantom(self) -> None:
        if path := file_to_open(self._window, "Open a phantom", PICTURES):
            self.open_phantom(path)

    def choose_recording(self) -> None:
        if path := file_to_open(self._window, "Import a recording", ARRAYS):
            self.open_recording(path)

    def choose_folder(self) -> None:
        if path := folder_to_open(self._window, "Import a folder with one table for each detector"):
            self.open_recording(path)

    def open(self, path: Path) -> None:
        self._jobs.submit(lambda _: purpose_of(path), partial(self._open_as, path))

    def _open_as(self, path: Path, purpose: str) -> None:
        if purpose == "either":
            question = f"What does {path.name} hold?"
            answer = ask(self._window, "Open", question, ("A phantom image", "Recorded traces"))
            if answer is None:
                return
            purpose = ("phantom", "recording")[answer]
        {"project": self._open_project, "phantom": self.open_phantom, "recording": self.open_recording}[purpose](path)

    def _opened(self, path: Path) -> None:
        self._preferences.remember_file(path)
        self._messages.dismiss("file", "invert")

    def _open_project(self, path: Path) -> None:
        def use(settings: Settings) -> None:
            if self.may_discard():
                self._live.open_project(settings, path)
                self._opened(path)

        self._jobs.submit(lambda _: load_project(path), use)

    def open_phantom(self, path: Path) -> None:
        def prepare(values: Array) -> None:
            self._jobs.submit(
                lambda _: (picture_phantom(values, readable_name(path)), has_bright_background(values)), use
            )

        def use(found: tuple[Phantom, bool]) -> None:
            phantom, is_dark_on_light = found
            changes = (
                paths.PHANTOM.to(phantom),
                paths.PROFILE.to(MIDDLE_LINE),
                paths.TITLE.to(""),
                paths.NOTE.to(""),
                paths.HINT.to(""),
            )
            if not self._document.settings.setup.recording:
                self._document.edit(*changes)
            elif self.may_discard():
                self._document.replace(Settings().changed(*changes), is_saved=False)
            else:
                return
            self._opened(path)
            if is_dark_on_light:
                text = "This picture has a light background, which would send out sound as well."
                invert = partial(self._document.edit, paths.PHANTOM_INVERT.to(True))
                self._messages.tell("invert", text, ("Invert", invert), briefly=False)

        read_chosen_picture(self._window, self._jobs, path, prepare)

    def open_recording(self, path: Path, how: Reading | None = None) -> None:
        given = how or Reading()

        present = self._document.settings

        def read(decimal: str | None) -> tuple[TraceFile, Settings, str | None]:
            self._keep_last_scanner(present)
            if how is None and (alike := self.scanners.like_the_last(path)):
                return *alike, LAST_SCANNER
            file = open_traces(path, replace(given, decimal=decimal))
            return file, first_settings(file), None

        def review(found: tuple[TraceFile, Settings, str | None]) -> None:
            self._messages.dismiss("file")
            if not self._may_move_on():
                return
            self.close_dialog()
            self.import_dialog = dialog = ImportDialog(
                self._window, *found[:2], self._live.pipeline, self.scanners, found[2]
            )
            dialog.finished.connect(partial(self._finish_import, path))
            dialog.open()

        def fail(error: Exception) -> None:
            self._jobs.submit(lambda _: _ways_out(path), partial(self._offer_way_out, path, given, describe(error)))

        read_in_background(self._window, self._jobs, read, review, fail)

    def _offer_way_out(self, path: Path, how: Reading, problem: str, ways: tuple[list[str], list[str]]) -> None:
        lines, names = ways

        def state_layout() -> None:
            dialog = TableDialog(self._window, problem, lines, how.table)
            if dialog.exec():
                self.open_recording(path, replace(how, table=dialog.fields.stated()))
            dialog.deleteLater()

        def choose_array() -> None:
            name, is_accepted = QInputDialog.getItem(
                self._window, "Choose an array", "The traces are in:", names, editable=False
            )
            if is_accepted:
                self.open_recording(path, replace(how, name=name))

        offers = [("State its layout…", state_layout)] * bool(lines) + [("Choose an array…", choose_array)] * bool(
            names
        )
        self._messages.warn("file", problem, *offers)

    def _finish_import(self, path: Path, is_accepted: int) -> None:
        dialog, self.import_dialog = self.import_dialog, None
        assert dialog is not None
        if is_accepted:
            self._document.replace(dialog.settings, is_saved=False)
            self._keep_last_scanner(dialog.settings)
            self._opened(path)
        dialog.deleteLater()

    def close_dialog(self) -> None:
        if self.import_dialog:
            self.import_dialog.reject()

    def _keep_last_scanner(self, settings: Settings) -> None:
        if settings.setup.recording:
            with suppress(ValueError):  # It is only a convenience.
                self.scanners.keep(LAST_SCANNER, settings)

    def keep_scanner(self) -> None:
        if name := keep_scanner_as(self._window, self.scanners, self._document):
            self._messages.tell("file", f"“{name}” is offered whenever you import a recording.")

    def new(self) -> None:
        if self.may_discard():
            self._document.replace(Settings(), is_saved=True)

    def load_preset(self, name: str) -> None:
        if self._may_move_on():
            self._document.replace(preset(name), is_saved=True)

    def _may_move_on(self) -> bool:
        """Asks about real work only. After a few moves of the sliders, Undo is enough."""
        is_real = self._document.path or holds_own_work(self._document.settings)
        return not is_real or self.may_discard()

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        stem = self._document.path.stem if self._document.path else "project"
        path = file_to_save(self._window, "Save the project", stem, PROJECTS)
        return path is not None and self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            save_project(path, self._document.settings)
        except FileError as error:
            self._messages.warn("file", f"{error} Your work is still open.", ("Save elsewhere…", self.save_as))
            return False
        finally:
            QApplication.restoreOverrideCursor()
        self._document.mark_saved(path)
        self._preferences.remember_file(path)
        self._messages.tell("file", f"Saved {path.name}.")
        return True

    def may_discard(self) -> bool:
        """Ask about unsaved work. False if the user wants to stay, or saving failed."""
        confirm_typing()
        if not self._document.is_modified:
            return True
        answer = ask(self._window, "Unsaved work", "Save the changes to this project?", ("&Save", "&Discard"))
        return answer == 1 or (answer == 0 and self.save())


def _ways_out(path: Path) -> tuple[list[str], list[str]]:
    """For a file that could not be imported: its first lines if it is a table, and else its named matrices."""
    with suppress(ValueError, OSError):
        if is_table(path):
            tables = sorted(path.glob("*[0-9]*.*")) if path.is_dir() else [path]
            return first_lines(tables[0], 40) if tables and is_table(tables[0]) else [], []
        return [], [each.name for each in list_arrays(path) if each.name and sum(n > 1 for n in each.shape) > 1]
    return [], []
