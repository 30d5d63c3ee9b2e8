"""Importing a recording, with a live preview of its traces and of the image."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QWidget

from neumann_gui.experiment.pipeline import Pipeline
from neumann_gui.experiment.projects import first_settings, reselected, suitable_tile
from neumann_gui.experiment.settings import Settings
from neumann_gui.files.recordings import TraceFile
from neumann_gui.gui.panels import GridSection, RingSection, Sidebar, SignalSection, TimingSection
from neumann_gui.gui.prompts import Activity, Messages
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.views.plots import DetectorMarks, TraceImage
from neumann_gui.gui.views.tiles import TileGrid
from neumann_gui.gui.widgets import MUTED, STRETCH, Text, button, column, holder, row
from neumann_gui.report.pictures import tile_traces

from ._import_source import SourceSection


class ImportDialog(QDialog):
    """Edits a document of its own, so the open work changes only once the user accepts."""

    def __init__(self, parent: QWidget, path: Path, file: TraceFile, settings: Settings, pipeline: Pipeline) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._name = path.name
        self.document = Document(settings, self)
        self.live = live = LiveResults(self.document, self, Pipeline(pipeline.cache))
        self._selector, self._previewer = live.new_thread(), live.new_thread()
        self.source = SourceSection(live, path, file)
        self.timing, self.ring = TimingSection(live), RingSection(live)
        self._marks = DetectorMarks(self.document)
        self.image, self.traces = (
            TileGrid(live, [self._marks], [], has_menus=False),
            TraceImage(self.document),
        )
        self.accept_button = button("Import", "Open this recording in the window.", self.accept)
        self.cancel_button = button("Cancel", "Leave the open work as it is.", self.reject)

        previews = column(self.image, self.traces, margin=8)
        previews.setStretch(0, 5)
        previews.setStretch(1, 2)
        middle = holder(previews)
        self.messages = Messages(middle)
        self.messages.follow(live)
        left = Sidebar(self.source, self.ring)
        right = Sidebar(self.timing, SignalSection(self.document), GridSection(self.document, is_open=True))
        body = row(left, middle, right, spacing=0)
        body.setStretch(1, 1)
        self._hint = hint = Text("Values marked (guess) are not in the file. Check them against your scanner.", MUTED)
        self.setLayout(
            column(
                body,
                row(hint, STRETCH, Activity(live, "Stop"), self.cancel_button, self.accept_button, margin=8),
                spacing=0,
            )
        )
        self.resize(parent.size().boundedTo(self.screen().availableSize()) * 0.96)

        self.source.reopened.connect(partial(self._select, is_other_array=True))
        self.source.reselected.connect(partial(self._select, is_other_array=False))
        self.document.changed.connect(self._suit_formula)
        live.shown.connect(self._preview_traces)
        for signal in (live.busy_changed, live.stale_changed, live.shown):
            signal.connect(self._refresh)
        self.finished.connect(live.stop)
        live.follow()

    def _select(self, *, is_other_array: bool) -> None:
        file, selection, settings = self.source.file, self.source.selection(), self.document.settings

        def work(_: object) -> Settings:
            fresh = first_settings(file, file.select(*selection), self._name)
            return fresh if is_other_array and not file.raw else reselected(settings, fresh)

        self._selector.submit(work, lambda found: self.document.edit({"setup": found.setup}))

    def _refresh(self) -> None:
        has_failed = self.live.is_stale and not self.live.is_computing
        self.accept_button.setEnabled(not self._selector.is_busy and not has_failed)
        self._hint.setVisible(bool(self.document.settings.at("setup.recording.guessed")))

    def _suit_formula(self) -> None:
        self.document.edit({"tiles": (suitable_tile(self.document.settings.setup),)})

    def _preview_traces(self) -> None:
        assert self.live.snapshot is not None
        results = self.live.snapshot.results
        self._marks.detectors = results.scene.geometry.detectors
        work = partial(tile_traces, self.live.pipeline, results.tiles[0])
        self._previewer.submit(work, self.traces.show_picture, interrupt=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc stops a search before it closes the dialog."""
        if event.key() == Qt.Key.Key_Escape and self.live.is_busy:
            self.live.cancel()
        else:
            super().keyPressEvent(event)
