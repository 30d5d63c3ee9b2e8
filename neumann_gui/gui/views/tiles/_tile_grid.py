"""The tiles, laid out so that their images are as large as can be, with one zoom and one cursor."""

from functools import partial

from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from neumann_gui import core
from neumann_gui._shared.arrays import Point
from neumann_gui.gui.plots import ColourBar, Overlay
from neumann_gui.gui.state import LiveResults
from neumann_gui.report.pictures import field_round, needs_own_bars, profiled

from ._arrangement import GAP, best_plan, place_tiles
from ._tile import TileWidget


class TileGrid(QWidget):
    hovered = Signal(object)
    menu_requested = Signal(int, QPoint, object)
    arranged = Signal()

    def __init__(
        self, live: LiveResults, guides: list[Overlay], on_truth: list[Overlay], *, has_menus: bool = True
    ) -> None:
        super().__init__()
        self._live, self._document = live, live.document
        self._guides, self._on_truth, self._has_menus = guides, on_truth, has_menus
        # Widgets are kept and reused, since discarding pyqtgraph's views is fragile.
        self._widgets: list[TileWidget] = []
        self.tiles: list[TileWidget] = []
        self.bars = [ColourBar(self), ColourBar(self)]
        self.enlarged: int | None = None
        self._features_truth = False
        self._field: core.Grid | None = None
        self._zoom: QRectF | None = None
        self._overlays: object = None
        self.setMinimumSize(240, 160)
        live.shown.connect(self._show)
        live.stale_changed.connect(self._decorate)
        self._document.changed.connect(self._follow_overlays)
        self._document.selection_changed.connect(self._decorate)
        self._document.drag_ended.connect(self._settle)
        self._document.drag_ended.connect(self.redraw_overlays)
        self._document.replaced.connect(self._forget_view)

    def _new_tile(self) -> TileWidget:
        tile, index = TileWidget(self), len(self._widgets)
        tile.clicked.connect(partial(self._select, tile))
        tile.menu_requested.connect(partial(self.menu_requested.emit, index))
        tile.canvas.double_clicked.connect(partial(self.toggle_enlarged, index))
        tile.canvas.hovered.connect(self._hover)
        tile.canvas.zoomed.connect(self._link_zoom)
        tile.canvas.drag_began.connect(self._document.begin_drag)
        tile.canvas.drag_ended.connect(self._document.end_drag)
        return tile

    def _show(self) -> None:
        assert self._live.snapshot is not None
        pictures, display = self._live.snapshot.pictures, self._live.snapshot.results.settings.display
        while len(self._widgets) < len(pictures):
            self._widgets.append(self._new_tile())
        is_other_set = len(pictures) != len(self.tiles)
        if is_other_set:
            self.enlarged = None
        self.tiles = self._widgets[: len(pictures)]
        for tile in self._widgets[len(pictures) :]:
            tile.hide()
            tile.picture = None
        for tile, picture in zip(self.tiles, pictures, strict=True):
            tile.show_picture(picture, own_bar=needs_own_bars(pictures, display))
            tile.canvas.overlays = [
                tile.covered,
                tile.edges,
                *self._guides,
                *(self._on_truth if picture.tile is None else ()),
            ]
        self._decorate()
        self._hover(next((tile.canvas.pointer for tile in self.tiles if tile.canvas.is_hovered), None))
        # Nothing may move under the mouse during a drag.
        if is_other_set or not self._document.is_dragging:
            self._settle()
        else:
            self._set_bars()

    def _settle(self) -> None:
        if snapshot := self._live.snapshot:
            field = field_round(snapshot.pictures)
            if field != self._field:
                self._zoom = None
            self._field = field
            self._arrange()
            self._apply_zoom()

    def _follow_overlays(self) -> None:
        """Painting after every edit would take time from the computing that the edit starts."""
        settings = self._document.settings
        overlays = (settings.display, settings.setup.boundary, settings.setup.phantom)
        if overlays != self._overlays:
            self._overlays = overlays
            self.redraw_overlays()

    def redraw_overlays(self) -> None:
        self._decorate()
        for tile in self.tiles:
            tile.canvas.redraw()

    def _decorate(self) -> None:
        snapshot, settings = self._live.snapshot, self._document.settings
        with_curves = (
            profiled(snapshot.pictures, settings.display) if snapshot and settings.display.show_profile else []
        )
        for tile in self.tiles:
            assert tile.picture is not None
            index = tile.picture.tile
            tile.is_selected = self._has_menus and index == self._document.selected_tile and len(settings.tiles) > 1
            tile.has_curve = tile.picture in with_curves
            tile.menu_button.setVisible(self._has_menus)
            is_preview = snapshot is not None and snapshot.is_preview and not tile.picture.pin
            tile.canvas.set_state(tile.picture, is_stale=self._live.is_stale, is_preview=is_preview)
            tile.redraw_words()

    def show_menus(self, has_menus: bool) -> None:
        self._has_menus = has_menus
        self._decorate()

    @property
    def zoomed_extent(self) -> tuple[float, float, float, float] | None:
        """Left, right, bottom and top in mm of what the tiles show, if they are zoomed."""
        view = self._zoom
        return None if view is None else (view.left(), view.right(), view.top(), view.bottom())

    def _select(self, tile: TileWidget) -> None:
        if tile.picture and tile.picture.tile is not None:
            self._document.select_tile(tile.picture.tile)

    def _hover(self, place: Point | None) -> None:
        for tile in self.tiles:
            tile.point_at(place)
        self.hovered.emit(place)

    def _link_zoom(self, view: QRectF) -> None:
        self._zoom = view
        self._apply_zoom()

    def _apply_zoom(self) -> None:
        for tile in self.tiles:
            if self._zoom:
                tile.canvas.set_view(self._zoom)
            elif self._field:
                tile.canvas.fit(self._field)

    def zoom_by(self, factor: float) -> None:
        if self.tiles:
            canvas = self.tiles[self.enlarged or 0].canvas
            canvas.box.scaleBy((1 / factor, 1 / factor))
            canvas.report_zoom()

    def reset_zoom(self) -> None:
        self._zoom = None
        self._apply_zoom()

    def _forget_view(self) -> None:
        self.enlarged = self._zoom = None
        self._settle()

    def toggle_enlarged(self, index: int) -> None:
        self.enlarged = index if self.enlarged is None and index < len(self.tiles) else None
        self._arrange()

    def feature_truth(self, is_featured: bool) -> None:
        """Give the true image half of the room, to draw on."""
        self._features_truth, self.enlarged = is_featured, None
        self._arrange()

    def _visible(self) -> list[TileWidget]:
        return self.tiles if self.enlarged is None else [self.tiles[self.enlarged]]

    @property
    def _aspect(self) -> float:
        """The height of the images over their width."""
        return min(max(self._field.half_height / self._field.half_width, 0.4), 2.0) if self._field else 1.0

    @property
    def _columns(self) -> int:
        return self._document.settings.display.columns if len(self._visible()) > 1 else 0

    @property
    def shape_of_contents(self) -> object:
        return len(self._visible()), self._columns, round(self._aspect, 1)

    def room_needed(self, room: QSize) -> tuple[int, QSize]:
        """How wide the images would be in this room, and how much of it they would take."""
        bars = QSize(sum(bar.breadth() + GAP for bar in self._set_bars()), 0)
        plan = best_plan(self._visible(), room - bars, self._columns, self._aspect)
        return plan.image.width(), plan.size + bars

    def _set_bars(self) -> list[ColourBar]:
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
        bars = self._set_bars()
        bar_width = sum(bar.breadth() + GAP for bar in bars)
        area = self.rect().adjusted(0, 0, -bar_width, 0)
        if self._features_truth and len(tiles) > 1 and tiles[0].picture and tiles[0].picture.tile is None:
            split = min(area.width() * 3 // 5, area.height())
            place_tiles(tiles[:1], QRect(0, 0, split, area.height()), 0, self._aspect)
            area.setLeft(split + GAP)
            tiles = tiles[1:]
            place_tiles(tiles, area, 0, self._aspect)
        else:
            place_tiles(tiles, area, self._columns, self._aspect, is_stretched=self.enlarged is not None)
        right, taken = max(tile.x() + tile.canvas.geometry().right() for tile in tiles) + GAP + 2, QRect()
        for bar in bars:
            # Each stands in the last row that uses it.
            user = next((t for t in reversed(tiles) if t.picture and t.picture.scale == bar.scale), tiles[0])
            top = user.y() + user.canvas.y() if len(bars) > 1 else tiles[0].y() + tiles[0].canvas.y()
            taken = QRect(
                taken.right() + GAP if taken.top() == top else right, top, bar.breadth(), user.canvas.height()
            )
            bar.setGeometry(taken)
        self.arranged.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._arrange()
