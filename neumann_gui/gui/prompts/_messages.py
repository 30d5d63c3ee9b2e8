"""Messages that float over the pictures, so that nothing moves when one appears. None covers a control."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QRect, QRectF, QTimer
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QBoxLayout, QProgressBar, QWidget

from neumann_gui._shared import compiling
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.settings import paths
from neumann_gui.experiment.sources import has_speeds
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import (
    ACCENT,
    MUTED,
    STRETCH,
    WARNING,
    Role,
    Text,
    button,
    colour,
    keep_room,
    row,
    tool,
    tooltip,
)

from ._placement import control_areas, lowest_room

_MOST_OFFERS = 2
_WIDEST = 760
_SIDE_MARGIN = 16
# A message gives up its side margins before it gets narrower than this.
_NARROW = 320
# In widths of the letter x. A text that would have less room beside its buttons stands above them.
_NARROWEST_TEXT = 30
_BRIEF_MS = 5000
# Controls come, go and move for many reasons, so shown messages check their places by the clock.
_PLACING_MS = 100
# Work that ends sooner shows no progress bar.
_PROGRESS_DELAY_MS = 150
_COMPILING = "Compiling for this computer, only this once"


class Offer(NamedTuple):
    """A button in a message, which dismisses the message and calls `act`."""

    label: str
    act: Callable[[], object]


class _Message(QWidget):
    def __init__(self, parent: QWidget, dismiss: Callable[[], None]) -> None:
        super().__init__(parent)
        self.text = Text(wrap=True)
        self.tone = WARNING
        self._offers: tuple[Offer, ...] = ()
        self._buttons = [button("", "", partial(self._accept, index)) for index in range(_MOST_OFFERS)]
        self.timer = QTimer(self, singleShot=True, interval=_BRIEF_MS)
        self.timer.timeout.connect(dismiss)
        self._dismiss = dismiss
        self._button_row = row(STRETCH, *self._buttons, tool("✕", "Dismiss this message", dismiss), spacing=8)
        self._parts = row(self.text, self._button_row)
        self._parts.setContentsMargins(12, 4, 4, 4)
        self._parts.setStretch(0, 1)
        self.setLayout(self._parts)

    def arrange_for(self, width: int) -> None:
        """Put the buttons beside the text, or under it if this width would squeeze the text."""
        room_for_text = width - self._button_row.sizeHint().width()
        is_squeezed = room_for_text < _NARROWEST_TEXT * self.fontMetrics().horizontalAdvance("x")
        if is_squeezed and self._offers:
            self._parts.setDirection(QBoxLayout.Direction.TopToBottom)
        else:
            self._parts.setDirection(QBoxLayout.Direction.LeftToRight)

    def set_offers(self, offers: tuple[Offer, ...]) -> None:
        self._offers = offers
        for index, offer_button in enumerate(self._buttons):
            is_used = index < len(offers)
            offer_button.setText(offers[index].label if is_used else "")
            offer_button.setVisible(is_used)

    def _accept(self, index: int) -> None:
        self._dismiss()
        self._offers[index].act()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(colour(self, Role.Window))
            painter.setPen(QPen(colour(self, self.tone), 1.5))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 6, 6)


class Messages(QObject):
    """One message for each topic; a new one takes the place of the old."""

    def __init__(self, over: QWidget) -> None:
        super().__init__(over)
        self._over = over
        # A dismissed message is hidden, and used again for its topic.
        self._messages: dict[str, _Message] = {}
        # The oldest comes first and is placed first, so that a new one moves no other.
        self._shown_topics: list[str] = []
        self._placing = QTimer(self, interval=_PLACING_MS)
        self._placing.timeout.connect(self._place)
        over.installEventFilter(self)

    def warn(self, topic: str, text: str, *offers: Offer) -> None:
        """Show a warning until it is dismissed."""
        self._show(topic, text, offers, WARNING)

    def tell(self, topic: str, text: str, *offers: Offer, briefly: bool = True) -> None:
        """Show news. Unless `briefly` is off, it goes by itself after a few seconds."""
        self._show(topic, text, offers, ACCENT)
        if briefly:
            self._messages[topic].timer.start()

    def _show(self, topic: str, text: str, offers: tuple[Offer, ...], tone: Role) -> None:
        if topic not in self._messages:
            self._messages[topic] = _Message(self._over, lambda: self.dismiss(topic))
        if topic not in self._shown_topics:
            self._shown_topics.append(topic)
        message = self._messages[topic]
        message.timer.stop()
        message.tone = tone
        message.text.setText(text)
        message.set_offers(offers)
        message.show()
        message.raise_()
        message.update()
        self._place()
        self._placing.start()

    def dismiss(self, *topics: str) -> None:
        for topic in topics:
            if topic in self._shown_topics:
                self._shown_topics.remove(topic)
                self._messages[topic].hide()
                self._place()

    def texts(self) -> dict[str, str]:
        """The text of each message that is shown, by its topic."""
        return {topic: self._messages[topic].text.text() for topic in self._shown_topics}

    def _place(self) -> None:
        if not self._shown_topics:
            self._placing.stop()
            return
        width = min(_WIDEST, self._over.width() - 2 * _SIDE_MARGIN)
        width = max(width, min(_NARROW, self._over.width()))
        column = QRect((self._over.width() - width) // 2, 0, width, self._over.height())
        controls = control_areas(self._over, ignored=self._messages.values())
        placed: list[QRect] = []
        for topic in self._shown_topics:
            message = self._messages[topic]
            message.arrange_for(width)
            height = message.heightForWidth(width)
            room = lowest_room(column, height, controls, placed)
            message.setGeometry(room)
            is_cut_off = room.height() < height
            message.setToolTip(tooltip(message.text.text()) if is_cut_off else "")
            placed.append(room)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def follow(self, live: LiveResults) -> None:
        """Show the failures of computing and the document's refusals, each until it is put right."""

        def tell_cancelled() -> None:
            text = "Cancelled. The pictures are out of date."
            self.tell("failure", text, Offer("Resume", live.resume), briefly=False)

        def tell_stopped() -> None:
            text = "Stopped. The unfinished tiles say so."
            self.tell("stopped", text, Offer("Start again", live.resume), briefly=False)

        def dismiss_past_failure() -> None:
            if not live.is_stale:
                self.dismiss("failure")

        live.failed.connect(lambda text: self.warn("failure", text))
        live.cancelled.connect(tell_cancelled)
        live.stopped.connect(tell_stopped)
        live.stale_changed.connect(dismiss_past_failure)
        live.document.refused.connect(lambda text: self.warn("refusal", text))
        live.document.changed.connect(lambda: self.dismiss("stopped", "refusal", "focus"))
        live.shown.connect(partial(self._offer_better_speed, live))

    def _offer_better_speed(self, live: LiveResults) -> None:
        assert live.snapshot is not None
        document = live.document
        if live.snapshot.results.settings.setup != document.settings.setup:
            return
        speeds = []
        for picture in live.snapshot.pictures:
            if picture.better_speed and picture.tile is not None and not picture.pin:
                # A tile that ignores the map asks for a mean speed, which would put all others out of focus.
                ignores_map = live.snapshot.results.tiles[picture.tile].recipe.assumptions.ignores_speeds
                if not ignores_map:
                    speeds.append(picture.better_speed)
        if not speeds:
            return

        def use_speed() -> None:
            document.edit(*with_consequences(document.settings, paths.SOUND_SPEED.to(speeds[0])))

        label = f"Use {speeds[0]:g} m/s"
        text = "The picture is out of focus: opposite views agree better at another sound speed."
        if has_speeds(document.settings.setup):
            label += " for the water"
            text += " The tissue's may be the wrong one: with one region, Autofocus finds both."
        self.warn("focus", text, Offer(label, use_speed))


class Activity(QWidget):
    """The present step, a progress bar and Cancel, while any thread works."""

    def __init__(self, live: LiveResults, stop: str = "Cancel") -> None:
        super().__init__()
        self._live = live
        self._step = Text(role=MUTED)
        self._bar = QProgressBar(maximum=100, textVisible=False)
        self._bar.setFixedSize(140, 10)
        self.cancel = tool(stop, "Stop computing (Esc)", live.cancel)
        self.cancel.setAutoRaise(False)
        self.setLayout(row(self._step, self._bar, self.cancel))
        keep_room(self)
        self._delay = QTimer(self, singleShot=True, interval=_PROGRESS_DELAY_MS)
        self._delay.timeout.connect(self.show)
        self._watch = QTimer(self, interval=_PROGRESS_DELAY_MS)
        self._watch.timeout.connect(self._tell_of_compiling)
        live.busy_changed.connect(self._follow)
        live.progressed.connect(self._advance)
        self.hide()

    def _follow(self) -> None:
        if not self._live.is_busy:
            self._delay.stop()
            self._watch.stop()
            self._advance(0, "")
            self.hide()
        elif self.isHidden() and not self._delay.isActive():
            self._delay.start()
            self._watch.start()

    def _tell_of_compiling(self) -> None:
        """It reports no progress and cannot be stopped, so it would look like a hang."""
        if compiling.under_way.is_set():
            self._step.setText(_COMPILING)
        elif self._step.text() == _COMPILING:
            self._step.clear()

    def _advance(self, share: float, step: str) -> None:
        if self._live.document.is_dragging:
            return  # The bar would only flicker, and each of its steps repaints the window at once.
        self._bar.setValue(round(100 * share))
        self._step.setText(step)
