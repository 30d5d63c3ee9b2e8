"""The main window: controls at the side, views in the middle."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QTabWidget

from .._resources import resource
from ..experiment._captions import OUTSIDE_TOLERANCE, percent
from ..experiment._exports import Framing
from ..experiment._presets import preset
from ..experiment._settings import Settings
from ..experiment._study import StudyFigure
from ._document import Document
from ._engine import Engine
from ._exporting import Exporting, Shown
from ._menus import build_menus
from ._messages import Activity, Messages
from ._note import Note
from ._preferences import Preferences
from ._presentation import Presentation
from ._recovery import Recovery
from ._theme import MUTED, apply_theme
from ._widgets import Text, button, column, holder
from ._work import Work
from ._worker import describe
from .panels._controls import Fold, Sidebar
from .panels._formulas import FormulaSection
from .panels._recording import ReferenceSection, RingSection, SignalSection, TimingSection
from .panels._simulation import DetectorSection, GridSection, NoiseSection, PhantomSection
from .views._comparison import ComparisonView
from .views._data import DataView
from .views._study import StudyView
from .views._wave import WaveView

_NARROWEST_VIEW = 640
_TABS = ("Reconstructions", "Data", "Wave", "Study")


class MainWindow(QMainWindow):
    def __init__(self, preferences: Preferences, settings: Settings | None = None) -> None:
        self.theme = str(preferences.value("theme", "system"))
        apply_theme(self.theme)
        super().__init__()
        self.preferences = preferences
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.setAcceptDrops(True)
        self.document = document = Document(settings or preset("experiment"), self)
        self.engine = engine = Engine(document, self)

        self.note, self.comparison = Note(document), ComparisonView(engine)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.comparison, _TABS[0])
        self.tabs.setCornerWidget(self.comparison.toolbar)
        self.tabs.setMinimumWidth(_NARROWEST_VIEW)
        self.tabs.installEventFilter(self)
        for title in _TABS[1:]:
            self.tabs.addTab(holder(column()), title)
        stage = column(self.note, self.tabs, spacing=0)
        stage.setStretch(1, 1)
        self.stage = holder(stage)
        self.messages = Messages(self)
        self.work = Work(self, engine, self.messages, preferences)
        self.exporting = Exporting(self, engine, self.messages, self._figure_in_sight)
        self.recovery = Recovery(engine, self.messages, preferences.folder / "recovery")
        self.presentation = Presentation(self)

        self.phantom, self.detectors = (
            PhantomSection(document, self.work.choose_phantom),
            DetectorSection(document),
        )
        self.formulas = FormulaSection(engine)
        self._simulation_sections = (self.phantom, self.detectors, NoiseSection(document))
        self._recording_place = holder(column())
        self.side = Sidebar(*self._simulation_sections, self._recording_place, self.formulas, GridSection(document))
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.side)
        self._splitter.addWidget(self.stage)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([self.side.minimumWidth(), 1000])
        self.setCentralWidget(self._splitter)

        self.readout, self.activity = Text(role=MUTED), Activity(engine)
        self.readout.setMinimumWidth(10)
        self.statusBar().addWidget(self.readout, 1)
        self.statusBar().addPermanentWidget(self.activity)
        build_menus(self)
        self._restore_layout()

        self.messages.follow(engine)
        self.comparison.read_out.connect(self.readout.setText)
        self.tabs.currentChanged.connect(self.show_view)
        document.changed.connect(self._refresh)
        document.replaced.connect(self._show_figure)
        engine.shown.connect(self._warn_of_overhang)
        self.note.refresh()
        self._refresh()
        self.stage.setFocus()

    def start(self, file: Path | None = None) -> None:
        """Begin computing, once the window has been drawn."""
        QTimer.singleShot(0, self, self.engine.follow)
        self.recovery.offer()
        if file:
            self.work.open(file)

    # These are built when first needed, which keeps the launch short.
    @cached_property
    def data(self) -> DataView:
        return DataView(self.engine)

    @cached_property
    def wave(self) -> WaveView:
        return WaveView(self.engine)

    @cached_property
    def study(self) -> StudyView:
        view = StudyView(self.engine)
        view.export_requested.connect(lambda: self.exporting.study(view.study, view.samples) if view.study else None)
        show = ("Show the images", lambda: self.tabs.setCurrentIndex(0))
        view.point_loaded.connect(lambda text: self.messages.tell("study", text, show))
        return view

    def show_view(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)
        self.comparison.toolbar.setVisible(index == 0 and not self.presentation.is_on)
        page = self.tabs.widget(index)
        if page and (layout := page.layout()) and layout.isEmpty():
            layout.addWidget(getattr(self, _TABS[index].lower()))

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
        engine, layout = self.engine, self._recording_place.layout()
        if layout is None or layout.count():
            return
        self.timing, self.reference = TimingSection(engine), ReferenceSection(engine)
        for section in (
            self.timing,
            SignalSection(self.document),
            RingSection(engine, is_open=False),
            self.reference,
        ):
            layout.addWidget(section)
            section.refresh()
        layout.addWidget(button("Close the recording", "Go back to simulating.", self.work.new))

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
        tab, grid = _TABS[self.tabs.currentIndex()], self.comparison.grid
        if tab == "Study" and self.study.study and self.study.samples:
            return StudyFigure(self.study.study, tuple(self.study.samples), self.study.quality.value)
        return Framing(tab == "Data", grid.zoomed_extent, grid.enlarged)

    def _show_figure(self) -> None:
        self.side.verticalScrollBar().setValue(0)
        self.comparison.leave_mode()
        self.tabs.setCurrentIndex(1 if self.document.settings.display.figure == "data" else 0)

    def _warn_of_overhang(self) -> None:
        assert self.engine.sheet is not None
        scene = self.engine.sheet.results.scene
        if scene.setup.recording or scene.outside <= OUTSIDE_TOLERANCE:
            self.messages.dismiss("outside")
            return
        phantom = scene.setup.phantom
        offers = [("Fit inside", self.phantom.fit)] if phantom.frame or phantom.size > 1 else []
        text = f"The phantom reaches outside the boundary ({percent(scene.outside)} of it), so no formula is exact."
        self.messages.warn("outside", text, *offers)

    def set_theme(self, name: str) -> None:
        self.theme = name
        self.preferences.setValue("theme", name)
        apply_theme(name)

    def report_crash(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        self.messages.warn("crash", describe(error))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            if self.presentation.is_on:
                self.presentation.leave()
            elif self.engine.is_busy:
                self.engine.cancel()
            else:
                self.comparison.leave_mode()
        elif event.key() == Qt.Key.Key_Space and _TABS[self.tabs.currentIndex()] == "Wave":
            self.wave.toggle_playing()
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]:
            event.acceptProposedAction()
            self.work.open(paths[0])

    def _layout_parts(self) -> dict[str, tuple[Callable[[], QByteArray], Callable[[QByteArray], bool]]]:
        splitters = {"side": self._splitter, "profile": self.comparison.splitter}
        parts = {name: (splitter.saveState, splitter.restoreState) for name, splitter in splitters.items()}
        return {"geometry": (self.saveGeometry, self.restoreGeometry), **parts}

    def _restore_layout(self) -> None:
        room = self.screen().availableSize()
        self.resize(min(room.width(), 1600), min(room.height() - 30, 940))
        for name, (_, restore) in self._layout_parts().items():
            if isinstance(state := self.preferences.value(f"layout/{name}"), QByteArray):
                restore(state)
        if self.preferences.contains("layout/open"):
            for fold in self.side.findChildren(Fold):
                fold.set_open(fold.objectName() in self.preferences.texts("layout/open"))

    def closeEvent(self, event: QCloseEvent) -> None:
        self.presentation.leave()
        if not self.work.may_discard():
            event.ignore()
            return
        for name, (save, _) in self._layout_parts().items():
            self.preferences.setValue(f"layout/{name}", save())
        self.preferences.setValue(
            "layout/open", [f.objectName() for f in self.side.findChildren(Fold) if f.is_open] or ""
        )
        self.preferences.sync()
        self.shut_down()

    def shut_down(self) -> None:
        """Stop all threads. Destroying one that still runs would abort the process."""
        self.work.close_dialog()
        self.engine.stop()
        self.recovery.finish()
