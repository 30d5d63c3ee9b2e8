"""The Study view: error against one setting, one curve a tile, with the spread over seeds."""

import html
import math
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from neumann_gui import core
from neumann_gui.experiment.settings import paths
from neumann_gui.experiment.sources import source_of
from neumann_gui.experiment.studies import SWEEPS, Study, study_values
from neumann_gui.gui.panels import out_of_range
from neumann_gui.gui.plots import Plot
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, Choice, NumberBox, Text, button, column, row, tooltip
from neumann_gui.report.drawing import round_ticks
from neumann_gui.report.exports import METRICS, Sample, StudyFigure, samples_of

_PICK_PIXELS = 12


class StudyView(QWidget):
    export_requested = Signal()
    point_loaded = Signal(str)

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live, self._document = live, live.document
        self.jobs = live.new_thread()
        self.study: Study | None = None
        self.samples: list[Sample] = []
        # Each point's place in the plot, and the value of the setting there.
        self.points: list[tuple[QPointF, float]] = []
        self._series: list[tuple[pg.PlotDataItem, pg.ErrorBarItem]] = []

        self.parameter = Choice({setting: setting.quantity.label for setting in SWEEPS}, "The setting to vary.")
        self.quality = Choice(METRICS, "The figure to plot.")
        for choice in (self.parameter, self.quality):
            choice.setMinimumContentsLength(12 if choice is self.parameter else 17)
        self.first, self.last = self._box("The first value", (0, 1)), self._box("The last value", (0, 1))
        self.count = self._box("The number of values", (2, 200), 7)
        self.seeds = self._box("The number of noise seeds at each value", (1, 100), 3)
        self.run = button("Run", "Start the study with the present settings, or stop it.", self._toggle)
        self.export = button("Export CSV…", "Save every run's figures.", self.export_requested.emit)
        self.plot = Plot("", "", pickable=True)
        self.plot.showGrid(x=True, y=True, alpha=0.25)
        self.legend, self._status = (
            QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True),
            Text(role=MUTED, wrap=True),
        )
        controls = row(
            self.parameter, Text("from"), self.first, Text("to"), self.last, Text("in"), self.count, Text("steps,"),
            self.seeds, Text("seeds"), self.run, STRETCH,
        )  # fmt: skip
        footer = row(self._status, self.quality, self.export)
        footer.setStretch(0, 1)
        layout = column(controls, self.legend, self.plot, footer, margin=6)
        layout.setStretch(2, 1)
        self.setLayout(layout)

        self.parameter.chosen.connect(self._start_over)
        self.quality.chosen.connect(self._draw)
        self.plot.picked.connect(self._load_point)
        self.jobs.busy_changed.connect(self._describe)
        self._document.changed.connect(self._describe)
        self._document.replaced.connect(self._forget_other_work)
        self._set_range()

    def _box(self, label: str, limits: tuple[float, float], whole_value: int | None = None) -> NumberBox:
        box = NumberBox(limits, whole=whole_value is not None)
        box.setToolTip(tooltip(f"{label}."))
        box.setAccessibleName(label)
        box.refused.connect(lambda value: self._document.refused.emit(out_of_range(label, box, value)))
        if whole_value is not None:
            box.show_value(whole_value)
            box.setFixedWidth(52)
        return box

    def _set_range(self) -> None:
        setting = self.parameter.value.quantity
        for box, value in zip((self.first, self.last), SWEEPS[self.parameter.value], strict=True):
            box.limits = setting.limits
            box.setSuffix(setting.suffix)
            box.setSingleStep(setting.step)
            box.show_value(value)

    def showEvent(self, event: QShowEvent) -> None:
        if self.study is None and source_of(self._document.settings.setup).is_adjustable:
            self._start()
        self._describe()

    def _forget_other_work(self) -> None:
        if self.study and not self.study.fits(self._document.settings):
            self.jobs.cancel()
            self.samples = []
            self._draw()
            self.study = None

    def _start_over(self) -> None:
        self._set_range()
        self._start()

    def _toggle(self) -> None:
        if self.jobs.is_busy:
            self.jobs.cancel()
        else:
            self._start()

    def _start(self) -> None:
        path = self.parameter.value
        values = study_values(path, self.first.value(), self.last.value(), round(self.count.value()))
        self.study = study = Study(self._document.settings, path, values, round(self.seeds.value()))
        samples: list[Sample] = []
        self.samples = samples
        self.plot.box.enableAutoRange()
        self._draw()

        def work(progress: core.Progress) -> None:
            for sample in samples_of(study, self._live.pipeline, progress.part(0, 1, "Study")):
                self.jobs.post(partial(self._add, samples, sample))

        self.jobs.submit(work, lambda _: None)

    def _add(self, samples: list[Sample], sample: Sample) -> None:
        samples.append(sample)
        self._draw()

    def _draw(self) -> None:
        if self.study is None:
            return
        chart = StudyFigure(self.study, tuple(self.samples), self.quality.value, self._document.settings.page).chart()
        while len(self._series) < len(chart.curves):
            self._series.append((pg.PlotDataItem(antialias=True), pg.ErrorBarItem()))
            for item in self._series[-1]:
                self.plot.addItem(item)
        for index, items in enumerate(self._series):
            for item in items:
                item.setVisible(index < len(chart.curves))
        # pyqtgraph's own logarithmic mode leaves error bars behind, and its labels overlap.
        along_x, along_y = (np.log10 if is_logarithmic else np.asarray for is_logarithmic in chart.logarithmic)
        setting = self.study.setting.quantity
        self.points, keys = [], []
        for curve, (line, bars) in zip(chart.curves, self._series, strict=False):
            x, y, (low, high), ink = along_x(curve.x), along_y(curve.y), along_y(np.asarray(curve.spread)), curve.colour
            line.setData(x, y, pen=pg.mkPen(ink, width=2), symbol="o", symbolSize=7, symbolBrush=ink, symbolPen=None)
            bars.setData(x=x, y=y, top=high - y, bottom=y - low, beam=np.ptp(x) / 70, pen=pg.mkPen(ink))
            self.points += [(QPointF(u, v), setting.stored(shown)) for u, v, shown in zip(x, y, curve.x, strict=True)]
            keys.append(f"<span style='color:{ink}'>●</span>&nbsp;{html.escape(curve.label).replace(' ', '&nbsp;')}")
        places = np.array([place.toTuple() for place, _ in self.points]).reshape(-1, 2).T
        for side, label, is_logarithmic, along in zip(
            ("bottom", "left"), chart.labels, chart.logarithmic, places, strict=True
        ):
            self.plot.set_label(side, label)
            ticks = round_ticks(along.min() - 0.1, along.max() + 0.1) if is_logarithmic else []
            self.plot.getAxis(side).setTicks([[(math.log10(tick), f"{tick:g}") for tick in ticks]] if ticks else None)
        self.legend.setText(" &nbsp; &nbsp; ".join(keys))
        self._describe()

    def _describe(self) -> None:
        self.run.setText("Stop" if self.jobs.is_busy else "Run")
        self.export.setEnabled(bool(self.samples))
        settings, study = self._document.settings, self.study
        can_vary = source_of(settings.setup).is_adjustable
        self.run.setEnabled(self.jobs.is_busy or can_vary)
        status = "Points are means, and bars span the seeds. Click a point to load its settings."
        if not can_vary:
            status = "A study varies the simulation. Close the recording to run one."
        elif study and not study.fits(settings):
            status = "These curves belong to earlier settings. Press Run to bring them up to date."
        elif problems := {label: why for sample in self.samples for label, why in sample.problems.items()}:
            status = " ".join(f"Points of “{label}” are missing: {why}" for label, why in problems.items())
        self._status.setText(status)

    def _load_point(self, x: float, y: float) -> None:
        if not self.points or self.study is None:
            return
        to_screen = self.plot.box.mapViewToScene
        click = to_screen(QPointF(x, y))
        distance, value = min(((to_screen(place) - click).manhattanLength(), value) for place, value in self.points)
        if distance <= _PICK_PIXELS:
            chosen, setting = self.study.settings_at(value), self.study.setting.quantity
            changes = [paths.SETUP.to(chosen.setup)]
            if chosen.tiles != self._document.settings.tiles:
                changes += [paths.TILES.to(chosen.tiles), paths.DISPLAY.to(chosen.display)]
            self._document.edit(*changes)
            self.point_loaded.emit(f"Loaded the settings of this point: {setting.label.lower()} {setting.text(value)}.")
