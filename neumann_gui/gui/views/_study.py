"""The Study view: error against one setting, one curve a tile, with the spread over seeds."""

import html
import math
from collections import defaultdict
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from ... import core
from ...core._checks import Array
from ...experiment._quantities import quantity
from ...experiment._study import METRICS, PARAMETERS, Sample, Study, study_values
from .._engine import Engine
from .._theme import MUTED, curve_colour
from .._widgets import STRETCH, Choice, NumberBox, Text, button, column, row, tooltip
from ..panels._controls import out_of_range
from ._plots import Plot

_PICK_PIXELS = 12
_LOGARITHMIC_METRICS = ("relative_l2", "max_error")


def _log_ticks(exponents: Array) -> list[tuple[float, str]]:
    """Round values, few enough to be read. pyqtgraph's own overlap."""
    spread = np.ptp(exponents)
    steps = (1,) if spread > 3.5 else (1, 2, 5) if spread > 0.9 else (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
    powers = range(math.floor(exponents.min()) - 1, math.ceil(exponents.max()) + 1)
    return [(power + math.log10(step), f"{step * 10.0**power:g}") for power in powers for step in steps]


class StudyView(QWidget):
    export_requested = Signal()
    point_loaded = Signal(str)

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine, self._document = engine, engine.document
        self.worker = engine.new_worker()
        self.study: Study | None = None
        self.samples: list[Sample] = []
        # Each point's place in the plot, and the value of the setting there.
        self.points: list[tuple[QPointF, float]] = []
        self._series: list[tuple[pg.PlotDataItem, pg.ErrorBarItem]] = []

        self.parameter = Choice({path: quantity(path).label for path in PARAMETERS}, "The setting to vary.")
        self.quality = Choice(METRICS, "The figure to plot.")
        for choice in (self.parameter, self.quality):
            choice.setMinimumContentsLength(12)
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
        self.worker.busy_changed.connect(self._describe)
        self._document.changed.connect(self._describe)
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
        setting = quantity(self.parameter.value)
        for box, value in zip((self.first, self.last), PARAMETERS[self.parameter.value], strict=True):
            box.limits = setting.limits
            box.setSuffix(setting.suffix)
            box.setSingleStep(setting.step)
            box.show_value(value)

    def showEvent(self, event: QShowEvent) -> None:
        if self.study is None and not self._document.settings.setup.recording:
            self._start()
        self._describe()

    def _start_over(self) -> None:
        self._set_range()
        self._start()

    def _toggle(self) -> None:
        if self.worker.is_busy:
            self.worker.cancel()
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
            for sample in study.run(self._engine.pipeline, progress.part(0, 1, "Study")):
                self.worker.post(partial(self._add, samples, sample))

        self.worker.submit(work, lambda _: None)

    def _add(self, samples: list[Sample], sample: Sample) -> None:
        samples.append(sample)
        self._draw()

    def _draw(self) -> None:
        if self.study is None:
            return
        setting, metric = quantity(self.study.path), self.quality.value
        log_x, log_y = setting.logarithmic and min(self.study.values) > 0, metric in _LOGARITHMIC_METRICS
        self.plot.set_label("bottom", f"{setting.label} ({setting.unit})" if setting.unit else setting.label)
        self.plot.set_label("left", METRICS[metric])
        curves: dict[str, dict[float, list[float]]] = defaultdict(lambda: defaultdict(list))
        for sample in self.samples:
            for label, metrics in sample.metrics.items():
                if math.isfinite(figure := getattr(metrics, metric)) and (figure > 0 or not log_y):
                    curves[label][sample.value].append(figure)

        while len(self._series) < len(curves):
            self._series.append((pg.PlotDataItem(antialias=True), pg.ErrorBarItem()))
            for item in self._series[-1]:
                self.plot.addItem(item)
        for index, items in enumerate(self._series):
            for item in items:
                item.setVisible(index < len(curves))
        self.points, keys = [], []
        for index, ((label, figures), (curve, bars)) in enumerate(zip(curves.items(), self._series, strict=False)):
            x = np.array(list(figures)) / setting.factor
            y = np.array([(min(each), np.mean(each), max(each)) for each in figures.values()])
            x, (low, mean, high) = np.log10(x) if log_x else x, (np.log10(y) if log_y else y).T
            ink = curve_colour(index)
            curve.setData(
                x, mean, pen=pg.mkPen(ink, width=2), symbol="o", symbolSize=7, symbolBrush=ink, symbolPen=None
            )
            bars.setData(x=x, y=mean, top=high - mean, bottom=mean - low, beam=np.ptp(x) / 70, pen=pg.mkPen(ink))
            self.points += [(QPointF(*place), value) for *place, value in zip(x, mean, figures, strict=True)]
            keys.append(f"<span style='color:{ink.name()}'>●</span>&nbsp;{html.escape(label).replace(' ', '&nbsp;')}")
        places = np.array([place.toTuple() for place, _ in self.points]).reshape(-1, 2)
        for side, is_logarithmic, exponents in zip(("bottom", "left"), (log_x, log_y), places.T, strict=True):
            self.plot.getAxis(side).setTicks([_log_ticks(exponents)] if is_logarithmic and len(places) else None)
        self.legend.setText(" &nbsp; &nbsp; ".join(keys))
        self._describe()

    def _describe(self) -> None:
        self.run.setText("Stop" if self.worker.is_busy else "Run")
        self.export.setEnabled(bool(self.samples))
        settings, study = self._document.settings, self.study
        self.run.setEnabled(self.worker.is_busy or not settings.setup.recording)
        status = "Points are means, and bars span the seeds. Click a point to load its settings."
        if settings.setup.recording:
            status = "A study varies the simulation. Close the recording to run one."
        elif study and not study.fits(settings):
            status = "These curves belong to earlier settings. Press Run to bring them up to date."
        self._status.setText(status)

    def _load_point(self, x: float, y: float) -> None:
        if not self.points or self.study is None:
            return
        to_screen = self.plot.box.mapViewToScene
        click = to_screen(QPointF(x, y))
        distance, value = min(((to_screen(place) - click).manhattanLength(), value) for place, value in self.points)
        if distance <= _PICK_PIXELS:
            chosen, setting = self.study.settings_at(value), quantity(self.study.path)
            changes = {"setup": chosen.setup}
            self._document.edit(
                changes
                if chosen.tiles == self._document.settings.tiles
                else {**changes, "tiles": chosen.tiles, "display": chosen.display}
            )
            self.point_loaded.emit(f"Loaded the settings of this point: {setting.label.lower()} {setting.text(value)}.")
