"""The window's exports. Each works from the settings of the moment, at full size, in the background."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui.experiment.projects import settings_json
from neumann_gui.experiment.studies import Study
from neumann_gui.files.writing import write_arrays
from neumann_gui.gui.prompts import Kinds, Messages, file_to_save
from neumann_gui.gui.state import LiveResults
from neumann_gui.report.exports import Exporter, Framing, Sample, StudyFigure, needs_arrays, script_of, write_study

Product = TypeVar("Product")
Shown = Framing | StudyFigure

_FIGURES = {"PNG picture": (".png",), "PDF": (".pdf",), "SVG": (".svg",)}
_NPZ = {"NumPy arrays": (".npz",)}
_ARRAYS = {**_NPZ, "MATLAB": (".mat",), "Float TIFF, images only": (".tif", ".tiff")}
_CSV = {"CSV table": (".csv",)}


class ExportActions(QObject):
    def __init__(self, window: QWidget, live: LiveResults, messages: Messages, in_sight: Callable[[], Shown]) -> None:
        super().__init__(window)
        self._window, self._live, self._document = window, live, live.document
        self._messages, self._in_sight = messages, in_sight
        self._jobs = live.new_thread(on_failure=partial(messages.warn, "file"))

    def _run(self, work: Callable[[Exporter], Product], done: Callable[[Product], object]) -> None:
        settings, pipeline = self._document.settings, self._live.pipeline

        def job(progress: core.Progress) -> Product:
            exporter = Exporter(
                pipeline, pipeline.run(settings, progress.part(0, 0.2)), progress.part(0.2, 1, "Exporting")
            )
            return work(exporter)

        self._jobs.enqueue(job, done)

    def _to_file(self, what: str, kinds: Kinds, write: Callable[[Exporter, Path], None]) -> None:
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

    def traces(self) -> None:
        kind = self._document.tile.data
        self._to_file("traces", {"IPASC": (".hdf5", ".h5")}, lambda exporter, path: exporter.ipasc(path, kind))

    def animation(self, is_wave: bool) -> None:
        tile = self._document.selected_tile
        name = "wave" if is_wave else "back-projection"
        self._to_file(
            name, {"GIF animation": (".gif",)}, lambda exporter, path: exporter.animation(path, tile, is_wave)
        )

    def study(self, study: Study, samples: list[Sample]) -> None:
        if path := file_to_save(self._window, "Export the study", "study", _CSV):
            so_far = list(samples)
            self._jobs.enqueue(lambda _: write_study(path, study, so_far), lambda _: self._report(path))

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
        path = None
        if needs_arrays(self._document.settings):
            path = file_to_save(self._window, "Save the arrays that the script loads", "inputs", _NPZ)
            if path is None:
                return

        def write(exporter: Exporter) -> str:
            script, arrays = script_of(exporter.results, str(path or ""))
            if path:
                write_arrays(path, arrays, settings_json(exporter.results.settings))
            return script

        def copy(script: str) -> None:
            QGuiApplication.clipboard().setText(script)
            self._messages.tell("file", "The Python script is on the clipboard.")

        self._run(write, copy)
