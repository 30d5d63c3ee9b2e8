"""Sharing the room between the tiles and their profile."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ._tile_grid import TileGrid

# The least that the profile needs, in lines of text, under the tiles and beside them.
_LEAST_HEIGHT, _LEAST_WIDTH = 9, 22
# The profile moves beside the tiles only if that makes them this much larger.
_WORTH_MOVING = 1.08


class ProfileSplitter(QSplitter):
    """The images get as large as they can, and the profile takes what they leave, until the user drags the divider."""

    def __init__(self, pages: QWidget, grid: TileGrid, profile: QWidget) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._grid, self._profile = grid, profile
        self.addWidget(pages)
        self.addWidget(profile)
        self.setSizes([6800, 3200])
        self._balanced_for: object = None
        self._is_users = False
        self.splitterMoved.connect(lambda: setattr(self, "_is_users", True))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.balance()

    def balance(self) -> None:
        """Not for every new caption, so that the images hold still while settings change."""
        line = self.fontMetrics().height()
        state = (self.size(), line, self._grid.shape_of_contents)
        if self._is_users or self._profile.isHidden() or not self._grid.tiles or state == self._balanced_for:
            return
        self._balanced_for = state
        side_above, above = self._grid.room_needed(self.size() - QSize(0, _LEAST_HEIGHT * line))
        side_beside, beside = self._grid.room_needed(self.size() - QSize(_LEAST_WIDTH * line, 0))
        if side_beside > _WORTH_MOVING * side_above:
            self.setOrientation(Qt.Orientation.Horizontal)
            whole, taken = self.width(), min(beside.width() + line, self.width() - _LEAST_WIDTH * line)
        else:
            self.setOrientation(Qt.Orientation.Vertical)
            # Two spare lines, for captions that grow.
            whole, taken = self.height(), min(above.height() + 2 * line, self.height() - _LEAST_HEIGHT * line)
        taken = max(taken, round(0.55 * whole))
        self.setSizes([taken, whole - taken])
