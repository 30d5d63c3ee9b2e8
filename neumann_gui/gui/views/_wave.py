"""The Wave view: the wave on its way to the detectors and back, and the image building up from their signals."""

from functools import partial

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QBoxLayout

from neumann_gui.experiment.slides import Viewpoint
from neumann_gui.gui.plots import (
    Canvas,
    ColourBar,
    DetectorMarks,
    SignalPlot,
    SpeedOutlines,
    TraceImage,
    add_marker,
    keep_zoom,
    show_zoom,
)
from neumann_gui.gui.state import LiveResults, MovieRequest, MovieWithTraces, Snapshot
from neumann_gui.gui.widgets import DETECTOR_COLOUR, MUTED, Choice, Player, Slider, Text, column, row
from neumann_gui.report.pictures import (
    FRAME_SECONDS,
    Animation,
    Movie,
)

from ._follower import Follower

# A movie opens on a telling frame: the wave has just set out or has nearly gathered, or half of the sum is made.
_OPENING_SHARES = {Animation.WAVE: 1 / 6, Animation.REVERSED_WAVE: 0.9, Animation.BUILD_UP: 0.5}


class WaveView(Follower):
    """Plays a movie beside the traces, with markers that show how far it has come."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live)
        self.movie: Movie | None = None
        # Where a slide or the user has put the animation. It is no frame's number, since movies differ in length.
        self._chosen_moment: float | None = None
        self._followed_tile = self.document.selected_tile
        controls = self._build_controls()
        pictures = row(self._build_screen(), self._build_plots(), spacing=10)
        pictures.setStretch(0, 7)
        pictures.setStretch(1, 5)
        self.setLayout(column(controls, pictures, margin=6))
        self.document.selection_changed.connect(self._follow_selection)
        self.document.jumped.connect(self._follow_selection)
        self.document.drag_ended.connect(self._refresh_after_drag)

    def _build_controls(self) -> QBoxLayout:
        self.mode = Choice(
            {
                Animation.WAVE: "The wave",
                Animation.REVERSED_WAVE: "The reversed wave",
                Animation.BUILD_UP: "The back-projection",
            },
            "What to play. The reversed wave and the back-projection are those of the selected tile.",
        )
        self.mode.setMinimumContentsLength(16)
        self.mode.chosen.connect(self._open_animation)
        self.player = Player(self, "Play or pause (Space).", round(1000 * FRAME_SECONDS), self._advance)
        self.player.started.connect(self._rewind_if_ended)
        self.slider = Slider(0)
        self.slider.setAccessibleName("Frame")
        self.slider.setToolTip("Scrub through the animation")
        self.slider.valueChanged.connect(self._follow_slider)
        self.slider.grabbed.connect(self.player.pause)
        return row(self.mode, self.player.button, self.slider)

    def _build_screen(self) -> QBoxLayout:
        self._title = Text("Computing…", bold=True)
        self.detector_marks = DetectorMarks(self.document, pickable=True)
        self.canvas = Canvas()
        self.outlines = SpeedOutlines()
        self.canvas.overlays = [self.outlines, self.detector_marks]
        self.canvas.double_clicked.connect(partial(self.document.zoom_to, None))
        self.canvas.zoomed.connect(partial(keep_zoom, self.live))
        self.document.zoomed.connect(self._apply_zoom)
        self._bar = ColourBar()
        return column(self._title, row(self.canvas, self._bar, spacing=4), spacing=2)

    def _build_plots(self) -> QBoxLayout:
        self.traces = TraceImage(self.document)
        self.signal = SignalPlot(self.document, pickable=True)
        self.signal.picked.connect(self._go_to_time)
        self.time_cursors = [
            add_marker(plot, angle=90, ink=DETECTOR_COLOUR) for plot in (self.traces.plot, self.signal)
        ]
        self.detector_cursor = add_marker(self.traces.plot, angle=0, ink=DETECTOR_COLOUR)
        self.detector_caption = Text(role=MUTED, wrap=True)
        plots = column(self.traces, self.detector_caption, self.signal, spacing=2)
        plots.setStretchFactor(self.traces, 2)
        plots.setStretchFactor(self.signal, 1)
        return plots

    def follow(self, snapshot: Snapshot) -> None:
        if snapshot.is_preview or self.document.is_dragging:
            return
        self._followed_tile = self.document.selected_tile
        self.fetch(MovieRequest(self.mode.value, self._followed_tile), snapshot, self._show)

    @property
    def moment(self) -> float:
        """How far the animation has come, from 0 to 1."""
        if self._chosen_moment is None:
            return _OPENING_SHARES[self.mode.value]
        return self._chosen_moment

    def _open_animation(self) -> None:
        self._chosen_moment = None
        self.follow_again()

    def _follow_slider(self) -> None:
        self._chosen_moment = self.slider.value() / max(self.slider.maximum(), 1)
        self._show_frame()

    def show_viewpoint(self, view: Viewpoint) -> None:
        self.player.pause()
        self.mode.select(Animation(view.animation))
        self._chosen_moment = view.moment
        self.follow_again()

    def _show(self, showing: MovieWithTraces) -> None:
        movie, traces = showing
        self.movie = movie
        self._title.setText(movie.title)
        self.outlines.outlines = movie.outlines
        self.detector_marks.show_detectors(movie.detectors, movie.element_width)
        self.traces.show_picture(traces)
        self.signal.show_pictures(traces)
        self._bar.set_scale(movie.scale)
        self._bar.setFixedWidth(self._bar.breadth())
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(movie.frames) - 1)
            self.slider.setValue(round(self.moment * self.slider.maximum()))
        self._show_frame()
        self._apply_zoom()
        self._follow_selection()

    def _show_frame(self) -> None:
        movie = self.movie
        if not movie:
            return
        frame = min(self.slider.value(), len(movie.frames) - 1)
        self.canvas.badge = movie.caption(frame)
        for cursor in self.time_cursors:
            cursor.setVisible(movie.is_wave)
        self.detector_cursor.setVisible(not movie.is_wave)
        if movie.is_wave:
            self._mark_time(movie.marks[frame])
        else:
            self._mark_detectors(movie.marks[frame])
        self.canvas.show_image(movie.frames[frame], movie.grid, movie.scale)

    def _mark_time(self, seconds: float) -> None:
        self.detector_marks.shown = None
        for cursor in self.time_cursors:
            cursor.setPos(seconds * 1e6)

    def _mark_detectors(self, count: int) -> None:
        """Mark the first `count` detectors as summed. The traces also have rows for those that are left out."""
        self.detector_marks.shown = count
        last_number = self.detector_marks.numbers[count - 1] + 1
        self.detector_cursor.setPos(float(last_number))

    def _apply_zoom(self) -> None:
        if self.movie:
            show_zoom(self.live, self.canvas, self.movie.grid)

    def _refresh_after_drag(self) -> None:
        if not self.live.is_computing:  # Otherwise the coming results refresh the view.
            self.follow_again()

    def _follow_selection(self) -> None:
        if self.document.selected_tile != self._followed_tile:
            self._followed_tile = self.document.selected_tile
            self.follow_again()
        if self.movie:
            index = self.detector_marks.picked
            x, y = self.movie.detectors.positions[index] * 1e3
            number = self.detector_marks.numbers[index] + 1
            caption = f"Detector {number}, at x {x:z.2f} mm, y {y:z.2f} mm."
            if not self.document.is_set_aside:  # The hint is not for an audience.
                caption += " Click another in either picture."
            self.detector_caption.setText(caption)
            self.canvas.redraw()

    def _go_to_time(self, microseconds: float) -> None:
        if self.movie and self.movie.is_wave:
            self.player.pause()
            nearest_frame = np.argmin(np.abs(self.movie.marks * 1e6 - microseconds))
            self.slider.setValue(int(nearest_frame))

    def _rewind_if_ended(self) -> None:
        if self.slider.value() == self.slider.maximum():
            self.slider.setValue(0)

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + 1)
        if self.movie and self.slider.value() == self.slider.maximum():
            self.player.pause()

    def hideEvent(self, event: QHideEvent) -> None:
        self.player.pause()
