"""Sharing the room between the tiles and their profile."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ._tile_grid import TileGrid

# The profile gets at least this many lines of text and this share of the height, and at most the second share.
_LEAST_LINES = 9
_LEAST_SHARE = 0.26
_MOST_SHARE = 0.5


class ProfileSplitter(QSplitter):
    """The profile is a strip under the tiles, and takes what they leave until the user drags the divider."""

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
        grid.enlarged_changed.connect(self.balance)

    def _note_drag(self) -> None:
        self._was_dragged = True

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.balance()

    def balance(self) -> None:
        """Shares out the room again if it or the number of tiles has changed. No other setting moves the divider."""
        if self._was_dragged or self._profile.isHidden() or not self._grid.tiles:
            return
        line = self.fontMetrics().height()
        state = (self.size(), line, self._grid.shape_of_contents)
        if state == self._balanced_for:
            return
        self._balanced_for = state
        whole = self.height() - self.handleWidth()
        least = max(_LEAST_LINES * line, round(_LEAST_SHARE * whole))
        left_over = whole - self._grid.height_needed(QSize(self.width(), whole - least))
        for_profile = min(left_over, round(_MOST_SHARE * whole))
        self.setSizes([whole - for_profile, for_profile])
