"""Opening, saving and replacing the work in the window."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QInputDialog, QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.projects import (
    Project,
    holds_own_work,
    load_with_slides,
    picture_phantom,
    preset,
    preset_words,
    purpose_of,
    save_project,
)
from neumann_gui.experiment.recordings import LAST_SCANNER, Scanners, first_settings
from neumann_gui.experiment.settings import MIDDLE_LINE, Phantom, Settings, paths
from neumann_gui.experiment.slides import Slide, Viewpoint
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
    Offer,
    ask,
    file_to_open,
    file_to_save,
    files_to_open,
    folder_to_open,
    read_chosen_picture,
    read_in_background,
)
from neumann_gui.gui.slides import SlideEditor
from neumann_gui.gui.state import LiveResults, Preferences, describe
from neumann_gui.gui.widgets import confirm_typing

_PREVIEW_LINES = 40


class _PicturePhantom(NamedTuple):
    phantom: Phantom
    is_dark_on_light: bool


class _OpenedRecording(NamedTuple):
    """A file of traces, the settings to begin its import with, and the scanner that gave them, if one did."""

    file: TraceFile
    settings: Settings
    scanner: str | None


class _Contents(NamedTuple):
    """What can be seen of a file that could not be imported: a table's first lines, or the names of its matrices."""

    lines: list[str]
    matrix_names: list[str]


class ProjectActions(QObject):
    """Files are read in the background, and the document changes only when one has been read whole."""

    slides_taken = Signal()

    def __init__(self, window: QWidget, live: LiveResults, messages: Messages, preferences: Preferences) -> None:
        super().__init__(window)
        self._window = window
        self._live = live
        self._document = live.document
        self._messages = messages
        self._preferences = preferences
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
        """Open a project, a phantom or a recording, whichever the file holds."""
        self._jobs.submit(lambda _: purpose_of(path), partial(self._open_as, path))

    def _open_as(self, path: Path, purpose: str) -> None:
        if purpose == "either":
            question = f"What does {path.name} hold?"
            answer = ask(self._window, "Open", question, ("A phantom image", "Recorded traces"))
            if answer is None:
                return
            purpose = "phantom" if answer == 0 else "recording"
        if purpose == "project":
            self._open_project(path)
        elif purpose == "phantom":
            self.open_phantom(path)
        else:
            self.open_recording(path)

    def _opened(self, path: Path) -> None:
        self._preferences.remember_file(path)
        self._messages.dismiss("file", "invert")

    def _open_project(self, path: Path) -> None:
        def use(project: Project) -> None:
            if self.may_discard():
                self._live.open_project(project, path)
                self._opened(path)

        self._jobs.submit(lambda _: load_with_slides(path), use)

    def take_slides(self) -> None:
        """Add the slides of other projects. One that has none gives its view."""
        chosen = files_to_open(self._window, "Take slides from projects", PROJECTS)

        def use(slides: list[Slide]) -> None:
            if SlideEditor(self._document).append(slides):
                self._messages.tell("file", "Added 1 slide." if len(slides) == 1 else f"Added {len(slides)} slides.")
                self.slides_taken.emit()

        if chosen:
            self._jobs.submit(lambda _: _slides_of(chosen), use)

    def open_phantom(self, path: Path) -> None:
        def prepare(values: Array) -> _PicturePhantom:
            return _PicturePhantom(picture_phantom(values, readable_name(path)), has_bright_background(values))

        def prepare_and_use(values: Array) -> None:
            self._jobs.submit(lambda _: prepare(values), partial(self._use_phantom, path))

        read_chosen_picture(self._window, self._jobs, path, prepare_and_use)

    def _use_phantom(self, path: Path, picture: _PicturePhantom) -> None:
        changes = (paths.PHANTOM.to(picture.phantom), paths.PROFILE.to(MIDDLE_LINE))
        settings = self._document.settings
        if not settings.setup.recording:
            self._document.edit(*changes, *preset_words(settings))
        elif self._may_move_on():
            self._document.start_from(Settings().changed(*changes), is_saved=False)
        else:
            return
        self._opened(path)
        if picture.is_dark_on_light:
            text = "This picture has a light background, which would send out sound as well."
            invert = Offer("Invert", partial(self._document.edit, paths.PHANTOM_INVERT.to(True)))
            self._messages.tell("invert", text, invert, briefly=False)

    def open_recording(self, path: Path, stated: Reading | None = None) -> None:
        """Read traces and show them in the import dialog. `stated` is what the user has said of how to read them."""
        reading = stated or Reading()
        present_settings = self._document.settings

        def read(decimal: str | None) -> _OpenedRecording:
            self._keep_last_scanner(present_settings)
            if stated is None:
                alike = self.scanners.like_the_last(path)
                if alike:
                    file, settings = alike
                    return _OpenedRecording(file, settings, LAST_SCANNER)
            file = open_traces(path, replace(reading, decimal=decimal))
            return _OpenedRecording(file, first_settings(file), scanner=None)

        def fail(error: Exception) -> None:
            offer_help = partial(self._offer_other_readings, path, reading, describe(error))
            self._jobs.submit(lambda _: _contents_of(path), offer_help)

        read_in_background(self._window, self._jobs, read, partial(self._begin_import, path), fail)

    def _begin_import(self, path: Path, opened: _OpenedRecording) -> None:
        self._messages.dismiss("file")
        if not self._may_move_on():
            return
        self.close_dialog()
        self.import_dialog = ImportDialog(
            self._window, opened.file, opened.settings, self._live.pipeline, self.scanners, opened.scanner
        )
        self.import_dialog.finished.connect(partial(self._finish_import, path))
        self.import_dialog.open()

    def _offer_other_readings(self, path: Path, reading: Reading, problem: str, contents: _Contents) -> None:
        def state_layout() -> None:
            dialog = TableDialog(self._window, problem, contents.lines, reading.table)
            if dialog.exec():
                self.open_recording(path, replace(reading, table=dialog.fields.stated()))
            dialog.deleteLater()

        def choose_array() -> None:
            name, is_accepted = QInputDialog.getItem(
                self._window, "Choose an array", "The traces are in:", contents.matrix_names, editable=False
            )
            if is_accepted:
                self.open_recording(path, replace(reading, name=name))

        offers = []
        if contents.lines:
            offers.append(Offer("State its layout…", state_layout))
        if contents.matrix_names:
            offers.append(Offer("Choose an array…", choose_array))
        self._messages.warn("file", problem, *offers)

    def _finish_import(self, path: Path, is_accepted: int) -> None:
        dialog = self.import_dialog
        self.import_dialog = None
        assert dialog is not None
        if is_accepted:
            self._document.start_from(dialog.settings, is_saved=False)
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

    def close_recording(self) -> None:
        if self._may_move_on():
            self._document.start_from(Settings(), is_saved=True)

    def load_preset(self, name: str) -> None:
        if self._may_move_on():
            self._document.start_from(preset(name), is_saved=True)

    def _may_move_on(self) -> bool:
        """Like `may_discard`, but asks only about a saved project or own data. For moved sliders, Undo is enough."""
        if self._document.deck.slides:  # The project stays open.
            return True
        is_worth_asking = self._document.path is not None or holds_own_work(self._document.settings)
        if is_worth_asking:
            return self.may_discard()
        return True

    def save(self) -> bool:
        """Save the project. Returns False if that failed, or the user cancelled."""
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        stem = self._document.path.stem if self._document.path else "project"
        path = file_to_save(self._window, "Save the project", stem, PROJECTS)
        if path is None:
            return False
        return self._save_to(path)

    def _save_to(self, path: Path) -> bool:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            save_project(path, self._document.settings, self._document.deck.slides)
        except FileError as error:
            self._messages.warn("file", f"{error} Your work is still open.", Offer("Save elsewhere…", self.save_as))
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
        answers = ("&Save", "&Discard")
        index = ask(self._window, "Unsaved work", "Save the changes to this project?", answers)
        if index is None:
            return False
        if answers[index] == "&Save":
            return self.save()
        return True


def _slides_of(projects: list[Path]) -> list[Slide]:
    slides: list[Slide] = []
    for path in projects:
        project = load_with_slides(path)
        settings = project.settings
        slides += project.slides or [Slide(settings=settings, view=Viewpoint(tab=settings.display.figure))]
    return slides


def _contents_of(path: Path) -> _Contents:
    with suppress(ValueError, OSError):
        if is_table(path):
            return _Contents(lines=_first_table_lines(path), matrix_names=[])
        return _Contents(lines=[], matrix_names=_matrix_names(path))
    return _Contents(lines=[], matrix_names=[])


def _first_table_lines(path: Path) -> list[str]:
    """The first lines of a table, or of the first numbered table in a folder."""
    tables = sorted(path.glob("*[0-9]*.*")) if path.is_dir() else [path]
    if tables and is_table(tables[0]):
        return first_lines(tables[0], _PREVIEW_LINES)
    return []


def _matrix_names(path: Path) -> list[str]:
    names = []
    for array in list_arrays(path):
        long_axes = [length for length in array.shape if length > 1]
        if array.name and len(long_axes) >= 2:
            names.append(array.name)
    return names
