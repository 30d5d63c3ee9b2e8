"""What the main window holds: controls at the side, views in the middle, and the actions on them."""

from __future__ import annotations

from functools import cached_property, partial

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMainWindow, QSplitter, QTabWidget

from neumann_gui._shared.resources import resource
from neumann_gui.experiment.projects import preset
from neumann_gui.experiment.settings import Settings
from neumann_gui.gui.panels import (
    DetectorSection,
    FormulaSection,
    FrameBar,
    GridSection,
    GuessSection,
    LayoutSection,
    NoiseSection,
    PhantomSection,
    ReferenceSection,
    Sidebar,
    SignalSection,
    TimingSection,
)
from neumann_gui.gui.prompts import Activity, Memory, Messages
from neumann_gui.gui.state import Document, LiveResults, Preferences
from neumann_gui.gui.views import DataView, StudyView, WaveView
from neumann_gui.gui.views.tiles import ComparisonView
from neumann_gui.gui.widgets import MUTED, Text, apply_theme, button, column, holder
from neumann_gui.report.exports import Framing, StudyFigure
from neumann_gui.report.pictures import percent

from ._export_actions import ExportActions, Shown
from ._note import Note
from ._project_actions import ProjectActions

_NARROWEST_VIEW = 640
TABS = ("Reconstructions", "Data", "Wave", "Study")


class Workspace(QMainWindow):
    def __init__(self, preferences: Preferences, settings: Settings | None = None) -> None:
        self.theme = str(preferences.value("theme", "system"))
        apply_theme(self.theme)
        super().__init__()
        self.preferences = Memory.preferences = preferences
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.setAcceptDrops(True)
        self.document = document = Document(settings or preset("experiment"), self)
        self.live = live = LiveResults(document, self)

        self.note, self.comparison = Note(live), ComparisonView(live)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.comparison, TABS[0])
        self.tabs.setCornerWidget(self.comparison.toolbar)
        self.tabs.setMinimumWidth(_NARROWEST_VIEW)
        self.tabs.installEventFilter(self)
        for title in TABS[1:]:
            self.tabs.addTab(holder(column()), title)
        self.frames = FrameBar(live)
        stage = column(self.note, self.tabs, self.frames, spacing=0)
        stage.setStretch(1, 1)
        self.stage = holder(stage)
        self.messages = Messages(self)
        self.project = ProjectActions(self, live, self.messages, preferences)
        self.exports = ExportActions(self, live, self.messages, self._figure_in_sight)
        self.is_presenting = False

        self.phantom, self.detectors = (
            PhantomSection(document, self.project.choose_phantom),
            DetectorSection(document),
        )
        self.formulas = FormulaSection(live)
        self._simulation_sections = (self.phantom, self.detectors, NoiseSection(document))
        self._recording_place = holder(column())
        self.side = Sidebar(*self._simulation_sections, self._recording_place, self.formulas, GridSection(document))
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.side)
        self._splitter.addWidget(self.stage)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([self.side.minimumWidth(), 1000])
        self.setCentralWidget(self._splitter)

        self.readout, self.activity = Text(role=MUTED), Activity(live)
        self.readout.setMinimumWidth(10)
        self.statusBar().addWidget(self.readout, 1)
        self.statusBar().addPermanentWidget(self.activity)

        self.messages.follow(live)
        self.comparison.hinted.connect(lambda text, offer: self.messages.tell("hint", text, offer))
        document.changed.connect(lambda: self.messages.dismiss("hint"))
        self.comparison.read_out.connect(self.readout.setText)
        self.tabs.currentChanged.connect(self.show_view)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._show_figure)
        live.shown.connect(self._warn_of_overhang)
        document.replaced.connect(self._offer_to_run_files)
        live.shown.connect(self._withdraw_offer)
        self.note.refresh()
        self._refresh()
        self.stage.setFocus()

    # These are built when first needed, which keeps the launch short.
    @cached_property
    def data(self) -> DataView:
        return DataView(self.live)

    @cached_property
    def wave(self) -> WaveView:
        return WaveView(self.live)

    @cached_property
    def study(self) -> StudyView:
        view = StudyView(self.live)
        view.export_requested.connect(lambda: self.exports.study(view.study, view.samples) if view.study else None)
        show = ("Show the images", lambda: self.tabs.setCurrentIndex(0))
        view.point_loaded.connect(lambda text: self.messages.tell("study", text, show))
        return view

    def show_view(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.comparison.toolbar.setVisible(index == 0 and not self.is_presenting)
        page = self.tabs.widget(index)
        if page and (layout := page.layout()) and layout.isEmpty():
            layout.addWidget(getattr(self, TABS[index].lower()))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The toolbar stands beside the tabs, or under them in a narrow window."""
        if event.type() == QEvent.Type.Resize:
            toolbar = self.comparison.toolbar
            fits = self.tabs.width() >= self.tabs.tabBar().sizeHint().width() + toolbar.sizeHint().width()
            if fits != (toolbar.parent() is self.tabs):
                self.tabs.setCornerWidget(toolbar if fits else None)  # type: ignore[arg-type]
                if not fits:
                    self.comparison.rows.insertWidget(0, toolbar)
                self.show_view(self.tabs.currentIndex())
        return False

    def _build_recording_sections(self) -> None:
        live, layout = self.live, self._recording_place.layout()
        if layout is None or layout.count():
            return
        self.timing, self.reference = TimingSection(live), ReferenceSection(live)
        for section in (
            GuessSection(self.document),
            self.timing,
            SignalSection(self.document),
            LayoutSection(live, is_open=False),
            self.reference,
        ):
            layout.addWidget(section)
            section.refresh()
        layout.addWidget(button("Close the recording", "Go back to simulating.", self.project.new))

    def _refresh(self) -> None:
        document = self.document
        recording = document.settings.setup.recording
        if recording:
            self._build_recording_sections()
        self._recording_place.setVisible(recording is not None)
        for section in self._simulation_sections:
            section.setVisible(recording is None)
        name = document.path.name if document.path else recording.name if recording else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – neumann-gui")
        self.setWindowModified(document.is_modified)
        if document.settings.setup.phantom.invert or document.settings.setup.phantom.source != "picture":
            self.messages.dismiss("invert")

    def _figure_in_sight(self) -> Shown:
        tab, grid = TABS[self.tabs.currentIndex()], self.comparison.grid
        if tab == "Study" and self.study.study:
            return StudyFigure(
                self.study.study, tuple(self.study.samples), self.study.quality.value, self.document.settings.page
            )
        if tab == "Data":
            return Framing(traces="whole" if self.data.whole.isChecked() else "first crossing")
        if tab == "Wave" and (movie := self.wave.movie):
            return Framing(
                self.wave.canvas.shown_extent, still=(movie, min(self.wave.slider.value(), len(movie.frames) - 1))
            )
        if (wipe := self.comparison.wipe) and wipe.isVisible():
            return Framing(wipe.canvas.shown_extent, wipe=(wipe.left.value, wipe.right.value, wipe.divider_x))
        return Framing(grid.zoomed_extent, grid.enlarged)

    def _show_figure(self) -> None:
        self.side.verticalScrollBar().setValue(0)
        self.comparison.leave_mode()
        self.tabs.setCurrentIndex(1 if self.document.settings.display.figure == "data" else 0)

    def _offer_to_run_files(self) -> None:
        if paths := self.live.files_not_allowed:
            text = f"This project uses Python code, which has not been run: {', '.join(map(str, paths))}"
            run = ("Run it" if len(paths) == 1 else "Run them", partial(self.live.allow, *paths))
            self.messages.tell("code", text, run, briefly=False)

    def _withdraw_offer(self) -> None:
        if not self.live.files_not_allowed:
            self.messages.dismiss("code")

    def _warn_of_overhang(self) -> None:
        assert self.live.snapshot is not None
        scene = self.live.snapshot.results.scene
        if not (scene.source.is_adjustable and scene.reaches_outside):
            self.messages.dismiss("outside")
            return
        phantom = scene.setup.phantom
        offers = [("Fit inside", self.phantom.fit)] if phantom.frame or phantom.size > 1 else []
        where = "outside the boundary" if scene.geometry.boundary.is_closed else "behind the line"
        text = f"The phantom reaches {where} ({percent(scene.outside)} of it), so no formula is exact."
        self.messages.warn("outside", text, *offers)

    def set_theme(self, name: str) -> None:
        self.theme = name
        self.preferences.setValue("theme", name)
        apply_theme(name)
