"""The present settings, their history, and what is selected."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from neumann_gui.core.methods.description import OptionValues
from neumann_gui.experiment.settings import MAX_TILES, Change, Settings, Tile, paths, with_fields
from neumann_gui.experiment.tiles import with_options

_UNDO_STEPS = 500


@dataclass
class _Origin:
    """The file of one piece of work, and its settings when last saved. All its steps share this."""

    path: Path | None
    saved: Settings | None


_Step = tuple[Settings, _Origin]


class Document(QObject):
    changed = Signal()
    refused = Signal(str)
    drag_ended = Signal()
    selection_changed = Signal()
    # Other settings have taken the place of these as a whole.
    replaced = Signal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self._origin = _Origin(None, settings)
        self.selected_detector = 0
        self._selected_tile = 0
        self._before_drag: Settings | None = None
        self._past: deque[_Step] = deque(maxlen=_UNDO_STEPS)
        self._future: list[_Step] = []
        self._series = ("", settings)

    def edit(self, *changes: Change, series: str = "") -> bool:
        """Apply the changes as one step, or say why not and keep the last good settings.

        Edits in a row that name one `series` are one step together. A thousand frames would fill the memory.
        """
        try:
            settings = self.settings.changed(*changes)
        except ValueError as error:
            self.refused.emit(str(error))
            self.selection_changed.emit()  # Controls return to the values that hold.
            return False
        self._step_to(settings, series)
        return True

    def replace(self, settings: Settings, path: Path | None = None, *, is_saved: bool) -> None:
        """Other work takes the place of this. Undo leads back to this, and to its file."""
        self.end_drag()
        if settings != self.settings:
            self._remember(self.settings)
        self._selected_tile = 0
        self._go_to((settings, _Origin(path, settings if is_saved else None)))
        self.replaced.emit()

    def _step_to(self, settings: Settings, series: str) -> None:
        if settings == self.settings:
            return
        if not self.is_dragging and not (series and self._series == (series, self.settings)):
            self._remember(self.settings)
        self._series = (series, settings)
        self._set(settings)

    def _remember(self, settings: Settings) -> None:
        self._past.append((settings, self._origin))
        self._future.clear()

    def _set(self, settings: Settings) -> None:
        self.settings = settings
        self.changed.emit()

    def _go_to(self, step: _Step) -> None:
        self._origin = step[1]
        self._set(step[0])

    @property
    def path(self) -> Path | None:
        return self._origin.path

    @property
    def is_dragging(self) -> bool:
        return self._before_drag is not None

    def begin_drag(self) -> None:
        """All edits until `end_drag` are one step."""
        self._before_drag = self._before_drag or self.settings

    def end_drag(self) -> None:
        before, self._before_drag = self._before_drag, None
        if before is not None:
            if before != self.settings:
                self._remember(before)
            self.drag_ended.emit()

    @property
    def can_undo(self) -> bool:
        return bool(self._past) and not self.is_dragging

    @property
    def can_redo(self) -> bool:
        return bool(self._future) and not self.is_dragging

    def undo(self) -> None:
        if self.can_undo:
            self._future.append((self.settings, self._origin))
            self._go_to(self._past.pop())

    def redo(self) -> None:
        if self.can_redo:
            self._past.append((self.settings, self._origin))
            self._go_to(self._future.pop())

    @property
    def is_modified(self) -> bool:
        return self.settings != self._origin.saved

    def mark_saved(self, path: Path) -> None:
        for _, origin in (*self._past, *self._future):
            if origin.path == path:  # The file no longer holds that work.
                origin.path = origin.saved = None
        self._origin.path, self._origin.saved = path, self.settings
        self.changed.emit()

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Whatever happens inside leaves no trace on the work or its history."""
        step, history = (self.settings, self._origin), (self._past.copy(), self._future.copy())
        try:
            yield
        finally:
            self._past, self._future = history
            self._go_to(step)
            self.replaced.emit()

    @property
    def selected_tile(self) -> int:
        return min(self._selected_tile, len(self.settings.tiles) - 1)

    @property
    def tile(self) -> Tile:
        """The selected one."""
        return self.settings.tiles[self.selected_tile]

    def select_tile(self, index: int) -> None:
        self._selected_tile = index
        self.selection_changed.emit()

    def select_detector(self, index: int) -> None:
        self.selected_detector = index
        self.selection_changed.emit()

    def toggle_detector(self, index: int) -> None:
        """Leave a recording's detector out, or put it back."""
        if not (recording := self.settings.setup.recording):
            return
        if index in recording.not_finite:
            self.refused.emit(f"Detector {index + 1} holds NaN or infinity, so it stays left out.")
        else:
            self.edit(paths.LEFT_OUT.to(tuple(sorted(set(recording.left_out) ^ {index}))))

    def replace_tile(self, index: int, tile: Tile) -> None:
        tiles = self.settings.tiles
        self.edit(paths.TILES.to((*tiles[:index], tile, *tiles[index + 1 :])))

    def set_options(self, index: int, changes: OptionValues) -> None:
        self.replace_tile(index, with_options(self.settings.tiles[index], changes))

    def share_options(self, changes: OptionValues) -> None:
        """For all tiles whose methods take them, but the pinned ones."""
        self.edit(paths.TILES.to(tuple(t if t.pinned else with_options(t, changes) for t in self.settings.tiles)))

    def set_formula(self, index: int, name: str) -> None:
        tile = self.settings.tiles[index]
        if name != tile.formula:
            self.replace_tile(index, with_fields(tile, formula=name, file="", image=None))

    def add_tile(self, tile: Tile) -> None:
        tiles = self.settings.tiles
        if len(tiles) >= MAX_TILES:
            self.refused.emit(f"There is room for {MAX_TILES} tiles. Remove one first.")
        elif self.edit(paths.TILES.to((*tiles, tile))) and not tile.pinned:
            self.select_tile(len(tiles))

    def pin_tile(self, index: int) -> None:
        tile = self.settings.tiles[index]
        self.add_tile(with_fields(tile, pinned=tile.pinned or self.settings.setup))

    def remove_tile(self, index: int) -> None:
        tiles, other = self.settings.tiles, self.settings.display.difference
        if len(tiles) == 1:
            self.refused.emit("The last tile cannot be removed. Change its formula, or add another first.")
        elif index < len(tiles):
            difference = None if other is None or other == index else other - (other > index)
            self.edit(paths.TILES.to(tiles[:index] + tiles[index + 1 :]), paths.DIFFERENCE.to(difference))
