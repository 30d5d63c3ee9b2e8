"""Opening, saving and replacing the work in the window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QWidget

from ..core._checks import Array
from ..experiment._importing import open_recording
from ..experiment._opening import holds_own_work, picture_phantom, purpose_of
from ..experiment._presets import preset
from ..experiment._project import load_project, save_project
from ..experiment._settings import MIDDLE_LINE, Phantom, Settings
from ..experiment._truth import has_bright_background
from ..files import FileError
from ..files._traces import TraceFile
from . import _dialogs
from ._engine import Engine
from ._import_dialog import ImportDialog
from ._messages import Messages
from ._preferences import Preferences


class Work(QObject):
    """Files are read in the background, and the document changes only when one has been read whole."""

    def __init__(self, window: QWidget, engine: Engine, messages: Messages, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._engine, self._document = window, engine, engine.document
        self._messages, self._preferences = messages, preferences
        self._worker = engine.new_worker(on_failure=partial(messages.warn, "file"))
        self.import_dialog: ImportDialog | None = None

    def choose_and_open(self) -> None:
        if path := _dialogs.file_to_open(self._window, "Open", _dialogs.ANYTHING):
            self.open(path)

    def choose_phantom(self) -> None:
        if path := _dialogs.file_to_open(self._window, "Open a phantom", _dialogs.PICTURES):
            self.open_phantom(path)

    def choose_recording(self) -> None:
        if path := _dialogs.file_to_open(self._window, "Import a recording", _dialogs.ARRAYS):
            self.open_recording(path)

    def open(self, path: Path) -> None:
        self._worker.submit(lambda _: purpose_of(path), partial(self._open_as, path))

    def _open_as(self, path: Path, purpose: str) -> None:
        if purpose == "either":
            question = f"What does {path.name} hold?"
            answer = _dialogs.ask(self._window, "Open", question, ("A phantom image", "Recorded traces"))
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
                self._document.replace(settings, path, is_saved=True)
                self._opened(path)

        self._worker.submit(lambda _: load_project(path), use)

    def open_phantom(self, path: Path) -> None:
        def prepare(values: Array) -> None:
            self._worker.submit(lambda _: (picture_phantom(values, path.name), has_bright_background(values)), use)

        def use(found: tuple[Phantom, bool]) -> None:
            phantom, is_dark_on_light = found
            changes = {"setup.phantom": phantom, "display.profile": MIDDLE_LINE, "title": "", "note": ""}
            if not self._document.settings.setup.recording:
                self._document.edit(changes)
            elif self.may_discard():
                self._document.replace(Settings().changed(changes), is_saved=False)
            else:
                return
            self._opened(path)
            if is_dark_on_light:
                text = "This picture has a light background, which would send out sound as well."
                invert = partial(self._document.edit, {"setup.phantom.invert": True})
                self._messages.tell("invert", text, ("Invert", invert), briefly=False)

        _dialogs.read_picture(self._window, self._worker, path, prepare)

    def open_recording(self, path: Path) -> None:
        def review(found: tuple[TraceFile, Settings]) -> None:
            if not self._may_move_on():
                return
            self.close_dialog()
            self.import_dialog = dialog = ImportDialog(self._window, path, *found, self._engine.pipeline)
            dialog.finished.connect(partial(self._finish_import, path))
            dialog.open()

        _dialogs.read_in_background(self._window, self._worker, partial(open_recording, path), review)

    def _finish_import(self, path: Path, is_accepted: int) -> None:
        dialog, self.import_dialog = self.import_dialog, None
        assert dialog is not None
        if is_accepted:
            self._document.replace(dialog.document.settings, is_saved=False)
            self._opened(path)
        dialog.deleteLater()

    def close_dialog(self) -> None:
        if self.import_dialog:
            self.import_dialog.reject()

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
        path = _dialogs.file_to_save(self._window, "Save the project", stem, _dialogs.PROJECTS)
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
        if not self._document.is_modified:
            return True
        answer = _dialogs.ask(self._window, "Unsaved work", "Save the changes to this project?", ("&Save", "&Discard"))
        return answer == 1 or (answer == 0 and self.save())
