"""The Wave view: the wave on its way to the detectors, and the image building up from their signals."""

import numpy as np
from PySide6.QtGui import QHideEvent

from neumann_gui import core
from neumann_gui.gui.plots import Canvas, ColourBar, DetectorMarks, SignalPlot, TraceImage, add_marker
from neumann_gui.gui.state import LiveResults, Snapshot
from neumann_gui.gui.widgets import DETECTOR_COLOUR, MUTED, Choice, Player, Slider, Text, column, row
from neumann_gui.report.pictures import FRAME_SECONDS, Movie, TracePicture, movie_of, tile_to_animate, tile_traces

from ._follower import Follower


class WaveView(Follower):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live)
        self.movie: Movie | None = None
        self._tile = self.document.selected_tile
        self.mode = Choice(
            {True: "The wave", False: "The back-projection"},
            "What to play. The back-projection is that of the selected tile.",
        )
        self.mode.setMinimumContentsLength(16)
        self.mode.chosen.connect(self.follow_again)
        self.player = Player(self, "Play or pause (Space).", round(1000 * FRAME_SECONDS), self._advance)
        self.player.started.connect(self._rewind_if_ended)
        self.slider = Slider(0)
        self.slider.setAccessibleName("Frame")
        self.slider.setToolTip("Scrub through the animation")
        self.slider.valueChanged.connect(self._show_frame)
        self.slider.grabbed.connect(self.player.pause)

        self.canvas, self._bar, self._title = Canvas(), ColourBar(), Text("Computing…", bold=True)
        self.marks = DetectorMarks(self.document, pickable=True)
        self.canvas.overlays = [self.marks]
        self.canvas.double_clicked.connect(lambda: self.movie and self.canvas.fit(self.movie.grid))
        self.traces, self.signal = TraceImage(self.document), SignalPlot(self.document, pickable=True)
        self.time_cursors = [add_marker(plot, 90, DETECTOR_COLOUR) for plot in (self.traces.plot, self.signal)]
        self._front = add_marker(self.traces.plot, 0, DETECTOR_COLOUR)
        self.signal.picked.connect(self._go_to_time)
        self.picked = Text(role=MUTED, wrap=True)

        right = column(self.traces, self.picked, self.signal, spacing=2)
        right.setStretch(0, 2)
        right.setStretch(2, 1)
        pictures = row(column(self._title, row(self.canvas, self._bar, spacing=4), spacing=2), right, spacing=10)
        pictures.setStretch(0, 7)
        pictures.setStretch(1, 5)
        self.setLayout(column(row(self.mode, self.player.button, self.slider), pictures, margin=6))
        self.document.selection_changed.connect(self._follow_selection)
        self.document.drag_ended.connect(self._follow_drag)

    def follow(self, snapshot: Snapshot) -> None:
        if snapshot.is_preview or self.document.is_dragging:
            return
        self._tile, pipeline, is_wave = self.document.selected_tile, self.live.pipeline, self.mode.value
        index = tile_to_animate(snapshot.results, self._tile, is_wave)

        def work(progress: core.Progress) -> tuple[Movie, TracePicture]:
            movie = movie_of(pipeline, snapshot.results, index, is_wave, progress.part(0, 1, "Animating"))
            return movie, tile_traces(pipeline, snapshot.results.tiles[index], progress.part(1, 1))

        self.jobs.submit(work, self._show)

    def _show(self, found: tuple[Movie, TracePicture]) -> None:
        before, (movie, traces) = self.movie, found
        self.movie = movie
        self._title.setText(movie.title)
        self.marks.detectors = movie.detectors
        self.traces.show_picture(traces)
        self.signal.show_pictures(traces)
        self._bar.set_scale(movie.scale)
        self._bar.setFixedWidth(self._bar.breadth())
        self.slider.setMaximum(len(movie.frames) - 1)
        if before is None or before.is_wave != movie.is_wave:
            self.slider.setValue(len(movie.frames) // (6 if movie.is_wave else 2))
        self._show_frame()
        if before is None or before.grid != movie.grid:
            self.canvas.fit(movie.grid)
        self._follow_selection()

    def _show_frame(self) -> None:
        if not (movie := self.movie):
            return
        frame = min(self.slider.value(), len(movie.frames) - 1)
        self.canvas.badge = movie.caption(frame)
        self.marks.shown = None if movie.is_wave else movie.marks[frame]
        self.canvas.show_image(movie.frames[frame], movie.grid, movie.scale)
        for cursor in self.time_cursors:
            cursor.setVisible(movie.is_wave)
            cursor.setPos(movie.marks[frame] * 1e6 * movie.is_wave)
        self._front.setVisible(not movie.is_wave)
        self._front.setPos(float(movie.marks[frame]))

    def _follow_drag(self) -> None:
        if not self.live.is_computing:
            self.follow_again()

    def _follow_selection(self) -> None:
        if self.document.selected_tile != self._tile:
            self._tile = self.document.selected_tile
            self.follow_again()
        if self.movie:
            index = self.marks.picked
            x, y = self.movie.detectors.positions[index] * 1e3
            number = self.marks.numbers[index] + 1
            self.picked.setText(f"Detector {number}, at x {x:z.2f} mm, y {y:z.2f} mm. Click another in either picture.")
            self.canvas.redraw()

    def _go_to_time(self, microseconds: float) -> None:
        if self.movie and self.movie.is_wave:
            self.player.pause()
            self.slider.setValue(int(np.argmin(np.abs(self.movie.marks * 1e6 - microseconds))))

    def _rewind_if_ended(self) -> None:
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        if self.movie and self.slider.value() == self.slider.maximum():
            self.player.pause()

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.pause()
