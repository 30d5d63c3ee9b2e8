"""The picture of one detector, with the frequency at which its directions are shown."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from neumann_gui._shared.quantities import Quantity
from neumann_gui.gui.plots import GainPlot, PolarPlot, PulsePlot
from neumann_gui.gui.state import Document
from neumann_gui.gui.widgets import MUTED, WARNING, Text, column, holder
from neumann_gui.report.pictures import DetectorPicture, detector_picture

from ._controls import Binding, control

_FREQUENCY = Quantity(
    "Shown at",
    "The frequency at which the directions are shown. It changes no image. You can also click the plot below.",
    unit="MHz",
    factor=1e6,
    limits=(1e-9, 1e6),
    step=0.25,
)
# As shares of the highest frequency that the samples hold: where the mark starts, and the lowest that a click gives.
_FIRST_SHARE = 0.2
_LOWEST_SHARE = 0.005


class _Plots(QWidget):
    """Follows the document while it is in sight."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.detector: DetectorPicture | None = None
        self._chosen_frequency: float | None = None
        self.title = Text(role=MUTED, wrap=True)
        self.polar = PolarPlot()
        binding = Binding("detector.frequency", _FREQUENCY, lambda: self.frequency, self._choose)
        self._frequency_control = control(document, binding)
        self.gain = GainPlot()
        self.gain.picked.connect(self._pick)
        self.pulse = PulsePlot()
        self._body = holder(column(self.polar, self._frequency_control, self.gain, self.pulse, spacing=3))
        self.setLayout(column(self.title, self._body, spacing=2))
        document.changed.connect(self._follow)
        document.selection_changed.connect(self._follow)

    @property
    def frequency(self) -> float | None:
        """The frequency of the polar plot in Hz, or None while there is no detector to show."""
        if self.detector is None:
            return None
        if self._chosen_frequency is None:
            return float(f"{_FIRST_SHARE * self.detector.top_frequency:.1g}")
        return self._chosen_frequency

    def _choose(self, frequency: float) -> None:
        self._chosen_frequency = frequency
        self._draw()

    def _pick(self, megahertz: float, gain: float) -> None:
        if self.detector:
            top = self.detector.top_frequency
            frequency = max(_LOWEST_SHARE * top, min(megahertz * 1e6, top))
            self._choose(float(f"{frequency:.3g}"))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        document = self._document
        try:
            self.detector = detector_picture(document.settings.setup, document.tile, document.selected_detector)
        except ValueError as error:
            self.detector = None
            self.title.setText(str(error))
        else:
            self.title.setText(self.detector.title)
        self.title.setForegroundRole(MUTED if self.detector else WARNING)
        self._body.setVisible(self.detector is not None)
        self._draw()

    def _draw(self) -> None:
        frequency = self.frequency
        if self.detector is None or frequency is None:
            return
        self.polar.show_detector(self.detector, frequency)
        self.gain.show_detector(self.detector, frequency)
        self.pulse.show_detector(self.detector)
        self._frequency_control.refresh()


class DetectorPlots(QWidget):
    """Builds its `plots` when it first comes into sight, which keeps the launch short."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.plots: _Plots | None = None
        self._rows = column()
        self.setLayout(self._rows)

    def showEvent(self, event: QShowEvent) -> None:
        if self.plots is None:
            self.plots = _Plots(self._document)
            self._rows.addWidget(self.plots)
            self.plots.show()
