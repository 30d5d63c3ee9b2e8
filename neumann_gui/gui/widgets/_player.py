"""A Play button with its clock."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from ._basics import button


class Player(QObject):
    """Calls `advance` at each tick while it plays."""

    started = Signal()

    def __init__(self, parent: QObject, tip: str, milliseconds: int, advance: Callable[[], None]) -> None:
        super().__init__(parent)
        self.button = button("Play", tip, self.toggle)
        self._clock = QTimer(self, interval=milliseconds)
        self._clock.timeout.connect(advance)

    @property
    def is_playing(self) -> bool:
        return self._clock.isActive()

    def toggle(self) -> None:
        can_play = self.button.isVisible() and self.button.isEnabled()
        if self._clock.isActive() or not can_play:
            self.pause()
        else:
            self.started.emit()
            self.button.setText("Pause")
            self._clock.start()

    def pause(self) -> None:
        self.button.setText("Play")
        self._clock.stop()
