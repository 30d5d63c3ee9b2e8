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

# The share of the main window that the dialog covers.
_SIZE = 0.96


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
        self.setWindowTitle(f"Import {file.path.name}")
        # A scanner's whole settings are kept, since the preview uses only their setup.
        self._scanner_settings = None if scanner is None else settings
        self._imports_when_focused = False
        self.document = Document(plain_settings(settings.setup), self)
        self.live = LiveResults(self.document, self, Pipeline(pipeline.cache))
        self._selector = self.live.new_thread()
        self._previewer = self.live.new_thread()

        self.source = SourceSection(self.live, file)
        self.guesses = GuessSection(self.document)
        self.timing = TimingSection(self.live)
        self.detectors = LayoutSection(self.live)
        self.signal = SignalSection(self.document)
        self._marks = DetectorMarks(self.document)
        self.image = TileGrid(self.live, [self._marks], [], has_menus=False)
        self.traces = TraceImage(self.document)
        self.accept_button = button("Import", "Open this recording in the window.", self._import)
        self.cancel_button = button("Cancel", "Leave the open work as it is.", self.reject)
        previews = self._previews()
        self.messages = Messages(previews)
        self.messages.follow(self.live)
        self.scanner = ScannerSection(self.live, scanners, file.path, scanner)

        self._lay_out(previews)
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * _SIZE)
        self._connect()
        self.live.follow()

    def _previews(self) -> QWidget:
        """The image above the traces."""
        previews = column(self.image, self.traces, margin=8)
        previews.setStretch(0, 5)
        previews.setStretch(1, 2)
        return holder(previews)

    def _lay_out(self, previews: QWidget) -> None:
        left = Sidebar(self.scanner, self.guesses, self.source, self.detectors)
        right = Sidebar(self.timing, self.signal, GridSection(self.document, is_open=True))
        body = row(left, previews, right, spacing=0)
        body.setStretch(1, 1)
        buttons = row(STRETCH, Activity(self.live, "Stop"), self.cancel_button, self.accept_button, margin=8)
        self.setLayout(column(body, buttons, spacing=0))

    def _connect(self) -> None:
        self.scanner.applied.connect(self._use_scanner)
        self.source.reopened.connect(partial(self._select, is_other_array=True))
        self.source.reselected.connect(partial(self._select, is_other_array=False))
        self.timing.search_ended.connect(self._finish_waiting)
        self.timing.autofocus.clicked.connect(lambda: self._finish_waiting(is_focused=False))
        self.document.changed.connect(self._suit_formula)
        self.live.shown.connect(self._preview_traces)
        self.live.failed.connect(self._preview_recorded)
        for signal in (self.live.busy_changed, self.live.stale_changed, self.live.shown):
            signal.connect(self._refresh)
        self.finished.connect(self.live.stop)

    @property
    def settings(self) -> Settings:
        """The settings to import. A scanner brings its tiles and colours along."""
        if self._scanner_settings is None:
            return self.document.settings
        return with_fields(self._scanner_settings, setup=self.document.settings.setup)

    def _use_scanner(self, file: TraceFile, settings: Settings, is_of_scanner: bool) -> None:
        self._scanner_settings = settings if is_of_scanner else None
        self.source.show_file(file)
        self.document.replace(plain_settings(settings.setup), is_saved=False)

    def _select(self, *, is_other_array: bool) -> None:
        """Read the traces that the File section points to. Within one array, the user's settings stay."""
        file = self.source.file
        position = self.source.position

        def use(fresh: Settings) -> None:
            settings = fresh if is_other_array else reselected(self.document.settings, fresh)
            self.document.edit(paths.SETUP.to(settings.setup))

        self._selector.submit(lambda _: first_settings(file, position), use)

    def _import(self) -> None:
        """Accept at once, or once the search for a focus that is under way has found one."""
        self._imports_when_focused = self.timing.is_searching
        if self._imports_when_focused:
            self._refresh()
        else:
            self.accept()

    def _finish_waiting(self, is_focused: bool) -> None:
        is_due = self._imports_when_focused and is_focused
        self._imports_when_focused = False
        self._refresh()
        if is_due:
            self.accept()

    def _refresh(self) -> None:
        has_failed = self.live.is_stale and not self.live.is_computing
        is_waiting = self._imports_when_focused and self.timing.is_searching
        is_reading = self._selector.is_busy or self.source.is_reading
        has_geometry = not paths.GEOMETRY_PROBLEM.get(self.document.settings)
        self.accept_button.setEnabled(has_geometry and not (is_reading or has_failed or is_waiting))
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
        source = source_of(self.document.settings.setup)
        if isinstance(source, Recorded):
            self._previewer.submit(lambda _: recorded_traces(source), self.traces.show_picture)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc stops a search before it closes the dialog."""
        if event.key() == Qt.Key.Key_Escape and self.live.is_busy:
            self.live.cancel()
        else:
            super().keyPressEvent(event)
