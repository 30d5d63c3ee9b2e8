"""A recording's timing, and the search for its focus."""

from functools import partial

from PySide6.QtCore import Signal

from neumann_gui import core
from neumann_gui.core.focus import FocusCurve, Varied, focus_curve
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.settings import Setting, Settings, Setup, paths
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import Plot, add_curve, add_marker
from neumann_gui.gui.state import LiveResults, describe
from neumann_gui.gui.widgets import (
    DETECTOR_COLOUR,
    MUTED,
    WARNING,
    Choice,
    Text,
    button,
    curve_colour,
    holder,
    row,
    tooltip,
)

from ._sections import Section

_SEARCH = 0.08
_SEARCHED: dict[Varied, Setting[float]] = {
    "sound_speed": paths.SOUND_SPEED,
    "radius": paths.RING_RADIUS,
    "start_time": paths.START_TIME,
}


class TimingSection(Section):
    # With whether a focus was found. A search that is stopped or overtaken does not end in this way.
    search_ended = Signal(bool)

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live.document, "Timing and focus")
        self._live, self._jobs = live, live.new_thread()
        self._searched: tuple[Setup, Varied] | None = None
        self._duration, self.finding = Text(role=MUTED, wrap=True), Text(wrap=True)
        self.autofocus = button(
            "Autofocus", f"Search {_SEARCH:.0%} either side for the value at which opposite views agree.", self._focus
        )
        self.varied = Choice({}, "The value to search. Take the one that you know least well.")
        self.varied.setAccessibleName("What autofocus searches")
        self.plot = Plot("", "", pickable=True, widest_tick="")
        self.plot.setFixedHeight(110)
        self.plot.plotItem.hideAxis("left")
        self.plot.setToolTip(tooltip("The focus score. Click to take a value."))
        self.plot.picked.connect(self._pick)
        self.curve, self._marker = add_curve(self.plot), add_marker(self.plot, 90, DETECTOR_COLOUR)
        self.curve.setPen(curve_colour(0))
        self._jobs.busy_changed.connect(lambda: self.autofocus.setEnabled(not self._jobs.is_busy))
        self.document.replaced.connect(self._forget)
        self.add(paths.SAMPLING_RATE)
        self.add(paths.START_TIME)
        self.add(paths.SOUND_SPEED)
        self.add(holder(row(self.autofocus, self.varied)))
        self.add(self.plot, lambda _: self.finding.text())
        self.add(self.finding, lambda _: self.finding.text())
        self.add(self._duration)

    @property
    def is_searching(self) -> bool:
        return self._jobs.is_busy

    def _focus(self) -> None:
        setup, pipeline, varied = self.document.settings.setup, self._live.pipeline, self.varied.value

        def search(progress: core.Progress) -> FocusCurve:
            scene = pipeline.scene(setup, progress)
            data = pipeline.clean(scene, "mixed", progress.part(0, 0))
            return focus_curve(data, scene.grid, _SEARCH, varied, progress.part(0, 1, "Focusing"))

        self._searched = (setup, varied)
        self.finding.setText("")
        self._jobs.submit(search, partial(self._show, _SEARCHED[varied]), self._fail)

    def _fail(self, error: Exception) -> None:
        self.document.refused.emit(describe(error))
        self.search_ended.emit(False)

    def _show(self, path: Setting[float], curve: FocusCurve) -> None:
        setting = path.quantity
        self.curve.setData(curve.values / setting.factor, curve.scores)
        self.plot.set_label("bottom", setting.heading)
        self.plot.box.enableAutoRange()
        self.finding.setForegroundRole(WARNING if curve.best is None else MUTED)
        if curve.best is None:
            self.finding.setText(f"No clear focus, so nothing was changed. {curve.doubt}")
        else:
            best = float(f"{curve.best:.5g}")
            basis = (
                "Opposite views agree"
                if curve.has_opposite_views
                else "With no opposite views to compare, it is sharpest"
            )
            self.finding.setText(f"{basis} at {setting.text(best)}.")
            self.document.edit(*with_consequences(self.document.settings, path.to(best)))
        self.refresh()
        self.search_ended.emit(curve.best is not None)

    def _pick(self, shown: float) -> None:
        if self._searched:
            path = _SEARCHED[self._searched[1]]
            self.document.edit(
                *with_consequences(self.document.settings, path.to(path.quantity.stored(float(f"{shown:.5g}"))))
            )

    def _forget(self) -> None:
        self._jobs.cancel()
        self.finding.setText("")
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        settings = self.document.settings
        setup, recording = settings.setup, settings.setup.recording
        if self._searched:
            self._follow_search(*self._searched)
        if recording:
            searchable = [name for name in _SEARCHED if name != "radius" or recording.layout == "ring"]
            self.varied.set_names({name: f"the {name.replace('_', ' ')}" for name in searchable})
            detectors, samples = recording.values.values.shape
            end = recording.start_time + (samples - 1) / recording.sampling_rate
            self._duration.setText(
                f"{detectors} detectors × {samples} samples, until {end * 1e6:.4g} µs "
                f"({end * setup.sound_speed * 1e3:.4g} mm of travel)"
            )

    def _follow_search(self, searched: Setup, varied: Varied) -> None:
        setup, path = self.document.settings.setup, _SEARCHED[varied]
        value = path.get(self.document.settings)
        self._marker.setPos((value or 0) / path.quantity.factor)
        if not self._jobs.is_busy:
            return
        if value != path.get(Settings(setup=searched)):
            self._jobs.cancel()  # The user's own value wins.
        elif source_of(setup).data_set("mixed") != source_of(searched).data_set("mixed"):
            self._focus()
