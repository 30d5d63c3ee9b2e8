"""The present settings, their history, and what is selected."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from neumann_gui._shared.arrays import Point
from neumann_gui.core.methods.description import OptionValues
from neumann_gui.experiment.settings import MAX_TILES, Change, Settings, Tile, paths, with_fields
from neumann_gui.experiment.tiles import with_options

_UNDO_STEPS = 500


@dataclass
class _ProjectFile:
    """The file of one project, and its settings when last saved. All undo steps of that project share this."""

    path: Path | None
    saved: Settings | None


class _Step(NamedTuple):
    """A state that Undo or Redo can lead to."""

    settings: Settings
    file: _ProjectFile


class Document(QObject):
    """The settings that the window shows. Every edit goes through here, so that it can be undone."""

    changed = Signal()
    refused = Signal(str)
    drag_ended = Signal()
    selection_changed = Signal()
    # Other settings have taken the place of these as a whole.
    replaced = Signal()
    # The zoom is another. Zooming alone does not emit `changed`.
    zoomed = Signal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.selected_detector = 0
        self._selected_tile = 0
        self._file = _ProjectFile(path=None, saved=settings)
        self._before_drag: Settings | None = None
        self._past: deque[_Step] = deque(maxlen=_UNDO_STEPS)
        self._future: list[_Step] = []
        self._last_series = ""
        self._after_last_edit = settings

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

    def zoom_to(self, corners: tuple[Point, Point] | None) -> None:
        """Set the zoom. It is saved with the project, but is no step to undo and no unsaved work."""
        with suppress(ValueError):  # Past its limits, the zoom stays as it is.
            self.settings = self.settings.changed(paths.ZOOM.to(corners))
        self.zoomed.emit()

    def _with_present_zoom(self, settings: Settings) -> Settings:
        zoom = self.settings.display.zoom
        if settings.display.zoom == zoom:
            return settings
        return settings.changed(paths.ZOOM.to(zoom))

    def _differs_beyond_zoom(self, settings: Settings) -> bool:
        return self._with_present_zoom(settings) != self.settings

    def replace(self, settings: Settings, path: Path | None = None, *, is_saved: bool) -> None:
        """Put another project in place of the present one. Undo leads back to the present one and its file."""
        self.end_drag()
        if settings != self.settings:
            self._remember(self.settings)
        self._selected_tile = 0
        file = _ProjectFile(path, saved=settings if is_saved else None)
        self._go_to(_Step(settings, file))
        self.replaced.emit()

    def _step_to(self, settings: Settings, series: str) -> None:
        if settings == self.settings:
            return
        continues_series = (
            series != "" and series == self._last_series and not self._differs_beyond_zoom(self._after_last_edit)
        )
        if not self.is_dragging and not continues_series:
            self._remember(self.settings)
        self._last_series = series
        self._after_last_edit = settings
        self._set(settings)

    def _remember(self, settings: Settings) -> None:
        self._past.append(_Step(settings, self._file))
        self._future.clear()

    def _set(self, settings: Settings) -> None:
        has_other_zoom = settings.display.zoom != self.settings.display.zoom
        self.settings = settings
        self.changed.emit()
        if has_other_zoom:
            self.zoomed.emit()

    def _go_to(self, step: _Step) -> None:
        self._file = step.file
        self._set(step.settings)

    def _go_through_history_to(self, step: _Step) -> None:
        """Within one project, Undo and Redo leave the zoom alone."""
        if step.file is self._file:
            step = _Step(self._with_present_zoom(step.settings), step.file)
        self._go_to(step)

    @property
    def _present_step(self) -> _Step:
        return _Step(self.settings, self._file)

    @property
    def path(self) -> Path | None:
        return self._file.path

    @property
    def is_dragging(self) -> bool:
        return self._before_drag is not None

    def begin_drag(self) -> None:
        """All edits until `end_drag` are one step."""
        if self._before_drag is None:
            self._before_drag = self.settings

    def end_drag(self) -> None:
        before = self._before_drag
        if before is None:
            return
        self._before_drag = None
        if self._differs_beyond_zoom(before):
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
            self._future.append(self._present_step)
            self._go_through_history_to(self._past.pop())

    def redo(self) -> None:
        if self.can_redo:
            self._past.append(self._present_step)
            self._go_through_history_to(self._future.pop())

    @property
    def is_modified(self) -> bool:
        return self._file.saved is None or self._differs_beyond_zoom(self._file.saved)

    def mark_saved(self, path: Path) -> None:
        for step in (*self._past, *self._future):
            if step.file.path == path:  # The file no longer holds that project.
                step.file.path = None
                step.file.saved = None
        self._file.path = path
        self._file.saved = self.settings
        self.changed.emit()

    @contextmanager
    def temporary_changes(self) -> Iterator[None]:
        """On leaving this context, the settings and their history are put back as they were."""
        step = self._present_step
        past = self._past.copy()
        future = self._future.copy()
        try:
            yield
        finally:
            self._past = past
            self._future = future
            self._go_to(step)
            self.replaced.emit()

    @property
    def selected_tile(self) -> int:
        return min(self._selected_tile, len(self.settings.tiles) - 1)

    @property
    def tile(self) -> Tile:
        """The selected tile."""
        return self.settings.tiles[self.selected_tile]

    def select_tile(self, index: int) -> None:
        self._selected_tile = index
        self.selection_changed.emit()

    def select_detector(self, index: int) -> None:
        self.selected_detector = index
        self.selection_changed.emit()

    def toggle_detector(self, index: int) -> None:
        """Leave a recording's detector out, or put it back."""
        recording = self.settings.setup.recording
        if recording is None:
            return
        if index in recording.not_finite:
            self.refused.emit(f"Detector {index + 1} holds NaN or infinity, so it stays left out.")
        else:
            left_out = set(recording.left_out).symmetric_difference({index})
            self.edit(paths.LEFT_OUT.to(tuple(sorted(left_out))))

    def replace_tile(self, index: int, tile: Tile) -> None:
        tiles = self.settings.tiles
        self.edit(paths.TILES.to((*tiles[:index], tile, *tiles[index + 1 :])))

    def set_options(self, index: int, changes: OptionValues) -> None:
        self.replace_tile(index, with_options(self.settings.tiles[index], changes))

    def share_options(self, changes: OptionValues) -> None:
        """Set these options in all tiles whose methods take them. Pinned tiles stay as they are."""
        tiles = tuple(tile if tile.pinned else with_options(tile, changes) for tile in self.settings.tiles)
        self.edit(paths.TILES.to(tiles))

    def set_formula(self, index: int, name: str) -> None:
        tile = self.settings.tiles[index]
        if name != tile.formula:
            self.replace_tile(index, with_fields(tile, formula=name, file="", image=None))

    def add_tile(self, tile: Tile) -> None:
        tiles = self.settings.tiles
        if len(tiles) >= MAX_TILES:
            self.refused.emit(f"There is room for {MAX_TILES} tiles. Remove one first.")
            return
        was_added = self.edit(paths.TILES.to((*tiles, tile)))
        if was_added and not tile.pinned:
            self.select_tile(len(tiles))

    def pin_tile(self, index: int) -> None:
        """Add a copy of a tile that keeps its setup while the controls change."""
        tile = self.settings.tiles[index]
        self.add_tile(with_fields(tile, pinned=tile.pinned or self.settings.setup))

    def remove_tile(self, index: int) -> None:
        tiles = self.settings.tiles
        if len(tiles) == 1:
            self.refused.emit("The last tile cannot be removed. Change its formula, or add another first.")
        elif index < len(tiles):
            remaining = tiles[:index] + tiles[index + 1 :]
            subtracted = _index_after_removal(self.settings.display.difference, removed=index)
            self.edit(paths.TILES.to(remaining), paths.DIFFERENCE.to(subtracted))


def _index_after_removal(index: int | None, removed: int) -> int | None:
    """The new index of a tile once one has been removed, or None if it was that tile."""
    if index is None or index == removed:
        return None
    return index - 1 if index > removed else index
