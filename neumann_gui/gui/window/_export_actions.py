"""The window's exports. Each works from the settings of the moment, at full size, in the background."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.recordings import files_like
from neumann_gui.experiment.settings import Origin, paths
from neumann_gui.experiment.studies import Study
from neumann_gui.files.writing import write_arrays
from neumann_gui.gui.dialogs import FigureDialog
from neumann_gui.gui.prompts import ARRAYS, Kinds, Messages, ask, file_to_save, files_to_open, folder_to_open
from neumann_gui.gui.slides import SlideEditor
from neumann_gui.gui.state import LiveResults
from neumann_gui.report.exports import (
    Exporter,
    FileOutcome,
    Framing,
    Sample,
    StudyFigure,
    needs_arrays,
    reconstruct_all,
    script_of,
    study_script,
    write_study,
)
from neumann_gui.report.pictures import Animation
from neumann_gui.report.talks import TalkOutcome, write_talk

Product = TypeVar("Product")
# What the window shows: a part of the results, or a study.
Shown = Framing | StudyFigure

_FIGURES = {"PNG picture": (".png",), "PDF": (".pdf",), "SVG": (".svg",)}
_NPZ = {"NumPy arrays": (".npz",)}
_ARRAYS = {**_NPZ, "MATLAB": (".mat",), "Float TIFF, images only": (".tif", ".tiff")}
_CSV = {"CSV table": (".csv",)}
_IPASC = {"IPASC": (".hdf5", ".h5")}
_GIF = {"GIF animation": (".gif",)}
_TALKS: dict[str, Kinds] = {".pdf": {"PDF": (".pdf",)}, ".html": {"Web page": (".html", ".htm")}}
# The share of an export's progress bar that goes to computing the results.
_COMPUTING_SHARE = 0.2
_MOST_LISTED_FILES = 6


class ExportActions(QObject):
    def __init__(self, window: QWidget, live: LiveResults, messages: Messages, in_sight: Callable[[], Shown]) -> None:
        super().__init__(window)
        self._window = window
        self._live = live
        self._document = live.document
        self._messages = messages
        self._in_sight = in_sight
        self._jobs = live.new_thread(on_failure=partial(messages.warn, "file"))
        self.figure_dialog: FigureDialog | None = None

    def _run(self, work: Callable[[Exporter], Product], done: Callable[[Product], object]) -> None:
        """Compute the results of the present settings, and give `work` an exporter for them."""
        settings = self._document.settings
        pipeline = self._live.pipeline

        def job(progress: core.Progress) -> Product:
            results = pipeline.run(settings, progress.part(0, _COMPUTING_SHARE))
            exporter = Exporter(pipeline, results, progress.part(_COMPUTING_SHARE, 1, "Exporting"))
            return work(exporter)

        self._jobs.enqueue(job, done)

    def _to_file(self, what: str, kinds: Kinds, write: Callable[[Exporter, Path], None]) -> None:
        """Ask for a file, and write it in the background. `what` goes into the dialog's title and the file's name."""

        def work(path: Path, exporter: Exporter) -> list[str]:
            write(exporter, path)
            return exporter.remarks

        if path := file_to_save(self._window, f"Export the {what}", what, kinds):
            self._run(partial(work, path), partial(self._report, path))

    def _report(self, path: Path, remarks: Sequence[str] = ()) -> None:
        self._messages.tell("file", ". ".join([f"Wrote {path}", *remarks]), briefly=not remarks)

    def figure(self) -> None:
        shown = self._in_sight()
        if isinstance(shown, Framing):
            self._to_file("figure", _FIGURES, lambda exporter, path: exporter.figure(path, shown))
        elif path := file_to_save(self._window, "Export the study's figure", "study", _FIGURES):
            self._jobs.enqueue(lambda _: shown.figure(path), lambda _: self._report(path))

    def arrays(self) -> None:
        self._to_file("arrays", _ARRAYS, Exporter.arrays)

    def metrics(self) -> None:
        self._to_file("metrics", _CSV, Exporter.metrics)

    def means(self) -> None:
        self._to_file("means", _CSV, Exporter.means)

    def traces(self) -> None:
        kind = self._document.tile.data
        self._to_file("traces", _IPASC, lambda exporter, path: exporter.ipasc(path, kind))

    def animation(self, animation: Animation) -> None:
        tile = self._document.selected_tile
        self._to_file(animation.value, _GIF, lambda exporter, path: exporter.animation(path, tile, animation))

    def study(self, study: Study, samples: list[Sample]) -> None:
        if path := file_to_save(self._window, "Export the study", "study", _CSV):
            so_far = list(samples)
            self._jobs.enqueue(lambda _: write_study(path, study, so_far), lambda _: self._report(path))

    def talk(self, suffix: str) -> None:
        """Write the slides as they are kept, whatever has been changed in the view since."""
        slides = self._document.deck.slides
        stem = self._document.path.stem if self._document.path else "slides"
        path = file_to_save(self._window, "Export the slides", stem, _TALKS[suffix])
        if path is None:
            return
        remarks = []
        if SlideEditor(self._document).view_differs:
            remarks.append("The changes in the present view are not in it, since its slide has not been updated.")

        def report(outcome: TalkOutcome) -> None:
            notes = [*outcome.problems, *outcome.remarks, *remarks]
            lines = [f"Wrote {path}", *notes[:_MOST_LISTED_FILES]]
            if len(notes) > _MOST_LISTED_FILES:
                lines.append(f"… and {len(notes) - _MOST_LISTED_FILES} more")
            if outcome.problems:
                self._messages.warn("file", "\n".join(lines))
            else:
                self._messages.tell("file", "\n".join(lines), briefly=not notes)

        self._jobs.enqueue(partial(write_talk, path, slides, self._live.pipeline), report)

    def copy_figure(self) -> None:
        def copy(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self._messages.tell("file", "The figure is on the clipboard.")

        shown = self._in_sight()
        if isinstance(shown, Framing):
            self._run(lambda exporter: QImage.fromData(exporter.figure_png(shown)), copy)
        else:
            self._jobs.enqueue(lambda _: QImage.fromData(shown.figure_png()), copy)

    def copy_script(self) -> None:
        shown = self._in_sight()
        pipeline = self._live.pipeline
        path = None
        settings = shown.study.base if isinstance(shown, StudyFigure) else self._document.settings
        if needs_arrays(settings):
            path = file_to_save(self._window, "Save the arrays that the script loads", "inputs", _NPZ)
            if path is None:
                return

        arrays_file = str(path) if path else ""

        def write(progress: core.Progress) -> str:
            if isinstance(shown, StudyFigure):
                script, arrays = study_script(shown.study, pipeline, progress, arrays_file)
            else:
                script, arrays = script_of(pipeline.run(settings, progress), arrays_file)
            if path:
                write_arrays(path, arrays, settings_json(settings))
            return script

        def copy(script: str) -> None:
            QGuiApplication.clipboard().setText(script)
            self._messages.tell("file", "The Python script is on the clipboard.")

        self._jobs.enqueue(write, copy)

    def figure_for_print(self) -> None:
        if self.figure_dialog is None:
            self.figure_dialog = FigureDialog(self._window, self._live, self._preview_job, self.figure)
        self.figure_dialog.open()

    def _preview_job(self, dpi: int) -> Callable[[core.Progress], bytes]:
        """A job that draws the present figure as a PNG."""
        shown = self._in_sight()
        settings = self._document.settings
        pipeline = self._live.pipeline

        def draw(progress: core.Progress) -> bytes:
            if isinstance(shown, StudyFigure):
                return shown.figure_png(dpi)
            results = pipeline.run(settings, progress)
            return Exporter(pipeline, results, progress).figure_png(shown, dpi)

        return draw

    def reconstruct_all(self) -> None:
        settings = self._document.settings
        recordings = self._paths_for_batch(paths.ORIGIN.get(settings))
        if not recordings:
            return
        folder = folder_to_open(self._window, "Choose a folder for the results")
        if folder is None:
            return

        def work(progress: core.Progress) -> list[FileOutcome]:
            return list(reconstruct_all(recordings, settings, folder, self._live.pipeline, progress))

        self._jobs.enqueue(work, partial(self._report_batch, folder))

    def _report_batch(self, folder: Path, outcomes: list[FileOutcome]) -> None:
        done = [outcome for outcome in outcomes if not outcome.problem]
        summary = f"{len(done)} of {len(outcomes)} done, in {folder}."
        notable = [outcome for outcome in outcomes if outcome.problem or outcome.differences]
        if not notable:
            self._messages.tell("file", summary, briefly=False)
            return
        lines = [summary]
        for outcome in notable[:_MOST_LISTED_FILES]:
            lines.append(f"{outcome.name}: {outcome.text}")
        if len(notable) > _MOST_LISTED_FILES:
            lines.append(f"… and {len(notable) - _MOST_LISTED_FILES} more")
        self._messages.warn("file", "\n".join(lines))

    def _paths_for_batch(self, origin: Origin | None) -> list[Path]:
        """Ask which files to reconstruct. The list is empty if the user cancels."""
        files_by_answer: dict[str, list[Path]] = {}
        if origin and origin.file.exists():
            files_by_answer["This file"] = [origin.file]
            with suppress(ValueError):
                alike = files_like(origin.file)
                if len(alike) > 1:
                    files_by_answer[f"All {len(alike)} in its folder"] = alike
        question = "Every frame is reconstructed with the present settings, into NPZ and TIFF. Of which files?"
        answers = [*files_by_answer, "Choose files…"]
        index = ask(self._window, "Reconstruct all", question, answers)
        if index is None:
            return []
        if answers[index] in files_by_answer:
            return files_by_answer[answers[index]]
        return files_to_open(self._window, "Choose recordings", ARRAYS)
