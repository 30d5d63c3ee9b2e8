"""Choosing the sliders that a slide keeps in sight, in a menu or on the controls themselves."""

from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from neumann_gui.experiment.settings import Setting
from neumann_gui.experiment.slides import settings_with_sliders
from neumann_gui.gui.panels import Fold, Section
from neumann_gui.gui.widgets import add_action

from ._editor import SlideEditor


class _Candidate(NamedTuple):
    setting: Setting[Any]
    control: QWidget


class SliderChooser(QObject):
    """Offers the sliders of the sidebar that apply to the present settings, for the current slide."""

    def __init__(self, editor: SlideEditor, sidebar: QWidget) -> None:
        super().__init__(sidebar)
        self._editor = editor
        self._sidebar = sidebar
        sidebar.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        sidebar.customContextMenuRequested.connect(self._open_on_control)

    def _candidates(self) -> list[_Candidate]:
        """In the order of the sidebar. A control that is only folded away counts, and one that is absent does not."""
        settings_by_path = {setting.path: setting for setting in settings_with_sliders()}
        folded = [fold.body for fold in self._sidebar.findChildren(Fold)]
        candidates = []
        for widget in self._sidebar.findChildren(QWidget):
            setting = settings_by_path.get(widget.objectName())
            if setting and not self._is_absent(widget, folded):
                candidates.append(_Candidate(setting, widget))
        return candidates

    def _is_absent(self, control: QWidget, folded: list[QWidget]) -> bool:
        widget: QWidget | None = control
        while widget is not None and widget is not self._sidebar:
            if widget.isHidden() and widget not in folded:
                return True
            widget = widget.parentWidget()
        return False

    def fill_menu(self, menu: QMenu) -> None:
        slide = self._editor.deck.current_slide
        if slide is None:
            menu.addAction("Show a slide first").setEnabled(False)
            return
        candidates = self._candidates()
        for section in self._sidebar.findChildren(Section):
            within = [setting for setting, control in candidates if section.isAncestorOf(control)]
            if within:
                menu.addSection(section.title)
            for setting in within:
                self._add_entry(menu, setting.quantity.label, setting)
        offered = [candidate.setting for candidate in candidates]
        for setting in slide.slider_settings:
            if setting not in offered:  # It no longer applies, and can still be taken away.
                self._add_entry(menu, setting.quantity.label, setting)

    def _add_entry(self, menu: QMenu, text: str, setting: Setting[Any]) -> None:
        deck = self._editor.deck
        assert deck.current is not None
        is_kept = setting.path in deck.slides[deck.current].sliders
        add_action(menu, text, partial(self._editor.toggle_slider, deck.current, setting), checked=is_kept)

    def _open_on_control(self, position: QPoint) -> None:
        current = self._editor.deck.current
        if current is None:
            return
        for setting, control in self._candidates():
            if control.isVisible() and control.rect().contains(control.mapFrom(self._sidebar, position)):
                menu = QMenu(self._sidebar)
                menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
                self._add_entry(menu, f"Keep this slider in sight on slide {current + 1}", setting)
                menu.popup(self._sidebar.mapToGlobal(position))
                return
