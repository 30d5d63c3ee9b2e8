"""A typeset equation."""

from PySide6.QtCore import QEvent, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import Role, colour
from neumann_gui.report.drawing import render_equation

_EQUATION_DPI = 220
# Shrunk by this factor, an equation is about as large as the text round it.
_LARGEST_SCALE = 0.42
_HEIGHT_IN_LINES = 2.9
_DELAY_MS = 100


class Equation(QWidget):
    """An equation that is typeset in the background, once the first pictures are there."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._jobs = live.new_thread(quiet=True)
        self._equation = ""
        # The equation and the colour that were last sent to be typeset.
        self._submitted = ("", "")
        self.image = QImage()
        self.setFixedHeight(round(_HEIGHT_IN_LINES * self.fontMetrics().height()))
        # Loading the typesetter would hold up the painting of the first pictures.
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self._typeset)
        live.shown.connect(self._follow_first_pictures)

    @property
    def is_typesetting(self) -> bool:
        return self._jobs.is_busy or self._delay.isActive()

    def _follow_first_pictures(self) -> None:
        self._live.shown.disconnect(self._follow_first_pictures)
        self._delay.start()

    def set_equation(self, equation: str) -> None:
        self._equation = equation
        self._typeset()

    def _typeset(self) -> None:
        if not self._equation or not self._live.snapshot or self._delay.isActive():
            return
        equation = self._equation
        ink = colour(self, Role.WindowText).name()
        if (equation, ink) != self._submitted:
            self._submitted = (equation, ink)
            self._jobs.submit(lambda _: render_equation(equation, ink, _EQUATION_DPI), self._show)

    def _show(self, png: bytes) -> None:
        self.image = QImage.fromData(png)
        self.update()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._typeset()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        scale = min(self.width() / self.image.width(), self.height() / self.image.height(), _LARGEST_SCALE)
        size = self.image.size().toSizeF() * scale
        device_size = (size * self.devicePixelRatioF()).toSize()
        scaled = self.image.scaled(device_size, mode=Qt.TransformationMode.SmoothTransformation)
        left = (self.width() - size.width()) // 2
        top = (self.height() - size.height()) // 2
        with QPainter(self) as painter:
            painter.drawImage(QRectF(left, top, round(size.width()), round(size.height())), scaled)
