"""Importing a recording, with a live preview of its traces and of the image."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QWidget

from ..experiment._importing import first_settings, reselected, suitable_tile
from ..experiment._pipeline import Pipeline
from ..experiment._settings import Settings
from ..experiment._traces import tile_traces
from ..files._traces import TraceFile
from ._document import Document
from ._engine import Engine
from ._import_source import SourceSection
from ._messages import Activity, Messages
from ._theme import MUTED
from ._widgets import STRETCH, Text, button, column, holder, row
from .panels._controls import Sidebar
from .panels._recording import RingSection, SignalSection, TimingSection
from .panels._simulation import GridSection
from .views._guides import DetectorMarks
from .views._tile_grid import TileGrid
from .views._trace_plots import TraceImage


class ImportDialog(QDialog):
    """Edits a document of its own, so the open work changes only once the user accepts."""

    def __init__(self, parent: QWidget, path: Path, file: TraceFile, settings: Settings, pipeline: Pipeline) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._name = path.name
        self.document = Document(settings, self)
        self.engine = engine = Engine(self.document, self, pipeline)
        self._selector, self._previewer = engine.new_worker(), engine.new_worker()
        self.source = SourceSection(engine, path, file)
        self.timing, self.ring = TimingSection(engine), RingSection(engine)
        self._marks = DetectorMarks(self.document)
        self.image, self.traces = (
            TileGrid(engine, [self._marks], [], has_menus=False),
            TraceImage(self.document),
        )
        self.accept_button = button("Import", "Open this recording in the window.", self.accept)
        self.cancel_button = button("Cancel", "Leave the open work as it is.", self.reject)

        previews = column(self.image, self.traces, margin=8)
        previews.setStretch(0, 5)
        previews.setStretch(1, 2)
        middle = holder(previews)
        self.messages = Messages(middle)
        self.messages.follow(engine)
        left = Sidebar(self.source, self.ring)
        right = Sidebar(self.timing, SignalSection(self.document), GridSection(self.document, is_open=True))
        body = row(left, middle, right, spacing=0)
        body.setStretch(1, 1)
        self._hint = hint = Text("Values marked (guess) are not in the file. Check them against your scanner.", MUTED)
        self.setLayout(
            column(
                body,
                row(hint, STRETCH, Activity(engine, "Stop"), self.cancel_button, self.accept_button, margin=8),
                spacing=0,
            )
        )
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * 0.96)

        self.source.reopened.connect(partial(self._select, is_other_array=True))
        self.source.reselected.connect(partial(self._select, is_other_array=False))
        self.document.changed.connect(self._suit_formula)
        engine.shown.connect(self._preview_traces)
        for signal in (engine.busy_changed, engine.stale_changed, engine.shown):
            signal.connect(self._refresh)
        self.finished.connect(engine.stop)
        engine.follow()

    def _select(self, *, is_other_array: bool) -> None:
        file, selection, settings = self.source.file, self.source.selection(), self.document.settings

        def work(_: object) -> Settings:
            fresh = first_settings(file, file.select(*selection), self._name)
            return fresh if is_other_array and not file.raw else reselected(settings, fresh)

        self._selector.submit(work, lambda found: self.document.edit({"setup": found.setup}))

    def _refresh(self) -> None:
        has_failed = self.engine.is_stale and not self.engine.is_computing
        self.accept_button.setEnabled(not self._selector.is_busy and not has_failed)
        self._hint.setVisible(bool(self.document.settings.at("setup.recording.guessed")))

    def _suit_formula(self) -> None:
        self.document.edit({"tiles": (suitable_tile(self.document.settings.setup),)})

    def _preview_traces(self) -> None:
        assert self.engine.sheet is not None
        results = self.engine.sheet.results
        self._marks.detectors = results.scene.geometry.detectors
        work = partial(tile_traces, self.engine.pipeline, results.tiles[0])
        self._previewer.submit(work, self.traces.show_picture, interrupt=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc stops a search before it closes the dialog."""
        if event.key() == Qt.Key.Key_Escape and self.engine.is_busy:
            self.engine.cancel()
        else:
            super().keyPressEvent(event)
