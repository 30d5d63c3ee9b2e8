"""The Study view: error against one setting, one curve a tile, with the spread over seeds."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from neumann_gui import core
from neumann_gui.experiment.settings import paths
from neumann_gui.experiment.slides import StudyPlan
from neumann_gui.experiment.sources import source_of
from neumann_gui.experiment.studies import SWEEPS, Study, study_values
from neumann_gui.gui.panels import out_of_range
from neumann_gui.gui.plots import legend_html
from neumann_gui.gui.state import LiveResults, StudyRequest
from neumann_gui.gui.widgets import MUTED, STRETCH, Choice, NumberBox, Text, button, column, row, tooltip
from neumann_gui.report.exports import METRICS, Sample, StudyFigure, samples_of

from ._study_plot import StudyPlot

# Samples can come faster than the chart is drawn. They gather for this long, so that clicks still get through.
_GATHERING_MS = 100


class StudyView(QWidget):
    """Sets up a study, runs it in the background, and plots its samples as they arrive."""

    export_requested = Signal()
    # With a message that names the loaded value.
    point_loaded = Signal(str)

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._document = live.document
        # A study goes on behind the other tabs, where its steps would pass for those of the tiles.
        self.jobs = live.new_thread(name="Study")
        self.study: Study | None = None
        self.samples: list[Sample] = []
        # The list of the last run that came to its end.
        self._finished_samples: list[Sample] | None = None

        self.legend = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.plot = StudyPlot()
        self.plot.picked.connect(self._load_point)
        layout = column(self._build_controls(), self.legend, self.plot, self._build_footer(), margin=6)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

        self._next_drawing = QTimer(self, singleShot=True, interval=_GATHERING_MS)
        self._next_drawing.timeout.connect(self._draw)
        self.jobs.busy_changed.connect(self._draw)
        self.jobs.busy_changed.connect(self._describe)
        self._document.changed.connect(self._describe)
        self._document.replaced.connect(self._forget_previous_project)
        self._set_range()

    def _build_controls(self) -> QBoxLayout:
        self.parameter = Choice({setting: setting.quantity.label for setting in SWEEPS}, "The setting to vary.")
        self.parameter.setMinimumContentsLength(12)
        self.parameter.chosen.connect(self._start_over)
        self.first = self._number_box("The first value", (0, 1))
        self.last = self._number_box("The last value", (0, 1))
        self.count = self._count_box("The number of values", (2, 200), initial=7)
        self.seeds = self._count_box("The number of noise seeds at each value", (1, 100), initial=3)
        self.run = button("Run", "Start the study with the present settings, or stop it.", self._toggle)
        values = (Text("from"), self.first, Text("to"), self.last, Text("in"), self.count, Text("steps,"))
        return row(self.parameter, *values, self.seeds, Text("seeds"), self.run, STRETCH)

    def _build_footer(self) -> QBoxLayout:
        self._status = Text(role=MUTED, wrap=True)
        self.quality = Choice(METRICS, "The figure to plot.")
        self.quality.setMinimumContentsLength(17)
        self.quality.chosen.connect(self._draw)
        self.export = button("Export CSV…", "Save every run's figures.", self.export_requested.emit)
        footer = row(self._status, self.quality, self.export)
        footer.setStretchFactor(self._status, 1)
        return footer

    def _number_box(self, label: str, limits: tuple[float, float], *, whole: bool = False) -> NumberBox:
        box = NumberBox(limits, whole=whole)
        box.setToolTip(tooltip(f"{label}."))
        box.setAccessibleName(label)
        box.refused.connect(lambda value: self._document.refused.emit(out_of_range(label, box, value)))
        return box

    def _count_box(self, label: str, limits: tuple[int, int], initial: int) -> NumberBox:
        box = self._number_box(label, limits, whole=True)
        box.show_value(initial)
        box.setFixedWidth(52)
        return box

    def _set_range(self) -> None:
        """Gives the boxes of the first and the last value the chosen setting's unit and usual range."""
        setting = self.parameter.value
        for box, value in zip((self.first, self.last), SWEEPS[setting], strict=True):
            box.limits = setting.quantity.limits
            box.setSuffix(setting.quantity.suffix)
            box.setSingleStep(setting.quantity.step)
            box.show_value(value)

    def showEvent(self, event: QShowEvent) -> None:
        if self.study is None and self._can_vary:
            self._start()
        self._describe()

    def _forget_previous_project(self) -> None:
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
        setting = self.parameter.value
        values = study_values(setting, self.first.value(), self.last.value(), round(self.count.value()))
        self._run(Study(self._document.settings, setting, values, round(self.seeds.value())))

    @property
    def plan(self) -> StudyPlan | None:
        """The plan of the study whose curves are shown."""
        study = self.study
        if study is None:
            return None
        return StudyPlan(path=study.setting.path, values=study.values, seeds=study.seeds, metric=self.quality.value)

    def show_plan(self, plan: StudyPlan) -> None:
        """Shows this study of the present settings, and runs it unless it was made ahead."""
        request = StudyRequest(plan.setting, plan.values, plan.seeds)
        study = request.study_of(self._document.settings)
        self._show_controls(plan)
        samples = self._live.ready.find(study.base, request)
        if samples is not None:
            self._show_samples(study, samples)
        elif self._has_all_of(study):
            self._draw()
        else:
            self._run(study)

    def _has_all_of(self, study: Study) -> bool:
        """Whether this very study is shown, and has finished."""
        return study == self.study and self.samples is self._finished_samples

    def _show_controls(self, plan: StudyPlan) -> None:
        self.quality.select(plan.metric)
        if plan.setting in SWEEPS:
            self.parameter.select(plan.setting)
            self._set_range()
            self.first.show_value(plan.values[0] / plan.setting.quantity.factor)
            self.last.show_value(plan.values[-1] / plan.setting.quantity.factor)
            self.count.show_value(max(len(plan.values), 2))
            self.seeds.show_value(plan.seeds)

    @contextmanager
    def set_aside(self) -> Iterator[None]:
        """On leaving this context, the present study is back. One that was running starts again."""
        study = self.study
        plan = self.plan
        samples = list(self.samples)
        was_running = self.jobs.is_busy
        try:
            yield
        finally:
            if study and plan:
                self._show_controls(plan)
                self._show_samples(study, samples)
                if was_running:
                    self._run(study)

    def _show_samples(self, study: Study, samples: list[Sample]) -> None:
        self.study = study
        self.samples = samples
        self.plot.box.enableAutoRange()
        self.jobs.cancel()  # This draws them too.

    def _run(self, study: Study) -> None:
        # Each run has a list of its own, so that late samples of a cancelled run do not join the next.
        samples: list[Sample] = []
        self._show_samples(study, samples)

        def work(progress: core.Progress) -> None:
            for sample in samples_of(study, self._live.pipeline, progress):
                self.jobs.post(partial(self._add, samples, sample))

        def note_end(_: None) -> None:
            self._finished_samples = samples

        self.jobs.submit(work, note_end)

    def _add(self, samples: list[Sample], sample: Sample) -> None:
        samples.append(sample)
        if not self._next_drawing.isActive():
            self._next_drawing.start()

    def _draw(self) -> None:
        self._next_drawing.stop()
        if self.study is None:
            return
        chart = StudyFigure(self.study, tuple(self.samples), self.quality.value, self._document.settings.page).chart()
        self.plot.show_chart(chart)
        self.legend.setText(legend_html(chart.curves))
        self._describe()

    @property
    def _can_vary(self) -> bool:
        return source_of(self._document.settings.setup).is_adjustable

    def _describe(self) -> None:
        self.run.setText("Stop" if self.jobs.is_busy else "Run")
        self.run.setEnabled(self.jobs.is_busy or self._can_vary)
        self.export.setEnabled(bool(self.samples))
        self._status.setText(self._status_text())

    def _status_text(self) -> str:
        if not self._can_vary:
            return "A study varies the simulation. Close the recording to run one."
        if self.study and not self.study.fits(self._document.settings):
            return "These curves belong to earlier settings. Press Run to bring them up to date."
        problems: dict[str, str] = {}
        for sample in self.samples:
            problems.update(sample.problems)
        if problems:
            return " ".join(f"Points of “{label}” are missing: {reason}" for label, reason in problems.items())
        return "Points are means, and bars span the seeds. Click a point to load its settings."

    def _load_point(self, x: float, y: float) -> None:
        """Puts the settings of the clicked point into the document."""
        point = self.plot.point_near(x, y)
        if point is None or self.study is None:
            return
        quantity = self.study.setting.quantity
        value = quantity.stored(point.shown)
        chosen = self.study.settings_at(value)
        changes = [paths.SETUP.to(chosen.setup)]
        if chosen.tiles != self._document.settings.tiles:
            changes += [paths.TILES.to(chosen.tiles), paths.DISPLAY.to(chosen.display)]
        self._document.edit(*changes)
        self.point_loaded.emit(f"Loaded the settings of this point: {quantity.label.lower()} {quantity.text(value)}.")
