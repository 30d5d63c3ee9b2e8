"""The selected tile's formula, typeset, and what is done to all reconstructions."""

from functools import partial

from PySide6.QtCore import QEvent, QRectF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from neumann_gui.experiment.pipeline import is_correctable
from neumann_gui.experiment.settings import Tile
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, Choice, Role, Text, colour, holder, row, tooltip
from neumann_gui.report.drawing import render_equation
from neumann_gui.report.pictures import KIND_TITLES, METHODS, SCHEME_TITLES

from ._controls import Section, labelled

SCHEME_TIP = (
    "Finite-time is exact once sound has crossed the boundary. "
    "Paper is the quadrature of the paper, there to reproduce its figures."
)
_EQUATION_DPI = 220
_DELAY_MS = 100


class Equation(QWidget):
    """Typeset in the background, once the first pictures are there."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live, self._jobs = live, live.new_thread(quiet=True)
        self._equation = ""
        self._wanted = ("", "")
        self.image = QImage()
        self.setFixedHeight(round(2.9 * self.fontMetrics().height()))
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
        wanted = (self._equation, colour(self, Role.WindowText).name())
        if wanted != self._wanted and self._live.snapshot and not self._delay.isActive():
            self._wanted = wanted
            self._jobs.submit(lambda _: render_equation(*wanted, _EQUATION_DPI), self._show)

    def _show(self, png: bytes) -> None:
        self.image = QImage.fromData(png)
        self.update()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._typeset()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.image.isNull():
            return
        shrink = min(self.width() / self.image.width(), self.height() / self.image.height(), 0.42)
        size = self.image.size().toSizeF() * shrink
        sharp = self.image.scaled(
            (size * self.devicePixelRatioF()).toSize(), mode=Qt.TransformationMode.SmoothTransformation
        )
        left, top = (self.width() - size.width()) // 2, (self.height() - size.height()) // 2
        with QPainter(self) as painter:
            painter.drawImage(QRectF(left, top, round(size.width()), round(size.height())), sharp)


class FormulaSection(Section):
    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Formulas")
        self.formula = Choice(
            {name: method.title.removesuffix(" formula") for name, method in METHODS.items()},
            "The formula of the selected tile. Click a tile to select it.",
        )
        self.data = Choice(
            {kind: f"on {title} data" for kind, title in KIND_TITLES.items()}, "The selected tile's data."
        )
        self.correct = QCheckBox("Correct with K")
        self.correct.setToolTip(tooltip("Solve with the error operator, which makes it exact on any convex boundary."))
        self.scheme = Choice({}, f"For all tiles. {SCHEME_TIP}")
        self.equation, self.exact_when = Equation(live), Text(role=MUTED, wrap=True)
        for name, box in (("formula", self.formula), ("data", self.data)):
            box.setAccessibleName(f"The selected tile's {name}")
            box.chosen.connect(partial(self._edit_tile, name))
        self.correct.clicked.connect(lambda: self._edit_tile("correct", self.correct.isChecked()))
        self.scheme.chosen.connect(lambda scheme: self.document.set_scheme(scheme) if scheme else None)

        line = row(self.formula, self.data)
        line.setStretch(0, 3)
        line.setStretch(1, 4)
        self.add(holder(line))
        self.add(self.equation)
        self.add(self.exact_when)
        self.add(self.correct, lambda _: self._can_correct())
        self.add(labelled("Scheme", self.scheme))
        self.add("setup.processing.total_variation")
        self.add("setup.processing.strength", lambda s: s.setup.processing.total_variation)
        self.fold_rest()
        self.add("setup.processing.smoothing")
        self.add("setup.processing.nonnegative")

    @property
    def _tile(self) -> Tile:
        return self.document.settings.tiles[self.document.selected_tile]

    def _can_correct(self) -> bool:
        setup = self._tile.pinned or self.document.settings.setup
        may_need_it = setup.recording.positions if setup.recording else setup.boundary.shape == "curve"
        return is_correctable(self._tile) and bool(may_need_it or self._tile.correct)

    def _edit_tile(self, name: str, value: object) -> None:
        self.document.edit_tile(self.document.selected_tile, {name: value})

    def refresh(self) -> None:
        super().refresh()
        settings, tile = self.document.settings, self._tile
        self.formula.select(tile.formula)
        self.data.select(tile.data)
        self.data.setVisible(tile.formula != "mean" and not (tile.pinned or settings.setup).recording)
        self.correct.setChecked(tile.correct)
        self.equation.set_equation(METHODS[tile.formula].equation)
        self.exact_when.setText(METHODS[tile.formula].exact_when.replace("K f", "K\N{NO-BREAK SPACE}f"))
        schemes = {each.scheme for each in settings.tiles if not each.pinned}
        self.scheme.set_names(SCHEME_TITLES | ({"": "Differs by tile"} if len(schemes) > 1 else {}))
        self.scheme.select(schemes.pop() if len(schemes) == 1 else "")
