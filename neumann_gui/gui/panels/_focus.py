"""A recording's timing, and the search for its focus."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal

from neumann_gui import core
from neumann_gui.core.focus import FocusCurve, Varied, focus_curve
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.recordings import Alternative
from neumann_gui.experiment.settings import Recording, Setting, Settings, paths
from neumann_gui.experiment.sources import has_speeds, source_of
from neumann_gui.gui.plots import Plot, add_curve, add_marker
from neumann_gui.gui.state import LiveResults, describe
from neumann_gui.gui.widgets import (
    DETECTOR_COLOUR,
    MUTED,
    WARNING,
    Choice,
    Text,
    button,
    column,
    curve_colour,
    holder,
    row,
    tooltip,
)

from ._choosing import Chooser, StartingPoints
from ._controls import control, path_binding
from ._medium import WATER_SPEED
from ._sections import Section
from ._two_speeds import TwoSpeedSearch, body_of

# The search goes this share of the present value to either side.
_REACH = 0.08
_SETTINGS: dict[Varied, Setting[float]] = {
    "sound_speed": paths.SOUND_SPEED,
    "radius": paths.RING_RADIUS,
    "start_time": paths.START_TIME,
}
# What is searched in place of one setting, once a body is outlined.
_BOTH_SPEEDS = "both_speeds"
_PLOT_HEIGHT = 110


class _Search(NamedTuple):
    """The setting that is searched, and all settings as they were when the search began."""

    varied: Varied
    before: Settings

    @property
    def setting(self) -> Setting[float]:
        return _SETTINGS[self.varied]

    @property
    def value_before(self) -> float:
        return self.setting.of(self.before)


def _rounded(value: float) -> float:
    """No search is precise to more than five digits."""
    return float(f"{value:.5g}")


def _finding_text(setting: Setting[float], curve: FocusCurve) -> str:
    if curve.best is None:
        return f"No clear focus, so nothing was changed. {curve.doubt}"
    best = setting.quantity.text(_rounded(curve.best))
    if curve.has_opposite_views:
        return f"Opposite views agree at {best}."
    return f"With no opposite views to compare, it is sharpest at {best}."


def _candidate(setting: Setting[float], value: float, remark: str) -> Alternative:
    quantity = setting.quantity
    name = f"{value / quantity.factor:.5g} {quantity.unit}"
    return Alternative(name, f"Sets the {quantity.label.lower()} to {name}.\n{remark}", (setting.to(value),))


def _remarks_on_candidates(search: _Search, curve: FocusCurve) -> dict[float, str]:
    """The values that are worth a look, each with the reason."""
    remarks = {_rounded(value): "The search found it worth a look." for value in curve.candidates}
    if curve.best is not None:
        remarks[_rounded(curve.best)] = "Autofocus found it best."
    remarks.setdefault(search.value_before, "It was set before the search.")
    return remarks


def _duration_text(recording: Recording, sound_speed: float) -> str:
    detectors, samples = recording.values.values.shape
    end = recording.start_time + (samples - 1) / recording.sampling_rate
    travel = end * sound_speed
    return f"{detectors} detectors × {samples} samples, until {end * 1e6:.4g} µs ({travel * 1e3:.4g} mm of travel)"


class TimingSection(Section):
    """The sampling rate, the start time and the sound speed, with Autofocus, its curve and its candidates."""

    # With whether a focus was found. A search that is stopped or overtaken does not end in this way.
    search_ended = Signal(bool)

    def __init__(self, live: LiveResults, *, offers_starting_points: bool = True) -> None:
        super().__init__(live.document, "Timing and focus")
        self._live = live
        self._jobs = live.new_thread()
        self._two_speeds = TwoSpeedSearch(live, self)
        self._has_body = False
        self._search: _Search | None = None
        # The candidates of the last search with their remarks. There are none until it has ended.
        self._remarks: dict[float, str] = {}
        self._pictured_values: set[float] = set()

        tip = f"Search {_REACH:.0%} either side for the value at which opposite views agree."
        self.autofocus = button("Autofocus", tip, self._focus)
        self.varied = Choice({}, "The value to search. Take the one that you know least well.")
        self.varied.setAccessibleName("What autofocus searches")
        self._build_plot()
        self.candidates = Chooser(live, "Press Autofocus again.", zooms=True)
        self.candidates.fit_in_sidebar()
        self.finding = Text(wrap=True)
        self._duration = Text(role=MUTED, wrap=True)

        self.add(paths.SAMPLING_RATE)
        self.add(paths.START_TIME)
        self._sound_speed = control(self.document, path_binding(self.document, paths.SOUND_SPEED))
        self.add(self._sound_speed)
        self.add(holder(row(self.autofocus, self.varied)))
        self.add(holder(column(self.plot, self.candidates, spacing=4)), lambda _: self._search)
        self.add_note(self.finding)
        self.add(self._duration)
        if offers_starting_points:
            self.starting_points = StartingPoints(live)
            self.add(self.starting_points)

        for jobs in (self._jobs, self._two_speeds.jobs):
            jobs.busy_changed.connect(lambda: self.autofocus.setEnabled(not self.is_searching))
        self._two_speeds.ended.connect(self._show_two_speeds)
        # This is queued, since a search that ends well reports its curve just after this signal.
        self._jobs.busy_changed.connect(self._forget_if_stopped, Qt.ConnectionType.QueuedConnection)
        self.document.replaced.connect(self._forget)
        self.document.drag_ended.connect(self.refresh)

    def _build_plot(self) -> None:
        self.plot = Plot("", "", pickable=True, widest_tick="")
        self.plot.setFixedHeight(_PLOT_HEIGHT)
        self.plot.plotItem.hideAxis("left")
        self.plot.setToolTip(tooltip("The focus score. Click to take a value."))
        self.plot.picked.connect(self._take_from_plot)
        self.curve = add_curve(self.plot)
        self.curve.setPen(curve_colour(0))
        self._marker = add_marker(self.plot, 90, DETECTOR_COLOUR)

    @property
    def is_searching(self) -> bool:
        return self._jobs.is_busy or self._two_speeds.jobs.is_busy

    def _focus(self) -> None:
        if self.varied.value == _BOTH_SPEEDS:
            self._forget()
            self._two_speeds.begin()
        else:
            self._begin_search(self.varied.value)

    def _show_two_speeds(self, is_focused: bool, finding: str) -> None:
        self.finding.setForegroundRole(MUTED if is_focused else WARNING)
        self.finding.setText(finding)
        self.refresh()
        self.search_ended.emit(is_focused)

    def _begin_search(self, varied: Varied) -> None:
        settings = self.document.settings
        pipeline = self._live.pipeline

        def find_curve(progress: core.Progress) -> FocusCurve:
            scene = pipeline.scene(settings.setup, progress)
            data = pipeline.clean(scene, "mixed", progress.part(0, 0))
            return focus_curve(data, scene.grid, _REACH, varied, progress.part(0, 1, "Focusing"))

        search = _Search(varied, settings)
        self._search = search
        self._clear_results()
        self.plot.set_label("bottom", search.setting.quantity.heading)
        self._jobs.submit(find_curve, partial(self._show, search), self._fail)
        self.refresh()

    def _clear_results(self) -> None:
        self._remarks = {}
        self._pictured_values = set()
        self.finding.setText("")
        self.curve.setData([], [])
        self.candidates.clear()

    def _forget(self) -> None:
        self._jobs.cancel()
        self._search = None
        self._clear_results()
        self.refresh()

    def _forget_if_stopped(self) -> None:
        if self._search and not self.is_searching and not self._remarks:
            self._forget()

    def _fail(self, error: Exception) -> None:
        self._forget()
        self.document.refused.emit(describe(error))
        self.search_ended.emit(False)

    def _show(self, search: _Search, curve: FocusCurve) -> None:
        setting = search.setting
        self.curve.setData(curve.values / setting.quantity.factor, curve.scores)
        self.plot.box.enableAutoRange()
        self.finding.setForegroundRole(WARNING if curve.best is None else MUTED)
        self.finding.setText(_finding_text(setting, curve))
        if curve.best is not None:
            self._take(setting, _rounded(curve.best))
        self._remarks = _remarks_on_candidates(search, curve)
        self._picture_candidates(setting)
        self.refresh()
        self.search_ended.emit(curve.best is not None)

    def _picture_candidates(self, setting: Setting[float]) -> None:
        """Asks for pictures of the candidates and of the present value, in the order of the curve."""
        remarks = {setting.of(self.document.settings): "You set it after the search.", **self._remarks}
        self._pictured_values = set(remarks)
        alternatives = [_candidate(setting, value, remarks[value]) for value in sorted(remarks)]
        self.candidates.propose(lambda settings, pipeline, progress: alternatives)

    def _take(self, setting: Setting[float], value: float) -> None:
        self.document.edit(*with_consequences(self.document.settings, setting.to(value)))

    def _take_from_plot(self, shown: float) -> None:
        if self._search and self._remarks:
            setting = self._search.setting
            self._take(setting, setting.quantity.stored(_rounded(shown)))

    def refresh(self) -> None:
        setup = self.document.settings.setup
        self._sound_speed.description = WATER_SPEED if has_speeds(setup) else paths.SOUND_SPEED.quantity
        super().refresh()
        if setup.recording is None:
            self._jobs.cancel()
            return
        self._offer_searches(setup.recording, has_body=body_of(setup) is not None)
        self._duration.setText(_duration_text(setup.recording, setup.sound_speed))
        if self._search:
            self._follow_edit(self._search)

    def _offer_searches(self, recording: Recording, has_body: bool) -> None:
        searchable = [name for name in _SETTINGS if name != "radius" or recording.layout == "ring"]
        names: dict[str, str] = {name: f"the {name.replace('_', ' ')}" for name in searchable}
        if has_body:
            names[_BOTH_SPEEDS] = "water and tissue"
        self.varied.set_names(names)
        if has_body and not self._has_body:
            self.varied.select(_BOTH_SPEEDS)
        self._has_body = has_body

    def _follow_edit(self, search: _Search) -> None:
        settings = self.document.settings
        value = search.setting.of(settings)
        self._marker.setPos(value / search.setting.quantity.factor)
        if self.is_searching:
            if value != search.value_before:
                self._jobs.cancel()  # The user's own value wins.
            elif source_of(settings.setup).data_set("mixed") != source_of(search.before.setup).data_set("mixed"):
                self._begin_search(search.varied)
        elif value not in self._pictured_values and not self.document.is_dragging and self.candidates.is_fresh:
            self._picture_candidates(search.setting)
