"""The Reconstructions view: the tiles, the profile under them, and their toolbar."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QStackedWidget, QToolButton, QWidget, QWidgetAction

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.experiment.settings import Setting, paths
from neumann_gui.experiment.sources import source_of
from neumann_gui.gui.plots import DetectorMarks, ProfileLine, Region
from neumann_gui.gui.state import LiveResults
from neumann_gui.gui.widgets import MUTED, STRETCH, Choice, Text, add_action, column, holder, menu_tool, row, tool
from neumann_gui.report.pictures import tile_label

from ._boundary_handles import BoundaryHandles
from ._colours import ColourControls
from ._drawing import Drawing, DrawingBar
from ._own_tiles import OwnTiles
from ._profile import ProfilePlot
from ._profile_splitter import ProfileSplitter
from ._tile import value_at
from ._tile_grid import TileGrid
from ._tile_menu import fill_add_menu, fill_tile_menu
from ._wipe import WipeView

_IMAGES: dict[int | None, str] = {None: "Show images"}


class ComparisonView(QWidget):
    read_out = Signal(str)
    # Words, and something to offer with them.
    hinted = Signal(str, object)

    def __init__(self, live: LiveResults) -> None:
        super().__init__()
        self._live = live
        self._document = document = live.document
        self.own_tiles = OwnTiles(self, live)
        self.drawing = DrawingBar(document)
        self._marks, self._handles = DetectorMarks(document), BoundaryHandles(document, self.hinted.emit)
        on_truth = [self._marks, self._handles, Drawing(document, self.drawing)]
        self.grid = TileGrid(live, [Region(live), ProfileLine(live)], on_truth)
        self.profile = ProfilePlot(live)
        self.wipe: WipeView | None = None
        self._waiting = Text("Computing the first pictures…", MUTED, wrap=True)
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._waiting)
        self._pages.addWidget(self.grid)
        self.splitter = ProfileSplitter(self._pages, self.grid, self.profile)
        self._differences = dict(_IMAGES)
        self.toolbar = self._toolbar()
        self.rows = column(self.drawing, self.splitter, margin=4, spacing=2)
        self.rows.setStretch(1, 1)
        self.setLayout(self.rows)
        self.drawing.hide()

        self.grid.hovered.connect(self._read)
        self.grid.menu_requested.connect(self._open_tile_menu)
        self.grid.arranged.connect(lambda: self.back.setVisible(self.grid.enlarged is not None))
        self.drawing.changed.connect(self.grid.redraw_overlays)
        live.shown.connect(self._refresh)
        live.progressed.connect(self._wait)
        live.failed.connect(lambda: self._waiting.setText("There are no pictures yet."))
        live.cancelled.connect(lambda: self._waiting.setText("There are no pictures yet."))
        document.changed.connect(self._refresh)
        self._refresh()

    def _toolbar(self) -> QWidget:
        document = self._document
        self.add = menu_tool(
            "Add tile",
            "Compare another formula or kind of data.",
            self.fill_add_menu,
        )
        self.pin = tool(
            "Pin", "Keep the selected tile as it is now, to compare with other settings.", self.pin_selected
        )
        self.show_profile = tool(
            "Profile",
            "Plot all images along a line that you drag.",
            partial(self.toggle, paths.SHOW_PROFILE),
            checkable=True,
        )
        self.show_region = tool(
            "Region",
            "Measure in a box that you drag: the errors, or else the mean, SD and contrast-to-noise.",
            partial(self.toggle, paths.SHOW_REGION),
            checkable=True,
        )
        self.show_edges = tool(
            "Edges",
            "Show which edges the detectors can see in the recorded time, all over the field.",
            partial(self.toggle, paths.SHOW_EDGES),
            checkable=True,
        )
        self.show_wipe = tool(
            "Wipe",
            "Slide a divider between two pictures.",
            partial(self._switch_mode, "wipe"),
            checkable=True,
        )
        self.draw = tool(
            "Draw",
            "Paint on the phantom, or on a blank page.",
            partial(self._switch_mode, "draw"),
            checkable=True,
        )
        self.back = tool("Show all tiles", "Leave the enlarged tile (Esc).", self.leave_mode)
        self.back.setAutoRaise(False)
        self.back.hide()
        self.show_edges.hide()
        self.difference = Choice(_IMAGES, "Show the images, or what is left when each is subtracted from another.")
        self.difference.setAccessibleName("Images or differences")
        self.difference.setMinimumContentsLength(14)
        self.difference.chosen.connect(lambda other: document.edit(paths.DIFFERENCE.to(other)))
        self.colours = self._colour_tool()
        tools = (
            self.back,
            self.add,
            self.pin,
            self.show_profile,
            self.show_region,
            self.show_edges,
            self.show_wipe,
            self.draw,
        )
        layout = row(STRETCH, *tools, self.difference, self.colours, spacing=3)
        layout.setContentsMargins(0, 1, 6, 1)
        return holder(layout)

    def _colour_tool(self) -> QToolButton:
        button = menu_tool("Colours", "The colour map and its limits.")

        def build() -> None:  # On first use, which keeps the launch short.
            if button.menu().isEmpty():
                self.colour_controls, action = ColourControls(self._live), QWidgetAction(button.menu())
                action.setDefaultWidget(self.colour_controls)
                button.menu().addAction(action)

        button.menu().aboutToShow.connect(build)
        return button

    def fill_add_menu(self, menu: QMenu) -> None:
        fill_add_menu(menu, self._document, self.own_tiles)

    def fill_difference_menu(self, menu: QMenu) -> None:
        for other, text in self._differences.items():
            choose = partial(self._document.edit, paths.DIFFERENCE.to(other))
            add_action(
                menu, text.replace("&", "&&"), choose, checked=other == self._document.settings.display.difference
            )

    def toggle(self, switch: Setting[bool]) -> None:
        self._document.edit(switch.to(not switch.of(self._document.settings)))

    def pin_selected(self) -> None:
        self._document.pin_tile(self._document.selected_tile)

    def enlarge_selected(self) -> None:
        indices = [tile.picture.tile for tile in self.grid.tiles if tile.picture]
        if self._document.selected_tile in indices:
            self.grid.toggle_enlarged(indices.index(self._document.selected_tile))

    def select_next(self, step: int) -> None:
        self._document.select_tile((self._document.selected_tile + step) % len(self._document.settings.tiles))
        if self.grid.enlarged is not None:
            self.enlarge_selected()
            self.enlarge_selected()

    def delete_selected(self) -> None:
        if self.draw.isChecked():
            self.drawing.delete_selected()
        else:
            self._document.remove_tile(self._document.selected_tile)

    def reset_zoom(self) -> None:
        self.grid.reset_zoom()
        if self.wipe:
            self.wipe.reset_zoom()

    def leave_mode(self) -> None:
        """Back to the plain tiles."""
        self._switch_mode("")

    def _switch_mode(self, clicked: str) -> None:
        for name, button in (("wipe", self.show_wipe), ("draw", self.draw)):
            button.setChecked(button.isChecked() and name == clicked)
        if self.show_wipe.isChecked() and self.wipe is None:
            self.wipe = WipeView(self._live)
            self._pages.addWidget(self.wipe)
        self.drawing.setVisible(self.draw.isChecked())
        self._handles.is_enabled = not self.draw.isChecked()
        self.grid.feature_truth(self.draw.isChecked())
        self.grid.redraw_overlays()
        self._refresh()

    def _wait(self, share: float, step: str) -> None:
        if self._live.snapshot is None:
            self._waiting.setText(
                f"{step or 'Computing'}… {share:.0%}\n\n"
                "The very first launch compiles the numerical core, which takes some seconds."
            )

    def _refresh(self) -> None:
        settings, snapshot = self._document.settings, self._live.snapshot
        display = settings.display
        can_draw = source_of(settings.setup).is_adjustable
        if self.draw.isChecked() and not can_draw:
            self.leave_mode()
        self.draw.setVisible(can_draw)
        self.show_profile.setChecked(display.show_profile)
        self.show_region.setChecked(display.show_region)
        self.show_edges.setChecked(display.show_edges)
        in_mode = self.show_wipe.isChecked() or self.draw.isChecked()
        self.profile.setVisible(display.show_profile and snapshot is not None and not in_mode)
        if snapshot is None:
            return
        self._pages.setCurrentWidget(self.wipe if self.wipe and self.show_wipe.isChecked() else self.grid)
        if not self._document.is_dragging:
            self.splitter.balance()
        self._marks.detectors = snapshot.results.scene.geometry.detectors
        # A full ring sees everything, so there the first screen does without.
        acquisition = snapshot.results.scene.geometry.acquisition
        is_open = acquisition.detectors.weights.sum() < 0.95 * acquisition.detectors.boundary.perimeter
        is_partial = (
            is_open
            or not acquisition.detectors.boundary.is_closed
            or acquisition.reach < snapshot.results.scene.geometry.radius
        )
        self.show_edges.setVisible(bool(is_partial) or display.show_edges)
        names = self._differences = dict(_IMAGES)
        if snapshot.results.scene.truth is not None:
            names[-1] = "Show errors"
        for index, result in enumerate(snapshot.results.tiles):
            names[index] = f"Against {tile_label(result.recipe)}"
        self.difference.set_names(names)
        self.difference.select(display.difference)

    def _read(self, place: Point | None) -> None:
        snapshot = self._live.snapshot
        if snapshot is None or place is None:
            self.read_out.emit("")
            return
        values = ((picture.title, value_at(picture, place)) for picture in snapshot.pictures)
        parts = [f"{title} {value:.4g}" for title, value in values if value is not None]
        where, boundary = (
            f"x {place[0] * 1e3:z.2f} mm, y {place[1] * 1e3:z.2f} mm",
            snapshot.results.scene.geometry.boundary,
        )
        if isinstance(boundary, core.Line):
            where += f", depth {np.subtract(place, boundary.start) @ boundary.forward * 1e3:z.2f} mm"
        self.read_out.emit("   ·   ".join([where, *parts]))

    def _open_tile_menu(self, index: int, position: QPoint, place: Point | None) -> None:
        tile = self.grid.tiles[index]
        assert tile.picture is not None
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if tile.picture.tile is None and place:
            self._handles.fill_menu(menu, tile.canvas, place)
        elif tile.picture.tile is not None and tile.picture.tile < len(self._document.settings.tiles):
            self._document.select_tile(tile.picture.tile)
            fill_tile_menu(menu, self._document, tile.picture.tile, self.own_tiles)
        menu.addSeparator()
        add_action(
            menu,
            "Enlarge" if self.grid.enlarged is None else "Show all tiles",
            partial(self.grid.toggle_enlarged, index),
        )
        add_action(menu, "Reset the zoom", self.grid.reset_zoom)
        menu.popup(position)
