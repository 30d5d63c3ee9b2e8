"""Importing a recording, with a live preview of its traces and of the image."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.recordings import Scanners, first_settings, plain_settings, reselected, with_envelope
from neumann_gui.experiment.settings import Origin, Settings, paths, with_fields
from neumann_gui.experiment.sources import Recorded, source_of
from neumann_gui.files.recordings import TraceFile
from neumann_gui.gui.panels import (
    ElementSection,
    GridSection,
    GuessSection,
    LayoutSection,
    MediumSection,
    Sidebar,
    SignalSection,
    StartingPoints,
    TimingSection,
)
from neumann_gui.gui.plots import DetectorMarks, TraceImage
from neumann_gui.gui.prompts import Activity, Messages
from neumann_gui.gui.state import LiveResults, RegionEditor
from neumann_gui.gui.views.tiles import TileGrid
from neumann_gui.gui.widgets import STRETCH, button, column, holder, row
from neumann_gui.report.pictures import recorded_traces, tile_traces

from ._import_document import ImportDocument
from ._import_source import SourceSection
from ._scanner import ScannerChoice, ScannerSection

# The share of the main window that the dialog covers.
_SIZE = 0.96
# The starting points are at most this share of the dialog's width wide.
_STARTING_POINTS_WIDTH = 0.095
_COMMON_REDO_KEYS = ("Ctrl+Shift+Z", "Ctrl+Y")


def _preview_settings(choice: ScannerChoice) -> Settings:
    return with_fields(plain_settings(choice.settings.setup), title=choice.title)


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
        # Undo restores the document alone. Its origin then finds the file as it was read, and its title the scanner.
        first_choice = ScannerChoice(scanner, settings)
        self._scanner_choices = {first_choice.title: first_choice}
        self._files = {paths.ORIGIN.of(settings): file}
        self._shown_title = first_choice.title
        self._shown_origin: Origin | None = paths.ORIGIN.of(settings)
        self._imports_when_focused = False
        self.document = ImportDocument(_preview_settings(first_choice), self)
        self.live = LiveResults(self.document, self, Pipeline(pipeline.cache))
        self._selector = self.live.new_thread()
        self._previewer = self.live.new_thread()

        self.source = SourceSection(self.live, file)
        self.guesses = GuessSection(self.document)
        self.timing = TimingSection(self.live, offers_starting_points=False)
        self.starting_points = StartingPoints(self.live, is_automatic=True)
        self.detectors = LayoutSection(self.live)
        self.elements = ElementSection(self.live, for_recording=True)
        self.signal = SignalSection(self.document)
        self.regions = RegionEditor(self.document)
        self.medium = MediumSection(self.live, self.regions, for_recording=True)
        self._marks = DetectorMarks(self.document)
        self.image = TileGrid(self.live, [self._marks], [], self.regions, has_menus=False)
        self.traces = TraceImage(self.document)
        self.accept_button = button("Import", "Open this recording in the window.", self._import)
        self.cancel_button = button("Cancel", "Leave the open work as it is.", self.reject)
        previews = self._previews()
        self.messages = Messages(previews)
        self.messages.follow(self.live)
        self.scanner = ScannerSection(self.live, scanners, file, scanner)

        self._lay_out(previews)
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * _SIZE)
        self._connect()
        self._add_shortcuts()
        self.live.follow()

    def _previews(self) -> QWidget:
        """The image above the traces."""
        previews = column(self.image, self.traces, margin=4)
        previews.setStretch(0, 5)
        previews.setStretch(1, 2)
        return holder(previews)

    def _lay_out(self, previews: QWidget) -> None:
        left = Sidebar(self.scanner, self.guesses, self.source, self.detectors, self.elements)
        right = Sidebar(self.timing, self.medium, self.signal, GridSection(self.document, is_open=True))
        self.starting_points.setContentsMargins(0, 6, 2, 6)
        body = row(left, previews, self.starting_points, right, spacing=0)
        body.setStretch(1, 1)
        body.setStretch(2, 1)
        buttons = row(STRETCH, Activity(self.live, "Stop"), self.cancel_button, self.accept_button, margin=8)
        self.setLayout(column(body, buttons, spacing=0))

    def _connect(self) -> None:
        self.scanner.applied.connect(self._use_scanner)
        self.source.reopened.connect(partial(self._select, is_other_array=True))
        self.source.reselected.connect(partial(self._select, is_other_array=False))
        self.timing.search_ended.connect(self._finish_waiting)
        self.timing.autofocus.clicked.connect(lambda: self._finish_waiting(is_focused=False))
        self.document.changed.connect(self._follow_document)
        self.live.shown.connect(self._preview_traces)
        self.live.failed.connect(self._preview_recorded)
        for signal in (self.live.busy_changed, self.live.stale_changed, self.live.shown):
            signal.connect(self._refresh)
        self.finished.connect(self.live.stop)

    def _add_shortcuts(self) -> None:
        redo_keys = QKeySequence.keyBindings(QKeySequence.StandardKey.Redo)
        # A key that is listed twice would not work.
        redo_keys += [key for key in map(QKeySequence, _COMMON_REDO_KEYS) if key not in redo_keys]
        undo = QShortcut(self)
        undo.setKeys(QKeySequence.StandardKey.Undo)
        undo.activated.connect(self._undo)
        redo = QShortcut(self)
        redo.setKeys(redo_keys)
        redo.activated.connect(self._redo)

    @property
    def settings(self) -> Settings:
        """The settings to import. A scanner brings its tiles and colours along."""
        previewed = self.document.settings
        choice = self._scanner_choices[previewed.title]
        if choice.entry is None:
            return previewed
        settings = with_fields(choice.settings, setup=previewed.setup)
        if previewed.tiles[0].envelope:
            return with_envelope(settings, True)
        return settings

    @property
    def _origin(self) -> Origin:
        origin = paths.ORIGIN.of(self.document.settings)
        assert origin is not None
        return origin

    @property
    def _is_reading(self) -> bool:
        return self._selector.is_busy or self.source.is_reading or self.scanner.is_reading

    def _undo(self) -> None:
        """A choice that is not read yet is the last edit, though the document does not have it."""
        origin = self._origin
        if self._is_reading or not self.source.points_to(self._files[origin], origin.position):
            self._show_origin()
        else:
            self.document.undo()

    def _redo(self) -> None:
        if not self._is_reading:
            self.document.redo()

    def _follow_document(self) -> None:
        """Bring along the controls whose state is not in the settings."""
        settings = self.document.settings
        if settings.title != self._shown_title:
            self._shown_title = settings.title
            self.scanner.show_entry(self._scanner_choices[settings.title].entry)
        if paths.ORIGIN.of(settings) != self._shown_origin:
            self._show_origin()

    def _show_origin(self) -> None:
        """Point the File section to the document's traces, and stop reading any others."""
        origin = self._origin
        self._shown_origin = origin
        self._selector.cancel()
        self.scanner.stop_reading()
        self.source.go_back_to(self._files[origin], origin.position)
        self.scanner.show_file(self._files[origin])

    def _use_scanner(self, file: TraceFile, choice: ScannerChoice) -> None:
        self._scanner_choices[choice.title] = choice
        self._files[paths.ORIGIN.of(choice.settings)] = file
        self.document.replace(_preview_settings(choice), is_saved=False)
        self._show_origin()

    def _select(self, *, is_other_array: bool) -> None:
        """Read the traces that the File section points to. Within one array, the user's settings stay."""
        file = self.source.file
        position = self.source.position

        def use(fresh: Settings) -> None:
            settings = fresh if is_other_array else reselected(self.document.settings, fresh)
            # The File section shows this origin already, and the user may be typing in it.
            self._shown_origin = paths.ORIGIN.of(settings)
            self._files[self._shown_origin] = file
            self.scanner.show_file(file)
            confirmed = settings.changed(self.source.take_confirmation(settings))
            self.document.edit(paths.SETUP.to(confirmed.setup))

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
        has_geometry = not paths.GEOMETRY_PROBLEM.get(self.document.settings)
        self.accept_button.setEnabled(has_geometry and not (self._is_reading or has_failed or is_waiting))
        self.accept_button.setText("Import once focused…" if is_waiting else "Import")

    def _preview_traces(self) -> None:
        assert self.live.snapshot is not None
        results = self.live.snapshot.results
        acquisition = results.scene.geometry.acquisition
        self._marks.show_detectors(acquisition.detectors, acquisition.element_width)
        work = partial(tile_traces, self.live.pipeline, results.tiles[0])
        self._previewer.submit(work, self.traces.show_picture, interrupt=False)

    def _preview_recorded(self) -> None:
        """With no image, the traces still help to find what is wrong."""
        source = source_of(self.document.settings.setup)
        if isinstance(source, Recorded):
            self._previewer.submit(lambda _: recorded_traces(source), self.traces.show_picture)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.starting_points.setMaximumWidth(round(_STARTING_POINTS_WIDTH * self.width()))
        super().resizeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc stops a search, and lets go of a region, before it closes the dialog."""
        if event.key() == Qt.Key.Key_Escape and self.live.is_busy:
            self.live.cancel()
        elif event.key() == Qt.Key.Key_Escape and (self.regions.is_active or self.regions.is_tracing):
            self.regions.release()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.regions.is_active:
            self.regions.delete()
        else:
            super().keyPressEvent(event)
