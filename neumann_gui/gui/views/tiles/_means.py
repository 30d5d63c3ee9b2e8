"""The plot of the region's mean against the frame or the wavelength of a stack."""

import time
from collections.abc import Hashable
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from neumann_gui import core
from neumann_gui.experiment.pipeline import Results
from neumann_gui.experiment.settings import paths
from neumann_gui.gui.plots import Plot, add_marker, legend_html
from neumann_gui.gui.state import LiveResults, MeansRequest, describe
from neumann_gui.gui.widgets import PICKED_COLOUR, WARNING, Choice, Text, column, row, tool, tooltip
from neumann_gui.report.drawing import Chart
from neumann_gui.report.pictures import (
    Picture,
    StackMeans,
    means_axis,
    means_chart,
    means_remarks,
    places_along,
    plain_pictures,
    stack_key,
    stack_means,
)

_SECONDS_BETWEEN_DRAWINGS = 0.1
_FADED = 0.3
# The CSV has all of them.
_MOST_REMARKS = 12
# With more points than this, the dots would merge.
_MOST_DOTS = 200
# Up to this many frames, the plot's own ticks could fall between two.
_MOST_OWN_TICKS = 12


class _Notice(Text):
    """One line that takes no room from the plot. Its end may be cut off, and its tooltip has all of it."""

    def __init__(self) -> None:
        super().__init__(role=WARNING)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def show_remarks(self, remarks: list[str]) -> None:
        self.setText(" ".join(remarks[:_MOST_REMARKS]))
        self.setToolTip(tooltip("\n".join(remarks[:_MOST_REMARKS])))
        self.setVisible(bool(remarks))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class MeansView(QWidget):
    """Computes only while it is in sight. The curves fill in as the frames are reconstructed."""

    # With an axis of the stack, and the index along it that was clicked.
    frame_chosen = Signal(int, int)
    export_requested = Signal()

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._document = live.document
        self._jobs = live.new_thread()
        # What the last job was started for, and the pictures that name its tiles.
        self._request: Hashable = None
        self._pictures: list[Picture] = []
        self._last_step = 0.0
        self._failure = ""
        self._is_finished = False
        # Whether `means` are of the last request. Older ones stay, faded, so that the plot does not flicker.
        self._is_current = False
        self.means: StackMeans | None = None
        self.curves: list[pg.PlotDataItem] = []
        self._build()
        live.shown.connect(self._follow)
        live.stale_changed.connect(self._show_state)
        self._document.drag_ended.connect(self._follow)
        # Queued, since a job reports that it has ended before it hands over its result.
        self._jobs.busy_changed.connect(self._show_state, Qt.ConnectionType.QueuedConnection)

    def _build(self) -> None:
        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.notice = _Notice()
        self.axis = Choice({}, "Which axis of the stack to go through. The other stays where it is.")
        self.axis.chosen.connect(lambda: self._document.edit(paths.MEANS_AXIS.to(self.axis.value)))
        self.resume = tool("Go on", "Measure the frames that are left.", self._start_again)
        export = tool("CSV…", "Export the means of all frames as a table.", self.export_requested.emit)
        self.plot = Plot("", "", pickable=True)
        self.plot.setToolTip(tooltip("The mean of each tile within the region. Click to go to a frame."))
        self.plot.picked.connect(self._pick)
        self.marker = add_marker(self.plot, 90, PICKED_COLOUR)
        heading = row(self.legend, self.notice, self.resume, self.axis, export)
        heading.setStretchFactor(self.legend, 1)
        heading.setStretchFactor(self.notice, 2)
        layout = column(heading, self.plot, spacing=2)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, event: QHideEvent) -> None:
        if self._jobs.is_busy and not event.spontaneous():  # A window that is minimised works on.
            self._request = None
            self._jobs.cancel()

    def _start_again(self) -> None:
        self._request = None
        self._follow()

    def _follow(self) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or not self.isVisible():
            return
        results = snapshot.results
        request = (stack_key(results), results.settings.display.region)
        if request != self._request and not snapshot.is_preview:
            self._begin(request, results)
        self._show_axes()
        self._show_state()

    def _begin(self, request: Hashable, results: Results) -> None:
        self._request = request
        self._failure = ""
        self._is_finished = False
        self._is_current = False
        pictures = plain_pictures(results)
        made_ahead = self._live.ready.find(results.settings, MeansRequest())
        if made_ahead is not None:
            self._jobs.cancel()
            self._finish(request, pictures, made_ahead)
            return
        work = partial(self._compute, request, results, pictures)
        # In a drag of the region each curve is finished before the newest is begun, if that takes no time.
        is_quick = self._document.is_dragging and self.means is not None and all(self.means.frames)
        self._jobs.submit(work, partial(self._finish, request, pictures), self._fail, interrupt=not is_quick)

    def _compute(
        self, request: Hashable, results: Results, pictures: list[Picture], progress: core.Progress
    ) -> StackMeans:
        def hand_over(means: StackMeans) -> None:
            now = time.monotonic()
            if now - self._last_step > _SECONDS_BETWEEN_DRAWINGS:
                self._last_step = now
                self._jobs.post(partial(self._draw, request, pictures, means))

        self._last_step = 0.0
        return stack_means(self._live.pipeline, results, progress, hand_over)

    def _finish(self, request: Hashable, pictures: list[Picture], means: StackMeans) -> None:
        self._is_finished = request == self._request
        self._draw(request, pictures, means)

    def _fail(self, error: Exception) -> None:
        self._failure = describe(error)
        self.means = None
        self.legend.clear()
        for curve in self.curves:
            curve.hide()
        self._show_state()

    def _draw(self, request: Hashable, pictures: list[Picture], means: StackMeans) -> None:
        self.means = means
        self._pictures = pictures
        self._is_current = request == self._request
        chart = means_chart(means, pictures)
        self._show_chart(chart)
        self.legend.setText(legend_html(chart.curves))
        places = places_along(means)
        self.plot.setXRange(places.min(), places.max())
        has_own_ticks = len(places) <= _MOST_OWN_TICKS and places.max() == len(places)
        self.plot.getAxis("bottom").setTicks([[(place, f"{place:g}") for place in places]] if has_own_ticks else None)
        self._show_state()

    def _show_chart(self, chart: Chart) -> None:
        while len(self.curves) < len(chart.curves):
            self.curves.append(self.plot.plot(antialias=True))
        for index, item in enumerate(self.curves):
            item.setVisible(index < len(chart.curves))
        for item, curve in zip(self.curves, chart.curves, strict=False):
            has_values = np.isfinite(curve.y).any()
            item.setData(
                curve.x if has_values else [],
                curve.y if has_values else [],
                connect="finite",
                pen=pg.mkPen(curve.colour, width=1),
                symbol="o",
                symbolSize=6 if len(curve.x) <= _MOST_DOTS else 2,
                symbolBrush=curve.colour,
                symbolPen=None,
            )
        self.plot.set_label("bottom", chart.labels.x)
        self.plot.set_label("left", "Mean")

    def _show_axes(self) -> None:
        settings = self._document.settings
        origin = paths.ORIGIN.get(settings)
        axes = origin.axes if origin else ()
        self.axis.setVisible(len(axes) > 1)
        if len(axes) > 1:
            self.axis.set_names({index: f"By {name.lower()}" for index, (name, _) in enumerate(axes)})
            self.axis.select(means_axis(settings))

    def _show_state(self) -> None:
        is_stopped = not (self._jobs.is_busy or self._is_finished or self._failure)
        self.resume.setVisible(is_stopped)
        is_faded = self._live.is_stale or not (self._is_current or self._document.is_dragging)
        for curve in self.curves:
            curve.setOpacity(_FADED if is_faded else 1)
        remarks = means_remarks(self.means, self._pictures) if self.means else []
        if is_stopped:
            remarks.insert(0, "Stopped before all frames were measured.")
        if self._failure:
            remarks.insert(0, self._failure)
        self.notice.show_remarks(remarks)
        self._show_marker()

    def _show_marker(self) -> None:
        """Marks the frame in sight. The mean of all frames has no place among them."""
        origin = paths.ORIGIN.get(self._document.settings)
        means = self.means
        if origin is None or means is None or origin.axes != means.origin.axes:
            self.marker.hide()
            return
        self.marker.setVisible(not (origin.is_mean and means.axis == origin.frame_axis))
        self.marker.setValue(places_along(means)[origin.position[means.axis]])

    def _pick(self, x: float, y: float) -> None:
        if self.means and self._is_current:
            self.frame_chosen.emit(self.means.axis, int(np.abs(places_along(self.means) - x).argmin()))
