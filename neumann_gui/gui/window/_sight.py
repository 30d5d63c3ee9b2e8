"""Reading what the window has in sight, and putting it there again."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import IntEnum
from typing import Literal, Protocol

from PySide6.QtWidgets import QTabWidget

from neumann_gui.experiment.settings import with_fields
from neumann_gui.experiment.slides import Viewpoint
from neumann_gui.gui.state import Document, LiveResults
from neumann_gui.gui.views import DataView, StudyView, WaveView
from neumann_gui.gui.views.tiles import ComparisonView


class Tab(IntEnum):
    """The views, by their index in the tab bar."""

    RECONSTRUCTIONS = 0
    DATA = 1
    WAVE = 2
    STUDY = 3

    @property
    def label(self) -> str:
        return self.name.capitalize()

    @staticmethod
    def of(view: Viewpoint) -> "Tab":
        return Tab(_TAB_NAMES.index(view.tab))


# How a viewpoint names the tabs, in their order.
_TAB_NAMES: tuple[Literal["tiles", "data", "wave", "study"], ...] = ("tiles", "data", "wave", "study")


class _Views(Protocol):
    """The window's tabs. Asking for a view builds it."""

    document: Document
    live: LiveResults
    tabs: QTabWidget
    comparison: ComparisonView

    @property
    def data(self) -> DataView: ...
    @property
    def wave(self) -> WaveView: ...
    @property
    def study(self) -> StudyView: ...

    def has_built(self, tab: Tab) -> bool: ...


class Sight:
    """Translates between the views and a `Viewpoint`."""

    def __init__(self, window: _Views) -> None:
        self._window = window
        self._document = window.document
        # A viewpoint whose wipe or enlarged tile waits for its pictures.
        self._waiting: Viewpoint | None = None
        self._document.viewpoint = self.read
        self._document.viewpoint_changed.connect(self._show)
        self._document.replaced.connect(self._stop_waiting)
        window.comparison.mode_chosen.connect(self._stop_waiting)
        window.live.shown.connect(self._enter_mode)

    def read(self) -> Viewpoint:
        window = self._window
        tab = Tab(window.tabs.currentIndex())
        view = Viewpoint(
            tab=_TAB_NAMES[tab],
            selected_tile=self._document.selected_tile,
            selected_detector=self._document.selected_detector,
            enlarged=self._waiting.enlarged if self._waiting else window.comparison.grid.enlarged,
            wipe=self._waiting.wipe if self._waiting else window.comparison.wiped,
        )
        if tab is Tab.DATA:
            return with_fields(view, whole_recording=window.data.whole.isChecked(), signal=window.data.plotted_kind)
        if tab is Tab.WAVE:
            return with_fields(view, animation=window.wave.mode.value.value, moment=window.wave.moment)
        if tab is Tab.STUDY:
            return with_fields(view, study=window.study.plan)
        return view

    def _show(self, view: Viewpoint) -> None:
        window = self._window
        tab = Tab.of(view)
        self._document.select(view.selected_tile, view.selected_detector)
        if tab is Tab.DATA:
            window.data.show_viewpoint(view)
        elif tab is Tab.WAVE:
            window.wave.show_viewpoint(view)
        elif tab is Tab.STUDY and view.study:
            window.study.show_plan(view.study)
        window.tabs.setCurrentIndex(tab)
        window.comparison.leave_mode()
        if view.wipe or view.enlarged is not None:
            self._waiting = view
            self._enter_mode()

    def _enter_mode(self) -> None:
        live = self._window.live
        view = self._waiting
        if view and live.snapshot and not live.is_behind:
            self._waiting = None
            self._window.comparison.enter_mode(view.enlarged, view.wipe)

    def _stop_waiting(self) -> None:
        self._waiting = None

    @contextmanager
    def work_set_aside(self) -> Iterator[None]:
        """On leaving this context, the document and all views are as they were, in sight or not."""
        window = self._window
        with ExitStack() as undo:
            if window.comparison.draw.isChecked():
                undo.callback(window.comparison.resume_drawing)
            if window.has_built(Tab.STUDY):
                undo.enter_context(window.study.set_aside())
            if window.has_built(Tab.DATA):
                data = Viewpoint(whole_recording=window.data.whole.isChecked(), signal=window.data.plotted_kind)
                undo.callback(window.data.show_viewpoint, data)
            if window.has_built(Tab.WAVE):
                wave = Viewpoint(animation=window.wave.mode.value.value, moment=window.wave.moment)
                undo.callback(window.wave.show_viewpoint, wave)
            undo.enter_context(self._document.temporary_changes())
            yield
