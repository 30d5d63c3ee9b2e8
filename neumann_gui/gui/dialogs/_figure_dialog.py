"""Setting up a figure for print, with a preview."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QDialog, QLabel, QSizePolicy, QWidget

from neumann_gui import core
from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.settings import paths
from neumann_gui.gui.panels import Section, Sidebar, labelled
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Choice, Text, button, column, row

_WIDTHS = {0.0: "Any width", 0.085: "One column", 0.114: "One and a half columns", 0.174: "Two columns"}
_PREVIEW_DPI = 130
# A figure narrower than this, in metres, is enlarged so much on the screen that its preview needs twice the pixels.
_NARROW = 0.12
_METRES_PER_INCH = 0.0254


class FigureDialog(QDialog):
    """Edits the project's page settings, which every export follows.

    `preview(dpi)` returns a job that draws the figure as PNG. `export` is called once the user accepts it.
    """

    def __init__(
        self,
        parent: QWidget,
        live: LiveResults,
        preview: Callable[[int], Callable[[core.Progress], bytes]],
        export: Callable[[], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Figure for print")
        self.live = live
        self.document = live.document
        self._preview = preview
        self._export = export
        self._jobs = live.new_thread(on_failure=self._fail)
        self.image = QImage()
        self._picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        body = row(self._build_sidebar(), self._picture, margin=4)
        body.setStretchFactor(self._picture, 1)
        self.setLayout(column(body, self._build_footer(), spacing=0))
        self.resize(parent.size() * 0.9)
        self.document.changed.connect(self._follow)

    def _build_sidebar(self) -> Sidebar:
        self.widths = Choice(_WIDTHS, "The usual widths in journals.")
        self.widths.chosen.connect(lambda width: self.document.edit(paths.PAGE_WIDTH.to(width)))
        sizes = Section(self.document, "Size")
        sizes.add(labelled("Fit to", self.widths))
        contents = Section(self.document, "What to show")
        for setting in paths.described_within(paths.PAGE):
            if isinstance(setting.described, Quantity):
                sizes.add(setting)
            else:
                contents.add(setting)
        return Sidebar(sizes, contents)

    def _build_footer(self) -> QBoxLayout:
        self.size_text = Text(role=MUTED, wrap=True)
        self.export_button = button("Export…", "Save it as PNG, PDF or SVG.", self._finish)
        close = button("Close", "The choices stay in the project.", self.reject)
        footer = row(self.size_text, close, self.export_button, margin=8)
        footer.setStretchFactor(self.size_text, 1)
        return footer

    def _finish(self) -> None:
        self.accept()
        self._export()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        width = self.document.settings.page.width
        names = dict(_WIDTHS)
        names.setdefault(width, "Your own width")
        self.widths.set_names(names)
        self.widths.select(width)
        dpi = 2 * _PREVIEW_DPI if 0 < width < _NARROW else _PREVIEW_DPI
        self._jobs.submit(self._preview(dpi), self._show)

    def _show(self, png: bytes) -> None:
        self.image = QImage.fromData(png)
        self.size_text.setText(self._printed_size())
        self.export_button.setEnabled(True)
        self._fit()

    def _printed_size(self) -> str:
        """The figure's size on paper, and in pixels at the resolution of the export."""
        dpi = self.document.settings.page.dpi
        metres = [pixels / self.image.dotsPerMeterX() for pixels in self.image.size().toTuple()]
        in_millimetres = " × ".join(f"{length * 1e3:.0f}" for length in metres)
        in_pixels = " × ".join(f"{length / _METRES_PER_INCH * dpi:.0f}" for length in metres)
        return f"{in_millimetres} mm, or about {in_pixels} pixels"

    def _fail(self, problem: str) -> None:
        self.size_text.setText(problem)
        self.image = QImage()
        self._picture.setText(problem)
        self.export_button.setEnabled(False)

    def _fit(self) -> None:
        if not self.image.isNull():
            ratio = self.devicePixelRatioF()
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = self.image.scaled(self._picture.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            scaled.setDevicePixelRatio(ratio)
            self._picture.setPixmap(QPixmap.fromImage(scaled))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
