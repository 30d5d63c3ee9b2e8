"""The tiles, laid out so that their images are as large as can be, with one zoom and one cursor."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.gui.plots import ColourBar, Overlay, keep_zoom, show_zoom
from neumann_gui.gui.state import LiveResults, RegionEditor
from neumann_gui.gui.widgets import tool
from neumann_gui.report.pictures import Picture, field_round, needs_own_bars, profiled

from ._arrangement import ANY_COLUMNS, GAP, best_plan, place_tiles
from ._caption import CaptionPlace
from ._region_handles import RegionHandles, RegionTracer
from ._tile import TileWidget

# The limits of an image's height over its width.
_FLATTEST = 0.4
_TALLEST = 2.0
# The pixels between two colour bars.
_BAR_GAP = 14


def _width_of(bars: list[ColourBar]) -> int:
    return max((bar.breadth() + GAP for bar in bars), default=0)


def _place_bars(bars: list[ColourBar], tiles: list[TileWidget]) -> None:
    """Puts the bars in one column right of the tiles, so that a second one takes no room from the images."""
    left = max(tile.geometry().right() for tile in tiles) + GAP
    images = [tile.canvas.geometry().translated(tile.pos()) for tile in tiles]
    top = min(image.top() for image in images)
    bottom = max(image.bottom() for image in images)
    for index, bar in enumerate(bars):
        pitch = (bottom + 1 - top + _BAR_GAP) // len(bars)
        bar.setGeometry(left, top + index * pitch, bar.breadth(), pitch - _BAR_GAP)


class TileGrid(QWidget):
    """A tile for each picture. The `guides` are drawn over all of them, and `on_truth` over the true image."""

    # With the place under the pointer in metres, or None.
    hovered = Signal(object)
    # With the tile's index in `tiles`, followed by what the tile's own signal gives.
    menu_requested = Signal(int, QPoint, object)
    # With the index of a tile that was double-clicked.
    enlargement_requested = Signal(int)
    enlarged_changed = Signal()

    def __init__(
        self,
        live: LiveResults,
        guides: list[Overlay],
        on_truth: list[Overlay],
        regions: RegionEditor,
        *,
        has_menus: bool = True,
    ) -> None:
        super().__init__()
        self._live = live
        self._document = live.document
        self._guides = guides
        self._on_truth = on_truth
        self.region_handles = RegionHandles(regions)
        self._tracer = RegionTracer(regions)
        self._has_menus = has_menus
        # Widgets are kept and reused, since discarding pyqtgraph's views is fragile.
        self._widgets: list[TileWidget] = []
        self.tiles: list[TileWidget] = []
        # The shared colour bars: images and differences each have a scale.
        self.bars = [ColourBar(self), ColourBar(self)]
        self.enlarged: int | None = None
        self._features_truth = False
        self._field: core.Grid | None = None
        self._overlays_drawn_for: object = None
        self._medium_drawn = self._document.settings.setup.medium
        self._back = tool("Show all tiles", "Leave the enlarged tile (Esc).", self._show_all_tiles)
        self._back.setParent(self)
        self._back.setAutoRaise(False)
        self._back.hide()
        self.setMinimumSize(240, 160)
        live.shown.connect(self._show)
        regions.changed.connect(self.redraw_overlays)
        live.stale_changed.connect(self._show_states)
        self._document.changed.connect(self._follow_overlays)
        self._document.selection_changed.connect(self._show_states)
        self._document.drag_ended.connect(self._lay_out)
        self._document.drag_ended.connect(self.redraw_overlays)
        self._document.replaced.connect(self._show_all_tiles)
        self._document.zoomed.connect(self._apply_zoom)

    def _new_tile(self) -> TileWidget:
        tile = TileWidget(self)
        index = len(self._widgets)
        # Tiles are made after the rest of the window, and Tab would reach them last.
        self.setTabOrder(self._widgets[-1].menu_button if self._widgets else self._back, tile.menu_button)
        tile.clicked.connect(partial(self._select, tile))
        tile.menu_requested.connect(partial(self.menu_requested.emit, index))
        tile.canvas.double_clicked.connect(partial(self.enlargement_requested.emit, index))
        tile.canvas.hovered.connect(self._hover)
        tile.canvas.zoomed.connect(partial(keep_zoom, self._live))
        tile.canvas.drag_began.connect(self._document.begin_drag)
        tile.canvas.drag_ended.connect(self._document.end_drag)
        return tile

    def _show(self) -> None:
        snapshot = self._live.snapshot
        assert snapshot is not None
        pictures = snapshot.pictures
        count_changed = len(pictures) != len(self.tiles)
        if count_changed:
            self.enlarged = None
            self._set_tile_count(len(pictures))
        own_bars = needs_own_bars(pictures, snapshot.results.settings.display)
        for tile, picture in zip(self.tiles, pictures, strict=True):
            tile.show_picture(picture, own_bar=own_bars)
            tile.canvas.overlays = self._overlays_of(tile, picture)
        self._name_merits()
        self._show_states()
        self._hover(self._pointer())
        if self._document.is_dragging and not count_changed:
            self._update_bars()  # Nothing may move under the mouse during a drag.
        else:
            self._lay_out()

    def _overlays_of(self, tile: TileWidget, picture: Picture) -> list[Overlay]:
        """From the lowest to the topmost, which is the first to take a drag."""
        has_present_regions = picture.shows_medium and not picture.pin
        outlines = self.region_handles if has_present_regions else tile.outlines
        overlays = [tile.covered, tile.edges, outlines, *self._guides]
        if picture.tile is None:
            overlays += self._on_truth
        return [*overlays, self._tracer]

    def _set_tile_count(self, count: int) -> None:
        while len(self._widgets) < count:
            self._widgets.append(self._new_tile())
        self.tiles = self._widgets[:count]
        for spare in self._widgets[count:]:
            spare.hide()
            spare.picture = None

    def _pointer(self) -> Point | None:
        for tile in self.tiles:
            if tile.canvas.is_hovered:
                return tile.canvas.pointer
        return None

    def _lay_out(self) -> None:
        """Arranges the tiles for the present pictures."""
        if snapshot := self._live.snapshot:
            self._field = field_round(snapshot.pictures)
            self._arrange()
            self._apply_zoom()

    def _follow_overlays(self) -> None:
        """Redraws the overlays only if their settings changed, since painting takes time from the computing."""
        settings = self._document.settings
        overlays = (settings.display, settings.setup.boundary, settings.setup.phantom)
        if overlays != self._overlays_drawn_for:
            self._overlays_drawn_for = overlays
            self.redraw_overlays()
        if settings.setup.medium != self._medium_drawn:
            self._medium_drawn = settings.setup.medium
            for tile in self.tiles:
                if self.region_handles in tile.canvas.overlays:
                    tile.canvas.redraw()

    def redraw_overlays(self) -> None:
        self._show_states()
        for tile in self.tiles:
            tile.canvas.redraw()

    def _show_states(self) -> None:
        """Marks which tiles are selected, plotted in the profile, stale or previews."""
        snapshot = self._live.snapshot
        if snapshot is None:
            return
        settings = self._document.settings
        with_curves = profiled(snapshot.pictures, settings.display) if settings.display.show_profile else []
        shows_selection = self._has_menus and len(settings.tiles) > 1
        for tile in self.tiles:
            picture = tile.picture
            assert picture is not None
            tile.is_selected = shows_selection and picture.tile == self._document.selected_tile
            tile.has_curve = picture in with_curves
            tile.menu_button.setVisible(self._has_menus)
            is_preview = snapshot.is_preview and not picture.pin
            tile.canvas.set_state(picture, is_stale=self._live.is_stale, is_preview=is_preview)
            tile.redraw_trim()

    def show_menus(self, has_menus: bool) -> None:
        self._has_menus = has_menus
        self._show_states()

    def _select(self, tile: TileWidget) -> None:
        if tile.picture and tile.picture.tile is not None:
            self._document.select_tile(tile.picture.tile)
            if self.region_handles not in tile.canvas.overlays:
                self.region_handles.miss()

    def _hover(self, place: Point | None) -> None:
        for tile in self.tiles:
            tile.point_at(place)
        self.hovered.emit(place)

    def _apply_zoom(self) -> None:
        if self._field:
            for tile in self.tiles:
                show_zoom(self._live, tile.canvas, self._field)

    def zoom_by(self, factor: float) -> None:
        if self.tiles:
            canvas = self.tiles[self.enlarged or 0].canvas
            canvas.box.scaleBy((1 / factor, 1 / factor))
            canvas.report_zoom()

    def reset_zoom(self) -> None:
        self._document.zoom_to(None)

    def _show_all_tiles(self) -> None:
        self.enlarged = None
        self._lay_out()
        self.enlarged_changed.emit()

    def enlarge(self, index: int | None) -> None:
        """Lets this tile fill the view. With None, or a tile that is not there, all tiles show."""
        if index is not None and index >= len(self.tiles):
            index = None
        if index != self.enlarged:
            self.enlarged = index
            self._arrange()
            self.enlarged_changed.emit()

    def feature_truth(self, is_featured: bool) -> None:
        """Give the true image half of the room, to draw on."""
        self._features_truth = is_featured
        self._arrange()

    def _visible(self) -> list[TileWidget]:
        return self.tiles if self.enlarged is None else [self.tiles[self.enlarged]]

    @property
    def _aspect(self) -> float:
        """The height of the images over their width."""
        if self._field is None:
            return 1.0
        aspect = self._field.half_height / self._field.half_width
        return min(max(aspect, _FLATTEST), _TALLEST)

    @property
    def _columns(self) -> int:
        return self._document.settings.display.columns if len(self._visible()) > 1 else ANY_COLUMNS

    @property
    def shape_of_contents(self) -> object:
        """A value to compare, which changes when the tiles need another layout."""
        return len(self._visible()), self._columns

    def height_needed(self, room: QSize) -> int:
        """How much of this room's height the tiles would take if their images were square, as most are."""
        bars = QSize(_width_of(self._update_bars()), 0)
        plan = best_plan(self._visible(), room - bars, self._columns, aspect=1.0)
        return plan.size.height()

    def _update_bars(self) -> list[ColourBar]:
        """Shows a colour bar for each scale that the visible tiles share, and returns those bars."""
        pictures = [tile.picture for tile in self._visible() if tile.picture and tile.bar.isHidden()]
        scales = list(dict.fromkeys(picture.scale for picture in pictures))
        for index, bar in enumerate(self.bars):
            bar.setVisible(index < len(scales))
        for bar, scale in zip(self.bars, scales, strict=False):
            bar.set_scale(scale)
        return self.bars[: len(scales)]

    def _arrange(self) -> None:
        tiles = self._visible()
        if not tiles:
            return
        for tile in self.tiles:
            tile.setVisible(tile in tiles)
        bars = self._update_bars()
        area = self.rect().adjusted(0, 0, -_width_of(bars), 0)
        first, *others = tiles
        starts_with_truth = first.picture is not None and first.picture.tile is None
        if self._features_truth and starts_with_truth and others:
            truth_width = min(area.width() * 3 // 5, area.height())
            place_tiles([first], QRect(0, 0, truth_width, area.height()), ANY_COLUMNS, self._aspect)
            area.setLeft(truth_width + GAP)
            place_tiles(others, area, ANY_COLUMNS, self._aspect)
            _place_bars(bars, others)
        elif self.enlarged is not None:
            first.place(area, CaptionPlace.BELOW)
            _place_bars(bars, tiles)
        else:
            place_tiles(tiles, area, self._columns, self._aspect)
            _place_bars(bars, tiles)
        self._name_merits()
        self._place_back_button(first)

    def _name_merits(self) -> None:
        """All figures have their names or none has, or one figure would pass for two different ones."""
        tiles = self._visible()
        has_room = all(tile.has_room_to_name_merit() for tile in tiles)
        for tile in tiles:
            tile.name_merit(has_room)

    def _place_back_button(self, tile: TileWidget) -> None:
        """The way back from an enlarged tile lies in that tile's own heading, where it moves nothing else."""
        self._back.setVisible(self.enlarged is not None and self._has_menus)
        width = self._back.sizeHint().width()
        menu_button = tile.menu_button.geometry().translated(tile.pos())
        self._back.setGeometry(menu_button.left() - width - GAP, menu_button.top(), width, menu_button.height())
        self._back.raise_()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._arrange()
