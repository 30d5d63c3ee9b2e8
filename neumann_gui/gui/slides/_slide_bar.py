"""What stands under a slide while it is presented."""

from typing import Any

from PySide6.QtWidgets import QWidget

from neumann_gui.experiment.settings import Setting
from neumann_gui.gui.panels import Group
from neumann_gui.gui.prompts import Activity
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, NumberBox, Slider, Text, row

# In widths of the letter x.
_SLIDER_WIDTH = 36


class SlideBar(QWidget):
    """The slide's sliders, the progress of what is not ready yet, and the slide's number."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._document = live.document
        # Each is built when a slide first asks for it, and kept.
        self._groups: dict[Setting[Any], Group] = {}
        self.sliders: list[Slider] = []
        self._slider_row = row(spacing=24)
        self.counter = Text(role=MUTED)
        layout = row(self._slider_row, STRETCH, Activity(live), self.counter, spacing=16)
        layout.setContentsMargins(12, 2, 12, 4)
        self.setLayout(layout)
        self.hide()

    def show_current_slide(self) -> None:
        deck = self._document.deck
        assert deck.current is not None
        self.counter.setText(f"{deck.current + 1} / {len(deck.slides)}")
        for group in self._groups.values():
            group.hide()
        self.sliders = []
        for setting in deck.slides[deck.current].slider_settings:
            if setting.get(self._document.settings) is not None:
                self._show_slider(setting)

    def _show_slider(self, setting: Setting[Any]) -> None:
        if setting not in self._groups:
            self._groups[setting] = self._new_group(setting)
        group = self._groups[setting]
        self._slider_row.addWidget(group)  # This also moves it to the end.
        group.refresh()
        # The font is larger than the one that the box was made for.
        letter = self.fontMetrics().horizontalAdvance("x")
        group.setMaximumWidth(_SLIDER_WIDTH * letter)
        self._slider_row.setStretchFactor(group, 1)
        for box in group.findChildren(NumberBox):
            box.setFixedWidth(self.fontMetrics().horizontalAdvance(f"000.00{box.suffix()}") + 4 * letter)
        for slider in group.findChildren(Slider):
            slider.setMinimumWidth(_SLIDER_WIDTH * letter * 2 // 3)
            self.sliders.append(slider)
        group.show()

    def _new_group(self, setting: Setting[Any]) -> Group:
        group = Group(self._document)
        group.add(setting)
        group.setLayout(group.rows)
        return group

    def nudge(self, step: int) -> None:
        """Move the slider that has the keys, or else the first, since the arrow keys belong to the slides."""
        focused = [slider for slider in self.sliders if slider.hasFocus()]
        if self.sliders:
            slider = (focused or self.sliders)[0]
            slider.setValue(slider.value() + step * slider.singleStep())
