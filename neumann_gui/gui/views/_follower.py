"""The base of views that need work of their own once results are there."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from .._engine import Engine, Sheet
from ._canvas import STALE, tag, veil


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            veil(painter, self)
            tag(painter, self, STALE, Qt.AlignmentFlag.AlignCenter)


class Follower(QWidget):
    """Calls `follow` for new results, but only while in sight, and looks faint while they are stale."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine, self.document = engine, engine.document
        self.worker = engine.new_worker()
        self._followed: Sheet | None = None
        self._veil = _Veil(self)
        self._veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        engine.shown.connect(self._catch_up)
        engine.stale_changed.connect(self._show_staleness)
        self._show_staleness()

    def _show_staleness(self) -> None:
        self._veil.setVisible(self.engine.is_stale)
        self._veil.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def follow(self, sheet: Sheet) -> None:
        raise NotImplementedError

    def follow_again(self) -> None:
        self._followed = None
        self._catch_up()

    def _catch_up(self) -> None:
        sheet = self.engine.sheet
        if sheet and sheet is not self._followed and self.isVisible():
            self._followed = sheet
            self.follow(sheet)

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_again()
