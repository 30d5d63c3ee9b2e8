"""The small plots of one detector: its sensitivity against the angle, and its response in frequency and time."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QWheelEvent
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.arrays import Array
from neumann_gui.gui.widgets import DETECTOR_COLOUR, MUTED, PICKED_COLOUR, Role, colour, curve_colour, tooltip
from neumann_gui.report.pictures import DetectorPicture

from ._plot import Plot, add_curve, add_marker

# From the normal. Steps of a quarter of a degree resolve the lobes of an element some fifty wavelengths wide.
_ANGLES = np.radians(np.linspace(-90, 90, 721))
_SPOKE_DEGREES = (-60, -30, 0, 30, 60)
# Heights and lengths are in lines of text, so that the plots grow with the font.
_POLAR_LINES = 8.3
_PLOT_LINES = 5.5
# The wavelength is drawn this share of the polar plot's radius long, until the element would outgrow the plot.
_WAVELENGTH_SHARE = 0.2
_ELEMENT_THICKNESS = 5


class PolarPlot(QWidget):
    """The gain for sound from each direction on the object's side, over the element that hears it."""

    def __init__(self) -> None:
        super().__init__()
        self.angles = _ANGLES
        self.gains: Array = np.ones_like(_ANGLES)
        self._wavelengths_across = 0.0
        self.setFixedHeight(round(_POLAR_LINES * self.fontMetrics().height()))
        self.setAccessibleName("Sensitivity against the angle")
        self.setToolTip(
            tooltip(
                "How strongly the detector hears sound from each direction. The object is above. The weight b favours "
                "sound that comes head-on, and so does a wide element. The response and the band come after this."
            )
        )

    def show_detector(self, detector: DetectorPicture, frequency: float) -> None:
        self.gains = detector.sensitivity(frequency, self.angles)
        self._wavelengths_across = detector.wavelengths_across(frequency)
        self.update()

    @property
    def _origin(self) -> QPointF:
        """The middle of the element's face."""
        return QPointF(self.width() / 2, self.height() - 1.5 * self.fontMetrics().height())

    @property
    def _radius(self) -> float:
        line = self.fontMetrics().height()
        return min(self._origin.y() - 1.1 * line, self.width() / 2 - 2 * line)

    def _point(self, angle: float, distance: float) -> QPointF:
        return self._origin + QPointF(distance * math.sin(angle), -distance * math.cos(angle))

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.rect(), colour(self, Role.Base))
        self._paint_grid(painter)
        self._paint_lobes(painter)
        self._paint_element(painter)
        painter.end()

    def _write(self, painter: QPainter, middle: QPointF, text: str) -> None:
        box = QRectF(self.rect())
        box.moveCenter(middle)
        painter.setPen(colour(self, MUTED))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_grid(self, painter: QPainter) -> None:
        radius = self._radius
        line = self.fontMetrics().height()
        painter.setPen(QPen(colour(self, Role.Mid), 1))
        for reach in (radius / 2, radius):
            corner = self._origin - QPointF(reach, reach)
            painter.drawChord(QRectF(corner.x(), corner.y(), 2 * reach, 2 * reach), 0, 180 * 16)
        for degrees in _SPOKE_DEGREES:
            painter.drawLine(self._origin, self._point(math.radians(degrees), radius))
        self._write(painter, self._point(0, radius + 0.55 * line), f"head-on: {self.gains.max():.3g} × pressure")
        for side in (-1, 1):
            self._write(painter, self._point(side * math.radians(60), radius + line), "60°")
            self._write(painter, self._point(side * math.radians(87), radius + line), "90°")

    def _paint_lobes(self, painter: QPainter) -> None:
        highest = self.gains.max()
        if highest == 0:
            return
        distances = self._radius * self.gains / highest
        origin = self._origin
        outline = pg.functions.arrayToQPolygonF(
            origin.x() + distances * np.sin(self.angles), origin.y() - distances * np.cos(self.angles)
        )
        ink = curve_colour(0)
        fill = QColor(ink)
        fill.setAlpha(70)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawPolygon(outline)  # Its two ends lie level with the origin, so their chord closes it.
        painter.setPen(QPen(ink, 1.5))
        painter.drawPolyline(outline)

    def _paint_element(self, painter: QPainter) -> None:
        length = min(_WAVELENGTH_SHARE * self._wavelengths_across, 2) * self._radius
        middle = self._origin + QPointF(0, _ELEMENT_THICKNESS / 2)
        if self._wavelengths_across == 0:
            painter.setPen(QPen(DETECTOR_COLOUR, _ELEMENT_THICKNESS + 2, c=Qt.PenCapStyle.RoundCap))
            painter.drawPoint(middle)
            words = "a point"
        else:
            half = QPointF(max(length, _ELEMENT_THICKNESS) / 2, 0)
            painter.setPen(QPen(DETECTOR_COLOUR, _ELEMENT_THICKNESS, c=Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(middle - half, middle + half))
            rounded = float(f"{self._wavelengths_across:.2g}")
            words = "1 wavelength wide" if rounded == 1 else f"{rounded:g} wavelengths wide"
        self._write(painter, middle + QPointF(0, 0.75 * self.fontMetrics().height()), words)


class _SmallPlot(Plot):
    """A curve that fits among the controls. It does not zoom, so that the wheel scrolls those."""

    def __init__(self, bottom: str, left: str, tip: str, *, pickable: bool = False) -> None:
        super().__init__(bottom, left, pickable=pickable, widest_tick="−0.00")
        self.setFixedHeight(round(_PLOT_LINES * self.fontMetrics().height()))
        self.setToolTip(tooltip(tip))
        self.box.setMouseEnabled(x=False, y=False)
        self.curve = add_curve(self)
        self.curve.setPen(pg.mkPen(curve_colour(0), width=1.5))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _mark_levels(self, *levels: float) -> None:
        """There is room for two or three ticks, and pyqtgraph would choose none or too many."""
        ticks = [(level, f"{level:.2g}".replace("-", "−")) for level in levels]
        self.plotItem.getAxis("left").setTicks([ticks])


class GainPlot(_SmallPlot):
    """The gain against the frequency in MHz, with a mark at the frequency of the polar plot."""

    def __init__(self) -> None:
        tip = "How strongly the response and the band pass each frequency. Click to choose one for the plot above."
        super().__init__("Frequency (MHz)", "Gain", tip, pickable=True)
        self.marker = add_marker(self, 90, PICKED_COLOUR)

    def show_detector(self, detector: DetectorPicture, frequency: float) -> None:
        frequencies, gains = detector.gains
        highest = float(gains.max()) or 1.0
        self.curve.setData(frequencies / 1e6, gains)
        self.box.setRange(xRange=(0, detector.top_frequency / 1e6), yRange=(0, 1.2 * highest), padding=0)
        self._mark_levels(0, highest)
        self.marker.setPos(frequency / 1e6)


class PulsePlot(_SmallPlot):
    """The response against the time in µs."""

    def __init__(self) -> None:
        super().__init__("Time (µs)", "Pulse", "What the response and the band make of a short pulse at time 0.")

    def show_detector(self, detector: DetectorPicture) -> None:
        times, values = detector.pulse
        peak = float(values[np.abs(values).argmax()])
        self.curve.setData(times * 1e6, values)
        self.box.setXRange(times[0] * 1e6, times[-1] * 1e6, padding=0)
        self.box.setYRange(min(0, values.min()), max(0, values.max()), padding=0.15)
        self._mark_levels(0, peak)
