"""What the main window holds: controls at the side, views in the middle, and the actions on them."""

from __future__ import annotations

from functools import cached_property, partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMainWindow, QSplitter, QTabWidget, QWidget

from neumann_gui._shared.resources import resource
from neumann_gui.experiment.projects import preset
from neumann_gui.experiment.settings import Settings
from neumann_gui.gui.panels import (
    DetectorSection,
    ElementSection,
    FormulaSection,
    FrameBar,
    GridSection,
    GuessSection,
    LayoutSection,
    MediumSection,
    NoiseSection,
    PhantomSection,
    ReferenceSection,
    Sidebar,
    SignalSection,
    TimingSection,
)
from neumann_gui.gui.prompts import Activity, Memory, Messages, Offer
from neumann_gui.gui.slides import Preparer, SlideBar, SlideEditor, SliderChooser, SlideStrip
from neumann_gui.gui.state import Document, LiveResults, Preferences
from neumann_gui.gui.views import DataView, StudyView, WaveView
from neumann_gui.gui.views.tiles import ComparisonView
from neumann_gui.gui.widgets import (
    MUTED,
    TabBar,
    Text,
    apply_theme,
    button,
    column,
    holder,
    keep_room,
    prepare_theme,
    tool,
)
from neumann_gui.report.exports import Framing, StudyFigure
from neumann_gui.report.pictures import percent

from ._export_actions import ExportActions, Shown
from ._note import Note
from ._project_actions import ProjectActions
from ._sight import Sight, Tab

_NARROWEST_VIEW = 640
# Without this, the tallest tab would set the least height of the window, even while it is out of sight.
_LOWEST_VIEW = 280
# The least height of the tiles while both the frame bar and the slides take room from them.
_LOWEST_CROWDED_TILES = 120


class Workspace(QMainWindow):
    """The widgets of the window and the links between them. `MainWindow` adds the menus and the keys."""

    presentation_requested = Signal()

    def __init__(self, preferences: Preferences, settings: Settings | None = None) -> None:
        self.theme = str(preferences.value("theme", "system"))
        prepare_theme(self.theme)
        super().__init__()
        self.preferences = preferences
        Memory.preferences = preferences
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.setAcceptDrops(True)
        self.document = Document(settings or preset("experiment"), self)
        self.live = LiveResults(self.document, self)

        self.slides = SlideEditor(self.document)

        self._build_stage()
        self.messages = Messages(self.stage)
        self.project = ProjectActions(self, self.live, self.messages, preferences)
        self.exports = ExportActions(self, self.live, self.messages, self._figure_in_sight)
        self._build_sidebar()
        self._build_slides()
        self._build_splitter()
        self._build_status_bar()
        self._connect_views()
        self._connect_messages()
        self.note.refresh()
        self._refresh()
        self.stage.setFocus()

    def _build_stage(self) -> None:
        """The stage is all but the sidebar: the note, the tabs, the frame bar and the slides."""
        self.note = Note(self.live, self.slides)
        self.comparison = ComparisonView(self.live)
        self._lowest_tiles = self.comparison.grid.minimumHeight()
        self.tabs = QTabWidget()
        self._tab_bar = TabBar()
        self._tab_bar.set_least_height(self.comparison.toolbar.sizeHint().height())
        self.tabs.setTabBar(self._tab_bar)
        self.tabs.setDocumentMode(True)
        self._tab_bar.setExpanding(False)
        self.tabs.addTab(self.comparison, Tab.RECONSTRUCTIONS.label)
        self.tabs.setCornerWidget(self.comparison.toolbar)
        self.tabs.setMinimumSize(_NARROWEST_VIEW, _LOWEST_VIEW)
        self.tabs.installEventFilter(self)
        for tab in (Tab.DATA, Tab.WAVE, Tab.STUDY):
            self.tabs.addTab(holder(column()), tab.label)  # `show_view` fills the page.
        self.frames = FrameBar(self.live)
        self._stage_rows = column(self.note, self.tabs, self.frames, spacing=0)
        self._stage_rows.setStretchFactor(self.tabs, 1)
        self.stage = holder(self._stage_rows)
        # Tabs, tools and plots take no focus, so a click on one would leave the keys with the last control.
        self.stage.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _build_sidebar(self) -> None:
        self.phantom = PhantomSection(self.document, self.project.choose_phantom)
        self.medium = MediumSection(self.live, self.comparison.regions)
        self.detectors = DetectorSection(self.document)
        self.elements = ElementSection(self.live)
        self.formulas = FormulaSection(self.live)
        self._simulation_sections = (
            self.phantom,
            self.medium,
            self.detectors,
            self.elements,
            NoiseSection(self.document),
        )
        self._recording_sections = holder(column())  # Filled when the first recording opens.
        self.side = Sidebar(
            *self._simulation_sections, self._recording_sections, self.formulas, GridSection(self.document)
        )

    def _build_slides(self) -> None:
        self.sight = Sight(self)
        self.preparer = Preparer(self.live, self._is_playing)
        self.frames.player.started.connect(self.preparer.reconsider, Qt.ConnectionType.QueuedConnection)
        sliders = SliderChooser(self.slides, self.side)
        self.strip = SlideStrip(self.slides, self.preparer, sliders, self.presentation_requested.emit)
        self._stage_rows.addWidget(self.strip)

    @property
    def is_presenting(self) -> bool:
        return self.document.is_set_aside

    def _is_playing(self) -> bool:
        is_wave_playing = self.has_built(Tab.WAVE) and self.wave.player.is_playing
        return is_wave_playing or self.frames.player.is_playing

    def _build_splitter(self) -> None:
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.side)
        self._splitter.addWidget(self.stage)
        self._splitter.setStretchFactor(1, 1)
        self._splitter.setSizes([self.side.minimumWidth(), 1000])
        self.setCentralWidget(self._splitter)

    def _build_status_bar(self) -> None:
        self.readout = Text(role=MUTED)
        self.readout.setMinimumWidth(10)
        self.activity = Activity(self.live)
        self.statusBar().addWidget(self.readout, 1)
        self.statusBar().addPermanentWidget(self.activity)
        self._zoom_reset = tool("Reset the zoom", "Show the whole field again (Ctrl+0).", self.comparison.reset_zoom)
        keep_room(self._zoom_reset)
        self.statusBar().addPermanentWidget(self._zoom_reset)
        self.document.zoomed.connect(self._offer_zoom_reset)
        self._offer_zoom_reset()

    def _offer_zoom_reset(self) -> None:
        self._zoom_reset.setVisible(self.document.settings.display.zoom is not None)

    def _connect_views(self) -> None:
        self.comparison.frame_chosen.connect(self.frames.go_to)
        self.comparison.means_export_requested.connect(self.exports.means)
        self.comparison.read_out.connect(self.readout.setText)
        self.tabs.currentChanged.connect(self.show_view)
        self.tabs.currentChanged.connect(self._focus_on_stage)
        self.document.changed.connect(self._refresh)
        self.document.replaced.connect(self._show_figure)

    def _connect_messages(self) -> None:
        self.messages.follow(self.live)
        self.comparison.hinted.connect(lambda text, offer: self.messages.tell("hint", text, Offer(*offer)))
        self.document.changed.connect(lambda: self.messages.dismiss("hint", "slide"))
        self.document.work_left.connect(self._offer_way_back)
        self.slides.words_dropped.connect(self._offer_dropped_words)
        self.document.changed.connect(self._withdraw_offer_to_invert)
        self.live.shown.connect(self._warn_of_phantom_outside)
        self.document.replaced.connect(self._offer_to_run_files)
        self.project.slides_taken.connect(self._offer_to_run_files)
        self.live.shown.connect(self._withdraw_offer_to_run_files)

    # These are built when first needed, which keeps the launch short.
    @cached_property
    def data(self) -> DataView:
        return DataView(self.live)

    @cached_property
    def wave(self) -> WaveView:
        view = WaveView(self.live)
        view.player.started.connect(self.preparer.reconsider, Qt.ConnectionType.QueuedConnection)
        return view

    @cached_property
    def slide_bar(self) -> SlideBar:
        bar = SlideBar(self.live)
        self._stage_rows.addWidget(bar)
        return bar

    @cached_property
    def study(self) -> StudyView:
        view = StudyView(self.live)
        view.export_requested.connect(self._export_study)
        show_images = Offer("Show the images", lambda: self.tabs.setCurrentIndex(Tab.RECONSTRUCTIONS))
        view.point_loaded.connect(lambda text: self.messages.tell("study", text, show_images))
        return view

    def _export_study(self) -> None:
        if self.study.study:
            self.exports.study(self.study.study, self.study.samples)

    def has_built(self, tab: Tab) -> bool:
        """Whether the tab has been visited, so that its view exists."""
        page = self.tabs.widget(tab)
        page_layout = page.layout() if page else None
        return page_layout is not None and page_layout.count() > 0

    def _view_of(self, tab: Tab) -> QWidget:
        match tab:
            case Tab.RECONSTRUCTIONS:
                return self.comparison
            case Tab.DATA:
                return self.data
            case Tab.WAVE:
                return self.wave
            case Tab.STUDY:
                return self.study

    def show_view(self, index: int) -> None:
        """Go to a tab, and build its view if this is the first visit."""
        self.tabs.setCurrentIndex(index)
        self.comparison.toolbar.setVisible(index == Tab.RECONSTRUCTIONS and not self.is_presenting)
        self.build_view(Tab(index))

    def build_view(self, tab: Tab) -> None:
        page = self.tabs.widget(tab)
        page_layout = page.layout() if page else None
        if page_layout is not None and page_layout.count() == 0:
            view = self._view_of(tab)
            page_layout.addWidget(view)
            view.show()  # Qt would wait for its next event, and paint an empty page first.

    def _focus_on_stage(self) -> None:
        """The keys go to a newly shown view, unless they are being used to step through tabs or slides."""
        if not self.tabs.tabBar().hasFocus() and not self.strip.cards.hasFocus():
            self.stage.setFocus()

    def focus_next_pane(self) -> None:
        """Take the keys from the pictures to the controls, from there to the slides, and back to the pictures."""
        focused = self.focusWidget()
        is_in_controls = focused is not None and self.side.isAncestorOf(focused)
        is_in_slides = focused is not None and self.strip.isAncestorOf(focused)
        if not (is_in_controls or is_in_slides) and self.side.isVisible():
            self.side.focus_first()
        elif not is_in_slides and self.strip.isVisible():
            self.strip.cards.setFocus(Qt.FocusReason.TabFocusReason)
        else:
            self._tab_bar.setFocus(Qt.FocusReason.TabFocusReason)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place_toolbar()
        return False

    def _place_toolbar(self) -> None:
        """The toolbar stands beside the tabs, or under them in a narrow window."""
        toolbar = self.comparison.toolbar
        fits_beside = self.tabs.width() >= self.tabs.tabBar().sizeHint().width() + toolbar.sizeHint().width()
        is_beside = toolbar.parent() is self.tabs
        if fits_beside == is_beside:
            return
        self._tab_bar.set_least_height(toolbar.sizeHint().height() if fits_beside else 0)
        if fits_beside:
            self.tabs.setCornerWidget(toolbar)
        else:
            self.tabs.setCornerWidget(None)  # type: ignore[arg-type]
            self.comparison.rows.insertWidget(0, toolbar)
        self.show_view(self.tabs.currentIndex())

    def _build_recording_sections(self) -> None:
        layout = self._recording_sections.layout()
        if layout is None or layout.count():
            return
        self.timing = TimingSection(self.live)
        self.recorded_medium = MediumSection(self.live, self.comparison.regions, for_recording=True)
        self.recorded_elements = ElementSection(self.live, for_recording=True)
        self.reference = ReferenceSection(self.live)
        for section in (
            GuessSection(self.document),
            self.timing,
            self.recorded_medium,
            SignalSection(self.document),
            LayoutSection(self.live, is_open=False),
            self.recorded_elements,
            self.reference,
        ):
            layout.addWidget(section)
            section.refresh()
        layout.addWidget(button("Close the recording", "Go back to simulating.", self.project.close_recording))

    def _refresh(self) -> None:
        has_recording = self.document.settings.setup.recording is not None
        if has_recording:
            self._build_recording_sections()
        if has_recording == self._recording_sections.isHidden():  # Other sections come, and are read from the top.
            self.side.verticalScrollBar().setValue(0)
        self._recording_sections.setVisible(has_recording)
        for section in self._simulation_sections:
            section.setVisible(not has_recording)
        is_crowded = has_recording and bool(self.document.deck.slides)
        self.comparison.grid.setMinimumHeight(_LOWEST_CROWDED_TILES if is_crowded else self._lowest_tiles)
        # Qt shows its mark for unsaved work in place of [*], and reads a doubled one as plain text.
        name = self._project_name().replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – neumann-gui")
        self.setWindowModified(self.document.is_modified)

    def _project_name(self) -> str:
        if self.document.path:
            return self.document.path.name
        recording = self.document.settings.setup.recording
        return recording.name if recording else "Untitled"

    def _figure_in_sight(self) -> Shown:
        """What an exported figure must show in order to match the window."""
        view = self.sight.read().in_sight()
        if view.study and self.study.study:
            samples = tuple(self.study.samples)
            return StudyFigure(self.study.study, samples, view.study.metric, self.document.settings.page)
        if view.tab == "data":
            return Framing(traces="whole" if view.whole_recording else "first crossing")
        if view.tab == "wave" and self.wave.movie:
            return Framing(still=(self.wave.movie, round(view.moment * (len(self.wave.movie.frames) - 1))))
        if view.wipe:
            return Framing(wipe=(view.wipe.left, view.wipe.right, view.wipe.divider))
        return Framing(only=view.enlarged)

    def _show_figure(self) -> None:
        """Show a newly opened project from its start, in the tab of its figure. A slide brings its own viewpoint."""
        if self.document.is_jumping:
            return
        self.side.verticalScrollBar().setValue(0)
        self.comparison.leave_mode()
        shows_data = self.document.settings.display.figure == "data"
        self.tabs.setCurrentIndex(Tab.DATA if shows_data else Tab.RECONSTRUCTIONS)

    def _offer_way_back(self) -> None:
        text = "The view that you left is in no slide. Undo leads back to it."
        self.messages.tell("slide", text, Offer("Go back", self.document.undo))

    def _offer_dropped_words(self, before: Settings) -> None:
        text = "The preset's words were about other settings, so the slide has left them out."
        own = Offer("Type my own", self.note.begin_editing)
        keep = Offer("Keep them", partial(self.slides.take_words_of, before))
        self.messages.tell("slide", text, own, keep, briefly=False)

    def _withdraw_offer_to_invert(self) -> None:
        phantom = self.document.settings.setup.phantom
        if phantom.invert or phantom.source != "picture":
            self.messages.dismiss("invert")

    def _offer_to_run_files(self) -> None:
        if paths := self.live.files_not_allowed:
            text = f"This project uses Python code, which has not been run: {', '.join(map(str, paths))}"
            run = Offer("Run it" if len(paths) == 1 else "Run them", partial(self.live.allow, *paths))
            self.messages.tell("code", text, run, briefly=False)

    def _withdraw_offer_to_run_files(self) -> None:
        if not self.live.files_not_allowed:
            self.messages.dismiss("code")

    def _warn_of_phantom_outside(self) -> None:
        assert self.live.snapshot is not None
        scene = self.live.snapshot.results.scene
        if not (scene.source.is_adjustable and scene.reaches_outside):
            self.messages.dismiss("outside")
            return
        phantom = scene.setup.phantom
        offers = []
        if phantom.frame or phantom.size > 1:
            offers.append(Offer("Fit inside", self.phantom.fit))
        where = "outside the boundary" if scene.geometry.boundary.is_closed else "behind the line"
        text = f"The phantom reaches {where} ({percent(scene.outside)} of it), so no formula is exact."
        self.messages.warn("outside", text, *offers)

    def set_theme(self, name: str) -> None:
        self.theme = name
        self.preferences.setValue("theme", name)
        apply_theme(name)
