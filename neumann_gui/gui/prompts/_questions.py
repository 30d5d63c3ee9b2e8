"""The questions that the window asks."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar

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
# The kinds of file that a chooser offers: the name of each, and its suffixes.
Kinds = Mapping[str, Sequence[str]]

PICTURES: Kinds = {"Pictures and arrays": (*PICTURE_SUFFIXES, *ARRAY_SUFFIXES)}
ARRAYS: Kinds = {"Arrays and tables": ARRAY_SUFFIXES}
PYTHON_FILES: Kinds = {"Python files": (".py",)}
PROJECTS: Kinds = {"Projects": (SUFFIX,)}
ANYTHING: Kinds = {
    "Projects, pictures and recordings": (SUFFIX, *PICTURE_SUFFIXES, *ARRAY_SUFFIXES),
    **PROJECTS,
}
# In widths of the letter x. Qt's own width would cut off the window's title.
_TEXT_WIDTH = 56
_DECIMAL_MARKS = {".": "Decimal point (1.5)", ",": "Decimal comma (1,5)"}


class Memory:
    """Each dialog opens in the folder and with the format that it last had, or else where the last one ended."""

    preferences: QSettings | None = None

    @classmethod
    def recall(cls, title: str, key: str) -> str:
        """The "folder" or the "suffix" for the dialog of this title. It is empty if none is known."""
        if cls.preferences is None:
            return ""
        of_this_dialog = cls.preferences.value(f"dialogs/{title}/{key}")
        of_any_dialog = cls.preferences.value(f"dialogs/{key}")
        return str(of_this_dialog or of_any_dialog or "")

    @classmethod
    def keep(cls, title: str, path: Path) -> None:
        if cls.preferences is None:
            return
        cls.preferences.setValue(f"dialogs/{title}/folder", str(path.parent))
        cls.preferences.setValue(f"dialogs/{title}/suffix", path.suffix)
        cls.preferences.setValue("dialogs/folder", str(path.parent))


def _filters(kinds: Kinds) -> list[str]:
    """The kinds in Qt's notation, such as "Tables (*.csv *.txt)"."""
    filters = []
    for name, suffixes in kinds.items():
        patterns = " ".join(f"*{suffix}" for suffix in suffixes)
        filters.append(f"{name} ({patterns})")
    return filters


def _chosen(dialog: QFileDialog) -> Path | None:
    """Run the dialog. Returns the first path that was chosen, or None for Cancel."""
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
    if _chosen(dialog) is None:
        return []
    return [Path(name) for name in dialog.selectedFiles()]


def folder_to_open(parent: QWidget, title: str) -> Path | None:
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _chosen(dialog)


def _last_filter(title: str, suffixes_by_filter: Kinds) -> str:
    """The filter of the format in which this dialog last saved, or else the first filter."""
    last_suffix = Memory.recall(title, "suffix").lower()
    for name_filter, suffixes in suffixes_by_filter.items():
        if last_suffix in suffixes:
            return name_filter
    return next(iter(suffixes_by_filter))


def file_to_save(parent: QWidget, title: str, stem: str, kinds: Kinds) -> Path | None:
    """Ask where to save. A name that ends in none of the kinds' suffixes gets that of the selected kind."""
    suffixes = dict(zip(_filters(kinds), kinds.values(), strict=True))
    dialog = QFileDialog(parent, title, Memory.recall(title, "folder"))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    last = _last_filter(title, suffixes)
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
    for index, button in enumerate(buttons):
        if button is box.clickedButton():
            return index
    return None


def ask_for_text(parent: QWidget, title: str, question: str, text: str) -> str | None:
    """One line of text, which starts as `text`, or None for Cancel."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setLabelText(question)
    dialog.setTextValue(text)
    dialog.resize(_TEXT_WIDTH * dialog.fontMetrics().horizontalAdvance("x"), dialog.sizeHint().height())
    is_accepted = dialog.exec()
    dialog.deleteLater()
    return " ".join(dialog.textValue().split()) if is_accepted else None


def read_in_background(
    parent: QWidget,
    jobs: JobThread,
    read: Callable[[str | None], Product],
    done: Callable[[Product], object],
    otherwise: Callable[[Exception], object] | None = None,
) -> None:
    """Call `read(decimal)` on the worker, and ask for the decimal mark if a table leaves it open."""

    def report(error: Exception) -> None:
        if otherwise:
            otherwise(error)
        else:
            jobs.failed.emit(describe(error))

    def failed(error: Exception) -> None:
        if not isinstance(error, AmbiguousDecimal):
            report(error)
            return
        answer = ask(parent, "Decimal mark", str(error), list(_DECIMAL_MARKS.values()))
        if answer is not None:
            mark = list(_DECIMAL_MARKS)[answer]
            jobs.submit(lambda _: read(mark), done, report)

    def first_try(progress: Progress) -> Product:
        progress.part(0, 1, "Reading").report(0)
        return read(None)

    jobs.submit(first_try, done, failed)


class _PictureListing(NamedTuple):
    """The images in a file, and the decimal mark that the user gave in order to list them."""

    choices: list[Choice]
    decimal: str | None


def _ask_which_picture(parent: QWidget, path: Path, choices: list[Choice]) -> Choice | None:
    if len(choices) == 1:
        return choices[0]
    labels = [f"{number}. {choice.label}" for number, choice in enumerate(choices, 1)]
    question = tooltip(f"{path.name} holds several images. Which one?")
    label, is_accepted = QInputDialog.getItem(parent, "Choose an image", question, labels, editable=False)
    return choices[labels.index(label)] if is_accepted else None


def read_chosen_picture(parent: QWidget, jobs: JobThread, path: Path, done: Callable[[Array], object]) -> None:
    """Read an image in the background, and ask which one if the file holds several."""

    def list_pictures(decimal: str | None) -> _PictureListing:
        return _PictureListing(picture_choices(path, decimal=decimal), decimal)

    def choose_and_read(listing: _PictureListing) -> None:
        choice = _ask_which_picture(parent, path, listing.choices)
        if choice is None:
            return

        def read(decimal: str | None) -> Array:
            return files.read_picture(path, choice.name, page=choice.page, decimal=decimal or listing.decimal)

        read_in_background(parent, jobs, read, done)

    read_in_background(parent, jobs, list_pictures, choose_and_read)
