"""Setting up a figure for print, with a preview."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QLabel, QSizePolicy, QWidget

from neumann_gui import core
from neumann_gui._shared.quantities import Quantity
from neumann_gui.experiment.settings import paths
from neumann_gui.gui.panels import Section, Sidebar, labelled
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Choice, NumberBox, Text, button, column, row

_WIDTHS = {0.0: "Any width", 0.085: "One column", 0.114: "One and a half columns", 0.174: "Two columns"}
_PREVIEW_DPI = 130


class FigureDialog(QDialog):
    """It edits the project's own settings, which every export follows. `preview(dpi)` gives the job that draws it."""

    def __init__(
        self,
        parent: QWidget,
        live: LiveResults,
        preview: Callable[[int], Callable[[core.Progress], bytes]],
        export: Callable[[], None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Figure for print")
        self.live, self.document, self._preview, self._export = live, live.document, preview, export
        self.size_text = Text(role=MUTED, wrap=True)
        self._jobs = live.new_thread(on_failure=self._fail)
        self.image, self._picture = QImage(), QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self._picture.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.widths = Choice(_WIDTHS, "The usual widths in journals.")
        self.widths.chosen.connect(lambda width: self.document.edit(paths.PAGE_WIDTH.to(width)))
        page, shown = Section(self.document, "Size"), Section(self.document, "What to show")
        page.add(labelled("Fit to", self.widths))
        for setting in paths.described_within(paths.PAGE):
            (page if isinstance(setting.described, Quantity) else shown).add(setting)
        for setting in (paths.PAGE_WIDTH, paths.PAGE_ROWS, paths.PAGE_COLUMNS):
            for box in page.findChildren(QWidget, setting.path)[0].findChildren(NumberBox):
                box.name_zero("Automatic")
        self.export_button = button("Export…", "Save it as PNG, PDF or SVG.", self._finish)
        foot = row(
            self.size_text,
            button("Close", "The choices stay in the project.", self.reject),
            self.export_button,
            margin=8,
        )
        foot.setStretch(0, 1)
        body = row(Sidebar(page, shown), self._picture, margin=4)
        body.setStretch(1, 1)
        self.setLayout(column(body, foot, spacing=0))
        self.resize(parent.size() * 0.9)
        self.document.changed.connect(self._follow)

    def _finish(self) -> None:
        self.accept()
        self._export()

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isVisible():
            width = self.document.settings.page.width
            self.widths.set_names(_WIDTHS | {width: _WIDTHS.get(width, "Your own width")})
            self.widths.select(width)
            self._jobs.submit(self._preview(_PREVIEW_DPI * (2 if 0 < width < 0.12 else 1)), self._show)

    def _show(self, png: bytes) -> None:
        self.image, dpi = QImage.fromData(png), self.document.settings.page.dpi
        metres = [pixels / self.image.dotsPerMeterX() for pixels in self.image.size().toTuple()]
        size = " × ".join(f"{length * 1e3:.0f}" for length in metres)
        self.size_text.setText(
            f"{size} mm, or about {' × '.join(f'{length / 0.0254 * dpi:.0f}' for length in metres)} pixels"
        )
        self.export_button.setEnabled(True)
        self._fit()

    def _fail(self, problem: str) -> None:
        self.size_text.setText(problem)
        self.image = QImage()
        self._picture.setText(problem)
        self.export_button.setEnabled(False)

    def _fit(self) -> None:
        if not self.image.isNull():
            ratio, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
            scaled = self.image.scaled(self._picture.size() * ratio, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            scaled.setDevicePixelRatio(ratio)
            self._picture.setPixmap(QPixmap.fromImage(scaled))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
