"""The strip of slides under the pictures."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QBoxLayout, QMenu, QSizePolicy, QWidget

from neumann_gui.experiment.slides import Deck, Slide
from neumann_gui.gui.prompts import ask_for_text
from neumann_gui.gui.widgets import add_action, column, refill_on_opening, row, tool

from ._cards import Card, CardList
from ._editor import SlideEditor
from ._preparer import Preparer
from ._sliders import SliderChooser

# The views send no signal when a divider or a frame moves, so the strip compares by the clock.
_COMPARING_MS = 200
# In pixels.
_LOW_WINDOW = 660


class SlideStrip(QWidget):
    """It is absent while there are no slides, and while they are presented."""

    def __init__(
        self, editor: SlideEditor, preparer: Preparer, sliders: SliderChooser, present: Callable[[], object]
    ) -> None:
        super().__init__()
        self._editor = editor
        self._document = editor.document
        self._preparer = preparer
        self._sliders = sliders
        self._drawn_deck = Deck()
        self.cards = CardList()
        self.cards.show_requested.connect(self._document.show_slide)
        self.cards.rename_requested.connect(self.rename)
        self.cards.delete_requested.connect(editor.delete)
        self.cards.move_requested.connect(editor.move)
        self.cards.installEventFilter(self)
        self.cards.viewport().installEventFilter(self)
        self.add_button = tool("Add slide", "Add this view as a slide (Ctrl+M).", editor.add)
        self.update_button = tool(
            "Update", "Put this view in place of the slide that it came from (Ctrl+Shift+M).", editor.update_current
        )
        self.present_button = tool("Present", "Show the slides on the full screen (F5).", present)
        self._buttons = column(self.add_button, self.update_button, self.present_button, spacing=0)
        layout = row(self.cards, self._buttons)
        layout.setContentsMargins(4, 2, 6, 0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._clock = QTimer(self, interval=_COMPARING_MS)
        self._clock.timeout.connect(self._compare_view)
        self._document.changed.connect(self.refresh)
        self._document.jumped.connect(self._compare_view)
        preparer.advanced.connect(self._draw_cards)
        self.hide()

    def fit_window(self, height: int) -> None:
        """In a low window the strip is lower too, so that the pictures keep their room."""
        is_low = height < _LOW_WINDOW
        if is_low != self.cards.is_low:
            self.cards.set_low(is_low)
            direction = QBoxLayout.Direction.LeftToRight if is_low else QBoxLayout.Direction.TopToBottom
            self._buttons.setDirection(direction)

    def refresh(self) -> None:
        deck = self._document.deck
        is_needed = bool(deck.slides) and not self._document.is_set_aside
        self.setVisible(is_needed)
        if not is_needed:
            self._clock.stop()
            self._drawn_deck = Deck()
            return
        self._clock.start()
        if deck is not self._drawn_deck:
            self._draw_cards()
        self._compare_view()

    def _draw_cards(self) -> None:
        if not self.isHidden():
            deck = self._drawn_deck = self._document.deck
            self.cards.show_cards([self._card_of(slide) for slide in deck.slides], deck.current)

    def _card_of(self, slide: Slide) -> Card:
        title = slide.settings.title or "Untitled"
        lines = [title]
        if slide.settings.note:
            lines.append(slide.settings.note)
        if slide.sliders:
            lines.append(f"Sliders: {', '.join(setting.quantity.label for setting in slide.slider_settings)}")
        preparation = self._preparer.preparation_of(slide)
        if preparation is None:
            return Card(title, "\n".join(lines), None, "Computing…")
        if preparation.problem:
            lines.append(preparation.problem)
        return Card(title, "\n".join(lines), preparation.thumbnail, "Cannot be shown")

    def _compare_view(self) -> None:
        if self.isHidden() or self._document.is_jumping:
            return
        differs = self._editor.view_differs
        self.update_button.setEnabled(differs)
        if differs != self.cards.view_differs:
            self.cards.view_differs = differs
            self.cards.viewport().update()

    def rename(self, index: int) -> None:
        old_title = self._document.deck.slides[index].settings.title
        title = ask_for_text(self, "Rename the slide", f"The title of slide {index + 1}:", old_title)
        if title is not None:
            self._editor.rename(index, title)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The mouse opens the menu of the slide under it, and the keyboard that of the slide that has the keys."""
        if not isinstance(event, QContextMenuEvent):
            return False
        if event.reason() == QContextMenuEvent.Reason.Keyboard:
            index: int | None = max(self.cards.currentRow(), 0)
        else:
            index = self.cards.row_at(self.cards.viewport().mapFromGlobal(event.globalPos()))
        if index is not None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            self.fill_menu(menu, index)
            menu.popup(event.globalPos())
        return True

    def fill_menu(self, menu: QMenu, index: int) -> None:
        editor = self._editor
        add_action(menu, "&Rename…", partial(self.rename, index))
        add_action(menu, "&Update with this view", partial(editor.update, index))
        add_action(menu, "Du&plicate", partial(editor.duplicate, index))
        sliders = menu.addMenu("&Sliders in sight")
        refill_on_opening(sliders, self._sliders.fill_menu)
        sliders.setEnabled(index == editor.deck.current)  # Which of them apply is known only for the slide in sight.
        earlier = add_action(menu, "Move &earlier", partial(editor.move, index, index - 1))
        earlier.setEnabled(index > 0)
        later = add_action(menu, "Move &later", partial(editor.move, index, index + 1))
        later.setEnabled(index < len(editor.deck.slides) - 1)
        menu.addSeparator()
        add_action(menu, "&Delete", partial(editor.delete, index))
