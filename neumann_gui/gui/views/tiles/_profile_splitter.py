"""Sharing the room between the tiles and their profile."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ._tile_grid import TileGrid

# The least that the profile needs, in lines of text, under the tiles and beside them.
_LEAST_HEIGHT = 9
_LEAST_WIDTH = 22
# The tiles get at least this share of the room.
_TILES_SHARE = 0.55
# The profile moves beside the tiles only if that makes them this much larger.
_WORTH_MOVING = 1.08


class ProfileSplitter(QSplitter):
    """The images get as large as they can, and the profile takes what they leave, until the user drags the divider."""

    def __init__(self, pages: QWidget, grid: TileGrid, profile: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._grid = grid
        self._profile = profile
        self.addWidget(pages)
        self.addWidget(profile)
        self.setSizes([6800, 3200])  # Only the ratio counts.
        self._balanced_for: object = None
        self._was_dragged = False
        self.splitterMoved.connect(self._note_drag)

    def _note_drag(self) -> None:
        self._was_dragged = True

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.balance()

    def balance(self) -> None:
        """Shares out the room again if it or the layout of the tiles has changed.

        A new caption alone does not count, so that the images hold still while settings change.
        """
        if self._was_dragged or self._profile.isHidden() or not self._grid.tiles:
            return
        line = self.fontMetrics().height()
        state = (self.size(), line, self._grid.shape_of_contents)
        if state == self._balanced_for:
            return
        self._balanced_for = state
        most_height = self.height() - _LEAST_HEIGHT * line
        most_width = self.width() - _LEAST_WIDTH * line
        above = self._grid.room_needed(QSize(self.width(), most_height))
        beside = self._grid.room_needed(QSize(most_width, self.height()))
        if beside.image_width > _WORTH_MOVING * above.image_width:
            self.setOrientation(Qt.Orientation.Horizontal)
            self._divide(self.width(), min(beside.size.width() + line, most_width))
        else:
            self.setOrientation(Qt.Orientation.Vertical)
            # Two spare lines, for captions that grow.
            self._divide(self.height(), min(above.size.height() + 2 * line, most_height))

    def _divide(self, whole: int, for_tiles: int) -> None:
        for_tiles = max(for_tiles, round(_TILES_SHARE * whole))
        self.setSizes([for_tiles, whole - for_tiles])
