"""Importing a recording, with a live preview of its traces and of the image."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.recordings import Scanners, first_settings, plain_settings, reselected, suitable_tile
from neumann_gui.experiment.settings import Settings, paths, with_fields
from neumann_gui.experiment.sources import Recorded, source_of
from neumann_gui.files.recordings import TraceFile
from neumann_gui.gui.panels import GridSection, GuessSection, LayoutSection, Sidebar, SignalSection, TimingSection
from neumann_gui.gui.plots import DetectorMarks, TraceImage
from neumann_gui.gui.prompts import Activity, Messages
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.views.tiles import TileGrid
from neumann_gui.gui.widgets import STRETCH, button, column, holder, row
from neumann_gui.report.pictures import recorded_traces, tile_traces

from ._import_source import SourceSection
from ._scanner import ScannerSection


class ImportDialog(QDialog):
    """Edits a document of its own, so the open work changes only once the user accepts."""

    def __init__(
        self,
        parent: QWidget,
        file: TraceFile,
        settings: Settings,
        pipeline: Pipeline,
        scanners: Scanners,
        scanner: str | None,
    ) -> None:
        """`scanner` names the one that gave the settings, if any did."""
        super().__init__(parent)
        self._of_scanner = None if scanner is None else settings
        self.setWindowTitle(f"Import {file.path.name}")
        self.document = document = Document(plain_settings(settings.setup), self)
        self.live = live = LiveResults(document, self, Pipeline(pipeline.cache))
        self._selector, self._previewer = live.new_thread(), live.new_thread()
        self._imports_when_focused = False
        self.source, self.guesses = SourceSection(live, file), GuessSection(document)
        self.timing, self.detectors, self.signal = TimingSection(live), LayoutSection(live), SignalSection(document)
        self._marks = DetectorMarks(document)
        self.image, self.traces = TileGrid(live, [self._marks], [], has_menus=False), TraceImage(document)
        self.accept_button = button("Import", "Open this recording in the window.", self._import)
        self.cancel_button = button("Cancel", "Leave the open work as it is.", self.reject)
        previews = column(self.image, self.traces, margin=8)
        previews.setStretch(0, 5)
        previews.setStretch(1, 2)
        middle = holder(previews)
        self.messages = Messages(middle)
        self.messages.follow(live)
        self.scanner = ScannerSection(live, scanners, file.path, scanner)
        self.scanner.applied.connect(self._use_scanner)
        left = Sidebar(self.scanner, self.guesses, self.source, self.detectors)
        right = Sidebar(self.timing, self.signal, GridSection(document, is_open=True))
        body = row(left, middle, right, spacing=0)
        body.setStretch(1, 1)
        self.setLayout(
            column(
                body, row(STRETCH, Activity(live, "Stop"), self.cancel_button, self.accept_button, margin=8), spacing=0
            )
        )
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * 0.96)
        self.source.reopened.connect(partial(self._select, is_other_array=True))
        self.source.reselected.connect(partial(self._select, is_other_array=False))
        self.timing.search_ended.connect(self._finish_waiting)
        self.timing.autofocus.clicked.connect(lambda: self._finish_waiting(False))
        document.changed.connect(self._suit_formula)
        live.shown.connect(self._preview_traces)
        live.failed.connect(self._preview_recorded)
        for signal in (live.busy_changed, live.stale_changed, live.shown):
            signal.connect(self._refresh)
        self.finished.connect(live.stop)
        live.follow()

    @property
    def settings(self) -> Settings:
        """A scanner brings its tiles and colours along."""
        own = self.document.settings
        return with_fields(self._of_scanner, setup=own.setup) if self._of_scanner else own

    def _use_scanner(self, file: TraceFile, settings: Settings, is_of_scanner: bool) -> None:
        self._of_scanner = settings if is_of_scanner else None
        self.source.show_file(file)
        self.document.replace(plain_settings(settings.setup), is_saved=False)

    def _select(self, *, is_other_array: bool) -> None:
        file, position = self.source.file, self.source.position

        def use(fresh: Settings) -> None:
            self.document.edit(
                paths.SETUP.to((fresh if is_other_array else reselected(self.document.settings, fresh)).setup)
            )

        self._selector.submit(lambda _: first_settings(file, position), use)

    def _import(self) -> None:
        """A search that is under way is seen to its end."""
        self._imports_when_focused = self.timing.is_searching
        if self._imports_when_focused:
            self._refresh()
        else:
            self.accept()

    def _finish_waiting(self, is_focused: bool) -> None:
        is_due, self._imports_when_focused = self._imports_when_focused and is_focused, False
        self._refresh()
        if is_due:
            self.accept()

    def _refresh(self) -> None:
        has_failed = self.live.is_stale and not self.live.is_computing
        is_waiting = self._imports_when_focused and self.timing.is_searching
        is_reading = self._selector.is_busy or self.source.is_reading
        is_placed = not paths.GEOMETRY_PROBLEM.get(self.document.settings)
        self.accept_button.setEnabled(is_placed and not (is_reading or has_failed or is_waiting))
        self.accept_button.setText("Import once focused…" if is_waiting else "Import")

    def _suit_formula(self) -> None:
        self.document.edit(paths.TILES.to((suitable_tile(self.document.settings.setup),)))

    def _preview_traces(self) -> None:
        assert self.live.snapshot is not None
        results = self.live.snapshot.results
        self._marks.detectors = results.scene.geometry.detectors
        work = partial(tile_traces, self.live.pipeline, results.tiles[0])
        self._previewer.submit(work, self.traces.show_picture, interrupt=False)

    def _preview_recorded(self) -> None:
        """With no image, the traces still help to find what is wrong."""
        if isinstance(source := source_of(self.document.settings.setup), Recorded):
            self._previewer.submit(lambda _: recorded_traces(source), self.traces.show_picture)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc stops a search before it closes the dialog."""
        if event.key() == Qt.Key.Key_Escape and self.live.is_busy:
            self.live.cancel()
        else:
            super().keyPressEvent(event)
