"""The Reconstructions view: the tiles, the profile under them, and their toolbar."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget, QWidgetAction

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.projects import with_consequences
from neumann_gui.experiment.settings import Display, Setting, paths
from neumann_gui.experiment.slides import Wipe
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import Background, DetectorMarks, ProfileLine, Region, RulerLine
from neumann_gui.gui.state import LiveResults, RegionEditor, Snapshot
from neumann_gui.gui.widgets import MUTED, Text, Tool, Toolbar, add_action, column
from neumann_gui.report.pictures import means_axis, tile_label

from ._agreement import AgreementView
from ._boundary_handles import BoundaryHandles
from ._colours import ColourControls
from ._drawing import Drawing
from ._drawing_bar import DrawingBar
from ._guide_places import GuidePlaces
from ._means import MeansView
from ._metrics_table import MetricsTable
from ._own_tiles import OwnTiles
from ._profile import ProfilePlot
from ._profile_splitter import ProfileSplitter
from ._tile import value_at
from ._tile_grid import TileGrid
from ._tile_menu import fill_add_menu, fill_tile_menu, literal, rename_tile
from ._wipe import WipeView

# What the display's `difference` can hold besides the index of a tile.
_NO_DIFFERENCE: dict[int | None, str] = {None: "Show images"}
_AGAINST_TRUTH = -1


def _difference_names(snapshot: Snapshot) -> dict[int | None, str]:
    """The text for each value that the display's `difference` can take with these results."""
    names = dict(_NO_DIFFERENCE)
    if snapshot.results.scene.truth is not None:
        names[_AGAINST_TRUTH] = "Show errors"
    for index, result in enumerate(snapshot.results.tiles):
        names[index] = f"Against {tile_label(result.recipe)}"
    return names


def _readout(snapshot: Snapshot, place: Point) -> str:
    """The coordinates of a place, and each picture's value there."""
    x, y = place
    coordinates = f"x {x * 1e3:z.2f} mm, y {y * 1e3:z.2f} mm"
    boundary = snapshot.results.scene.geometry.boundary
    if isinstance(boundary, core.Line):
        depth = np.subtract(place, boundary.start) @ boundary.forward
        coordinates += f", depth {depth * 1e3:z.2f} mm"
    parts = [coordinates]
    for picture in snapshot.pictures:
        value = value_at(picture, place)
        if value is not None:
            parts.append(f"{picture.title} {value:.4g}")
    return "   ·   ".join(parts)


class ComparisonView(QWidget):
    """Shows the tiles or the wipe view. The window finds a place for `toolbar`."""

    # With the coordinates and the values under the pointer.
    read_out = Signal(str)
    # With a hint, and the `Offer` that goes with it.
    hinted = Signal(str, object)
    # With an axis of the stack, and an index along it.
    frame_chosen = Signal(int, int)
    means_export_requested = Signal()
    # The user has begun or ended wiping, drawing, or looking at one tile.
    mode_chosen = Signal()

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._document = live.document
        self._differences = dict(_NO_DIFFERENCE)
        self.own_tiles = OwnTiles(self, live)
        self.drawing = DrawingBar(live.document)
        self.regions = RegionEditor(live.document)
        self.grid = self._build_grid()
        self.profile = ProfilePlot(live)
        self.agreement: AgreementView | None = None  # Built on first use.
        self.means: MeansView | None = None  # Built on first use.
        self._plots = QStackedWidget()
        self._plots.addWidget(self.profile)
        self.wipe: WipeView | None = None  # Built on first use.
        self.table: MetricsTable | None = None  # Built on first use.
        self.places: GuidePlaces | None = None  # Built on first use.
        self._pages = self._build_pages()
        self.splitter = ProfileSplitter(self._pages, self.grid, self._plots)
        self._switches: dict[Setting[bool], Tool] = {}
        self.toolbar = self._build_toolbar()
        self.rows = column(self.drawing, self.splitter, margin=8, spacing=4)
        self.rows.setStretchFactor(self.splitter, 1)
        self.setLayout(self.rows)
        self.drawing.hide()
        live.shown.connect(self._refresh)
        live.document.changed.connect(self._refresh)
        self._refresh()

    def _build_grid(self) -> TileGrid:
        self._marks = DetectorMarks(self._document)
        self._handles = BoundaryHandles(self._document, self.hinted.emit)
        self._guides = [guide(self._live) for guide in (Region, Background, ProfileLine, RulerLine)]
        on_truth = [self._marks, self._handles, Drawing(self._document, self.drawing)]
        grid = TileGrid(self._live, list(self._guides), on_truth, self.regions)
        grid.hovered.connect(self._read)
        grid.menu_requested.connect(self._open_tile_menu)
        grid.enlargement_requested.connect(self._toggle_enlarged)
        self.drawing.changed.connect(grid.redraw_overlays)
        return grid

    def _build_pages(self) -> QStackedWidget:
        """A notice until the first pictures are there, and then the tiles."""
        self._waiting = Text("Computing the first pictures…", MUTED, wrap=True)
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._live.progressed.connect(self._show_first_progress)
        for signal in (self._live.failed, self._live.cancelled):
            signal.connect(lambda: self._waiting.setText("There are no pictures yet."))
        pages = QStackedWidget()
        pages.addWidget(self._waiting)
        pages.addWidget(self.grid)
        return pages

    def _build_toolbar(self) -> Toolbar:
        return Toolbar(
            self._build_recording_tools(),
            self._build_tile_tools(),
            self._build_measuring_tools(),
            self._build_viewing_tools(),
        )

    def _build_tile_tools(self) -> list[Tool]:
        self.add = Tool("Add tile", "square-plus", "Compare another formula or kind of data.")
        self.add.with_menu(self.fill_add_menu)
        self.pin = Tool(
            "Pin", "pin", "Keep the selected tile as it is now, to compare with other settings.", self.pin_selected
        )
        self.draw = Tool(
            "Draw",
            "brush",
            "Paint on a simulation's phantom, or on a blank page.",
            self._toggle_drawing,
            checkable=True,
        )
        return [self.add, self.pin, self.draw]

    def _switch(self, text: str, icon: str, setting: Setting[bool], tip: str) -> Tool:
        """A tool that is checked while a setting is on."""
        self._switches[setting] = Tool(text, icon, tip, partial(self.toggle, setting), checkable=True)
        return self._switches[setting]

    def _build_measuring_tools(self) -> list[Tool]:
        self.show_profile = self._switch(
            "Profile", "chart-spline", paths.SHOW_PROFILE, "Plot all images along a line that you drag."
        )
        self.show_region = self._switch(
            "Region",
            "square-dashed",
            paths.SHOW_REGION,
            "Measure in a box that you drag: the errors, or else the mean, SD and contrast-to-noise.",
        )
        self.show_ruler = self._switch(
            "Ruler",
            "ruler",
            paths.SHOW_RULER,
            "Measure a length and an angle. Drag the ruler or its ends on any image.",
        )
        self.show_edges = self._switch(
            "Edges",
            "scan-eye",
            paths.SHOW_EDGES,
            "Mark the edges that no detector sees in the recorded time.",
        )
        return [self.show_profile, self.show_region, self.show_ruler, self.show_edges]

    def _build_recording_tools(self) -> list[Tool]:
        """A simulation has no need of these. They stand at the bar's loose end, where their absence leaves no gap."""
        self.show_means = self._switch(
            "Stack",
            "layers",
            paths.SHOW_MEANS,
            "Plot the region's mean against a recording's frames or wavelengths.",
        )
        self.show_agreement = self._switch(
            "Agreement",
            "git-compare-arrows",
            paths.SHOW_AGREEMENT,
            "Plot how well a recording's opposite views agree on detail of each size. This needs no true image.",
        )
        return [self.show_means, self.show_agreement]

    def _build_viewing_tools(self) -> list[Tool]:
        self.show_wipe = Tool(
            "Wipe",
            "square-split-horizontal",
            "Slide a divider between two pictures.",
            self._toggle_wipe,
            checkable=True,
        )
        self.difference = Tool("Subtract", "diff", "Show the errors, or what is left of each image against one tile.")
        self.difference.with_menu(self.fill_difference_menu)
        self.colours = Tool("Colours", "palette", "The colour map and its limits.").with_menu()
        self.colours.menu().aboutToShow.connect(self._fill_colour_menu)
        table = Tool(
            "Metrics", "table-2", "Show the verdicts and all figures of all tiles as a table.", self.show_table
        )
        return [self.show_wipe, self.difference, self.colours, table]

    def show_table(self) -> None:
        if self.table is None:
            self.table = MetricsTable(self, self._live)
        self.table.show()
        self.table.activateWindow()

    def show_places(self) -> None:
        if self.places is None:
            self.places = GuidePlaces(self, self._live, self._guides)
        self.places.show()
        self.places.activateWindow()

    def _fill_colour_menu(self) -> None:
        """Builds the controls on first use, which keeps the launch short."""
        menu = self.colours.menu()
        if menu.isEmpty():
            action = QWidgetAction(menu)
            action.setDefaultWidget(ColourControls(self._live))
            menu.addAction(action)

    def fill_add_menu(self, menu: QMenu) -> None:
        fill_add_menu(menu, self._document, self.own_tiles)

    def fill_difference_menu(self, menu: QMenu) -> None:
        chosen = self._document.settings.display.difference
        for other, text in self._differences.items():
            choose = partial(self._document.edit, paths.DIFFERENCE.to(other))
            add_action(menu, literal(text), choose, checked=other == chosen)

    def toggle(self, switch: Setting[bool]) -> None:
        """The wipe hides what these switches show, so from there a click leads back to the tiles and turns it on."""
        settings = self._document.settings
        is_on = self.is_in_sight(switch)
        if self.show_wipe.isChecked():
            self.leave_mode()
        self._document.edit(*with_consequences(settings, switch.to(not is_on)))

    def is_in_sight(self, switch: Setting[bool]) -> bool:
        return switch.of(self._document.settings) and not self.show_wipe.isChecked()

    def reset_background(self) -> None:
        self._document.edit(paths.BACKGROUND.to(None))

    def pin_selected(self) -> None:
        self._document.pin_tile(self._document.selected_tile)

    def rename_selected(self) -> None:
        rename_tile(self, self._document, self._document.selected_tile)

    def enlarge_selected(self) -> None:
        """Enlarges the selected tile, or shows all tiles again if one is enlarged."""
        indices = [tile.picture.tile for tile in self.grid.tiles if tile.picture]
        if self._document.selected_tile in indices:
            self._toggle_enlarged(indices.index(self._document.selected_tile))

    def _toggle_enlarged(self, index: int) -> None:
        if self.show_wipe.isChecked():
            self.leave_mode()  # The wipe would hide the tile.
        self.grid.enlarge(index if self.grid.enlarged is None else None)
        self.mode_chosen.emit()

    def select_next(self, step: int) -> None:
        self._document.select_tile((self._document.selected_tile + step) % len(self._document.settings.tiles))
        if self.grid.enlarged is not None:
            self.enlarge_selected()  # Leaves the tile that was enlarged.
            self.enlarge_selected()  # Enlarges the one that is selected now.

    def delete_selected(self) -> None:
        """Deletes the selected shape while drawing, or the region that has handles, or else the selected tile."""
        if self.draw.isChecked():
            self.drawing.delete_selected()
        elif self.regions.is_active:
            self.regions.delete()
        else:
            self._document.remove_tile(self._document.selected_tile)

    def reset_zoom(self) -> None:
        self.grid.reset_zoom()

    def leave_mode(self) -> None:
        """Goes back to the plain tiles from wiping, drawing, a region's handles or an enlarged tile."""
        self.regions.release()
        self.show_wipe.setChecked(False)
        self.draw.setChecked(False)
        self._choose_mode()

    @property
    def wiped(self) -> Wipe | None:
        """The two pictures and the divider, while the wipe is on."""
        return self.wipe.parts if self.wipe and self.show_wipe.isChecked() else None

    def enter_mode(self, enlarged: int | None, wipe: Wipe | None) -> None:
        """Enlarges a picture, or wipes between two, as a slide does."""
        self.show_wipe.setChecked(wipe is not None)
        self._show_mode()
        if wipe and self.wipe:
            self.wipe.show_parts(wipe)
        else:
            self.grid.enlarge(enlarged)

    def resume_drawing(self) -> None:
        """Unlike a click on Draw, this leaves a tile enlarged."""
        self.draw.setChecked(True)
        self._show_mode()

    def _toggle_wipe(self) -> None:
        self.draw.setChecked(False)
        self._choose_mode()
        if self.wipe:
            self.wipe.put_selected_on_the_right()

    def _toggle_drawing(self) -> None:
        self.show_wipe.setChecked(False)
        self._choose_mode()

    def _choose_mode(self) -> None:
        self.grid.enlarge(None)
        self._show_mode()
        self.mode_chosen.emit()

    def _show_mode(self) -> None:
        if self.show_wipe.isChecked() and self.wipe is None:
            self.wipe = WipeView(self._live)
            self._pages.addWidget(self.wipe)
        self.drawing.setVisible(self.draw.isChecked())
        self._handles.is_enabled = not self.draw.isChecked()
        self.grid.feature_truth(self.draw.isChecked())
        self.grid.redraw_overlays()
        self._refresh()

    def _show_first_progress(self, share: float, step: str) -> None:
        if self._live.snapshot is None:
            self._waiting.setText(
                f"{step or 'Computing'}… {share:.0%}\n\n"
                "The very first launch compiles the numerical core, which takes some seconds."
            )

    def _refresh(self) -> None:
        self._refresh_switches()
        snapshot = self._live.snapshot
        display = self._document.settings.display
        in_mode = self.show_wipe.isChecked() or self.draw.isChecked()
        self._plots.setCurrentWidget(self._plot_for(display))
        has_plot = display.show_profile or display.show_agreement or display.show_means
        self._plots.setVisible(has_plot and snapshot is not None and not in_mode)
        if snapshot is None:
            return
        if self.wipe and self.show_wipe.isChecked():
            self._pages.setCurrentWidget(self.wipe)
        else:
            self._pages.setCurrentWidget(self.grid)
        if not self._document.is_dragging:
            self.splitter.balance()
        acquisition = snapshot.results.scene.geometry.acquisition
        self._marks.show_detectors(acquisition.detectors, acquisition.element_width)
        self._differences = _difference_names(snapshot)
        self.difference.set_lit(display.difference is not None and display.difference in self._differences)

    def _plot_for(self, display: Display) -> QWidget:
        if display.show_agreement:
            if self.agreement is None:
                self.agreement = AgreementView(self._live)
                self._plots.addWidget(self.agreement)
            return self.agreement
        if display.show_means:
            if self.means is None:
                self.means = MeansView(self._live)
                self.means.frame_chosen.connect(self.frame_chosen)
                self.means.export_requested.connect(self.means_export_requested)
                self._plots.addWidget(self.means)
            return self.means
        return self.profile

    def _refresh_switches(self) -> None:
        settings = self._document.settings
        can_draw = source_of(settings.setup).is_adjustable
        if self.draw.isChecked() and not can_draw:
            self.leave_mode()
        self.draw.setEnabled(can_draw)
        has_recording = settings.setup.recording is not None
        self.show_agreement.setVisible(has_recording or settings.display.show_agreement)
        self.show_means.setVisible(has_recording or settings.display.show_means)
        self.show_means.setEnabled(means_axis(settings) is not None or settings.display.show_means)
        for setting, switch in self._switches.items():
            switch.setChecked(self.is_in_sight(setting))

    def _read(self, place: Point | None) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or place is None:
            self.read_out.emit("")
        else:
            self.read_out.emit(_readout(snapshot, place))

    def _open_tile_menu(self, index: int, position: QPoint, place: Point | None) -> None:
        widget = self.grid.tiles[index]
        assert widget.picture is not None
        # The index among the settings' tiles, which the true image does not have.
        tile = widget.picture.tile
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if place and self.grid.region_handles.is_at(widget.canvas, place):
            self.grid.region_handles.fill_menu(menu, widget.canvas, place)
        elif tile is None:
            if place:
                self._handles.fill_menu(menu, widget.canvas, place)
        elif tile < len(self._document.settings.tiles):  # A picture can outlast its tile for a moment.
            self._document.select_tile(tile)
            fill_tile_menu(menu, self._document, tile, self.own_tiles)
        menu.addSeparator()
        display = self._document.settings.display
        if display.show_region and display.background is not None:
            add_action(menu, "Put the background back round the region", self.reset_background)
        text = "Enlarge" if self.grid.enlarged is None else "Show all tiles"
        add_action(menu, text, partial(self._toggle_enlarged, index))
        add_action(menu, "Reset the zoom", self.grid.reset_zoom)
        menu.popup(position)
