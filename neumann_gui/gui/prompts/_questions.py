"""The questions that the window asks."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from neumann_gui import files
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.experiment.projects import SUFFIX
from neumann_gui.files.access import AmbiguousDecimal
from neumann_gui.files.formats import ARRAY_SUFFIXES, PICTURE_SUFFIXES
from neumann_gui.files.pictures import Choice, picture_choices
from neumann_gui.gui.state import JobThread, describe
from neumann_gui.gui.widgets import tooltip

Product = TypeVar("Product")
Kinds = Mapping[str, Sequence[str]]

PICTURES: Kinds = {"Pictures and arrays": (*PICTURE_SUFFIXES, *ARRAY_SUFFIXES)}
ARRAYS: Kinds = {"Arrays and tables": ARRAY_SUFFIXES}
PYTHON_FILES: Kinds = {"Python files": (".py",)}
PROJECTS: Kinds = {"Projects": (SUFFIX,)}
ANYTHING: Kinds = {
    "Projects, pictures and recordings": (SUFFIX, *PICTURE_SUFFIXES, *ARRAY_SUFFIXES),
    **PROJECTS,
}


class Memory:
    """Each dialog opens in the folder and with the format that it last had, or else where the last one ended."""

    preferences: QSettings | None = None

    @classmethod
    def recall(cls, title: str, what: str) -> str:
        saved = cls.preferences
        return str(saved.value(f"dialogs/{title}/{what}") or saved.value(f"dialogs/{what}") or "") if saved else ""

    @classmethod
    def keep(cls, title: str, path: Path) -> None:
        if saved := cls.preferences:
            for key, value in (
                (f"{title}/folder", path.parent),
                ("folder", path.parent),
                (f"{title}/suffix", path.suffix),
            ):
                saved.setValue(f"dialogs/{key}", str(value))


def _filters(kinds: Kinds) -> list[str]:
    return [f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})" for name, suffixes in kinds.items()]


def _chosen(dialog: QFileDialog) -> Path | None:
    is_accepted = dialog.exec()
    dialog.deleteLater()
    if not is_accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    Memory.keep(dialog.windowTitle(), path)
    return path


def file_to_open(parent: QWidget, title: str, kinds: Kinds) -> Path | None:
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.setNameFilters([*_filters(kinds), "All files (*)"])
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    return _chosen(dialog)


def files_to_open(parent: QWidget, title: str, kinds: Kinds) -> list[Path]:
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.setNameFilters([*_filters(kinds), "All files (*)"])
    return list(map(Path, dialog.selectedFiles())) if _chosen(dialog) else []


def folder_to_open(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, stem: str, kinds: Kinds) -> Path | None:
    """A name that ends in none of the kinds' suffixes gets that of the selected kind."""
    suffixes = dict(zip(_filters(kinds), kinds.values(), strict=True))
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    last = next(
        (name for name in suffixes if Memory.recall(title, "suffix").lower() in suffixes[name]), next(iter(suffixes))
    )
    dialog.selectNameFilter(last)
    dialog.setDefaultSuffix(suffixes[last][0])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen][0]))
    dialog.selectFile(f"{stem}.{dialog.defaultSuffix()}")
    path = _chosen(dialog)
    if path is None or any(path.suffix.lower() in known for known in kinds.values()):
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")
    if path.exists() and ask(parent, title, f"{path.name} exists. Replace it?", ("Replace",)) is None:
        return None
    return path


def ask(parent: QWidget, title: str, question: str, answers: Sequence[str]) -> int | None:
    """The index of the answer, or None for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Question, title, question, QMessageBox.StandardButton.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((index for index, button in enumerate(buttons) if button is box.clickedButton()), None)


def read_in_background(
    parent: QWidget,
    jobs: JobThread,
    read: Callable[[str | None], Product],
    done: Callable[[Product], object],
    otherwise: Callable[[Exception], object] | None = None,
) -> None:
    """Call `read(decimal)` on the worker, and ask for the decimal mark if a table leaves it open."""

    report = otherwise or (lambda error: jobs.failed.emit(describe(error)))

    def failed(error: Exception) -> None:
        if not isinstance(error, AmbiguousDecimal):
            report(error)
            return
        answer = ask(parent, "Decimal mark", str(error), ("Decimal point (1.5)", "Decimal comma (1,5)"))
        if answer is not None:
            jobs.submit(lambda _: read(".,"[answer]), done, report)

    def first_try(progress: Progress) -> Product:
        progress.part(0, 1, "Reading").report(0)
        return read(None)

    jobs.submit(first_try, done, failed)


def read_chosen_picture(parent: QWidget, jobs: JobThread, path: Path, done: Callable[[Array], object]) -> None:
    """Read an image in the background, and ask which one if the file holds several."""

    def read(choice: Choice, decimal: str | None) -> Array:
        return files.read_picture(path, choice.name, page=choice.page, decimal=decimal)

    def choose(found: tuple[list[Choice], str | None]) -> None:
        choices, decimal = found
        labels = [f"{number}. {choice.label}" for number, choice in enumerate(choices, 1)]
        label, is_accepted = labels[0], True
        if len(choices) > 1:
            question = tooltip(f"{path.name} holds several images. Which one?")
            label, is_accepted = QInputDialog.getItem(parent, "Choose an image", question, labels, editable=False)
        if is_accepted:
            choice = choices[labels.index(label)]
            read_in_background(parent, jobs, lambda mark: read(choice, mark or decimal), done)

    read_in_background(parent, jobs, lambda decimal: (picture_choices(path, decimal=decimal), decimal), choose)
