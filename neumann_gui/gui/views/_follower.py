"""The base of views that need work of their own once results are there."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGraphicsOpacityEffect, QWidget

from .._engine import Engine, Sheet


class Follower(QWidget):
    """Calls `follow` for new results, but only while in sight, and looks faint while they are stale."""

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self.engine, self.document = engine, engine.document
        self.worker = engine.new_worker()
        self._followed: Sheet | None = None
        self._veil = QGraphicsOpacityEffect(self, opacity=0.5)
        self._veil.setEnabled(False)
        self.setGraphicsEffect(self._veil)
        engine.shown.connect(self._catch_up)
        engine.stale_changed.connect(lambda: self._veil.setEnabled(engine.is_stale))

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
