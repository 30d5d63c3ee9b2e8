"""The present settings, the slides, their history, and what is selected."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from neumann_gui._shared.arrays import Point
from neumann_gui.core.methods.description import OptionValues
from neumann_gui.experiment.settings import MAX_TILES, Change, Settings, Tile, paths, with_fields
from neumann_gui.experiment.slides import Deck, Slide, Viewpoint
from neumann_gui.experiment.tiles import with_options

_UNDO_STEPS = 500


@dataclass
class _ProjectFile:
    """The file of one project, and what it held when last saved. All undo steps of that project share this."""

    path: Path | None
    saved: Settings | None
    saved_slides: tuple[Slide, ...] = ()


class _Step(NamedTuple):
    """A state that Undo or Redo can lead to."""

    settings: Settings
    file: _ProjectFile
    deck: Deck
    # The settings of a slide that was shown while there was no unsaved work. Looking through slides makes none.
    browsed: Settings | None = None
    # What was in sight, if this step was left for another view as a whole.
    view: Viewpoint | None = None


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
    # A jump leads to a slide, or back from one. It emits `changed`, `replaced` and then these two.
    viewpoint_changed = Signal(Viewpoint)
    jumped = Signal()
    # A jump has left settings behind that are neither saved nor in a slide.
    work_left = Signal()

    def __init__(self, settings: Settings, parent: QObject) -> None:
        super().__init__(parent)
        self.settings = settings
        self.deck = Deck()
        # Returns what is in sight. The window puts its own function here.
        self.viewpoint: Callable[[], Viewpoint] = Viewpoint
        self.is_jumping = False
        # Whether all changes are temporary, as in a presentation.
        self.is_set_aside = False
        self._browsed: Settings | None = None
        self.selected_detector = 0
        self._selected_tile = 0
        self._file = _ProjectFile(path=None, saved=settings)
        self._before_drag: Settings | None = None
        self._past: deque[_Step] = deque(maxlen=_UNDO_STEPS)
        self._future: deque[_Step] = deque()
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

    def replace(
        self, settings: Settings, path: Path | None = None, *, is_saved: bool, slides: tuple[Slide, ...] = ()
    ) -> None:
        """Put another project in place of the present one. Undo leads back to the present one and its file."""
        self.end_drag()
        if settings != self.settings or slides != self.deck.slides:
            self._remember(self.settings)
        self._selected_tile = 0
        file = _ProjectFile(path, settings if is_saved else None, slides)
        shown = [index for index, slide in enumerate(slides) if slide.settings == settings]
        step = _Step(settings, file, Deck(slides))
        if shown:  # It was saved while it showed this slide.
            self._jump_to(step._replace(deck=Deck(slides, shown[0]), view=slides[shown[0]].view))
        else:
            self._go_to(step)
            self.replaced.emit()

    def start_from(self, settings: Settings, *, is_saved: bool) -> None:
        """Show a preset or new data. They begin another project, unless this one has slides, which they then join."""
        if not self.deck.slides:
            self.replace(settings, is_saved=is_saved)
            return
        view = Viewpoint(tab=settings.display.figure)
        self._leave_for(_Step(settings, self._file, self.deck.at(None), view=view))

    def show_slide(self, index: int) -> None:
        slide = self.deck.slides[index]
        browsed = None if self._has_unsaved_settings else slide.settings
        self._leave_for(_Step(slide.settings, self._file, self.deck.at(index), browsed, slide.view))

    def _leave_for(self, step: _Step) -> None:
        self.end_drag()
        present = self._present_step._replace(view=self.viewpoint())
        assert present.view is not None
        assert step.view is not None
        is_there = (step.settings, step.deck) == (present.settings, present.deck) and step.view.looks_like(present.view)
        if is_there and not self.is_set_aside:  # A presentation begins with a jump, even to the slide in sight.
            return
        is_in_a_slide = any(not self._differs_beyond_zoom(slide.settings) for slide in self.deck.slides)
        leaves_work = self._has_unsaved_settings and not is_in_a_slide
        self._past.append(present)
        self._future.clear()
        self._jump_to(step)
        if leaves_work and not self.is_set_aside:
            self.work_left.emit()

    def _jump_to(self, step: _Step) -> None:
        self.is_jumping = True
        try:
            self._go_to(step)
            self.replaced.emit()
            self.viewpoint_changed.emit(step.view)
        finally:
            self.is_jumping = False
        self.jumped.emit()

    def edit_slides(self, deck: Deck, *changes: Change) -> None:
        """Take these slides, and the changes to the present settings that go with them, as one step."""
        self.end_drag()
        settings = self.settings.changed(*changes) if changes else self.settings
        if deck != self.deck or settings != self.settings:
            self._remember(self.settings)
            self._go_to(_Step(settings, self._file, deck, self._browsed))

    def amend_slides(self, deck: Deck) -> None:
        """Take these slides as a part of the step that was just made."""
        self.deck = deck
        self.changed.emit()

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
        self._past.append(self._present_step._replace(settings=settings))
        self._future.clear()

    def _set(self, settings: Settings) -> None:
        has_other_zoom = settings.display.zoom != self.settings.display.zoom
        self.settings = settings
        self.changed.emit()
        if has_other_zoom:
            self.zoomed.emit()

    def _go_to(self, step: _Step) -> None:
        self._file = step.file
        self.deck = step.deck
        self._browsed = step.browsed
        self._last_series = ""
        self._set(step.settings)

    def _go_through_history(self, source: deque[_Step], opposite: deque[_Step]) -> None:
        """Within one project, Undo and Redo leave the zoom and the view alone, unless they lead across a jump."""
        step = source.pop()
        if step.view is not None:
            opposite.append(self._present_step._replace(view=self.viewpoint()))
            self._jump_to(step)
            return
        opposite.append(self._present_step)
        if step.file is self._file:
            step = step._replace(settings=self._with_present_zoom(step.settings))
        self._go_to(step)

    @property
    def _present_step(self) -> _Step:
        return _Step(self.settings, self._file, self.deck, self._browsed)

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
            self._go_through_history(self._past, self._future)

    def redo(self) -> None:
        if self.can_redo:
            self._go_through_history(self._future, self._past)

    def forget_history(self) -> None:
        self._past.clear()
        self._future.clear()

    @property
    def is_modified(self) -> bool:
        return self._has_unsaved_settings or self.deck.slides != self._file.saved_slides

    @property
    def _has_unsaved_settings(self) -> bool:
        if self._file.saved is None:
            return True
        if self._browsed is not None and not self._differs_beyond_zoom(self._browsed):
            return False
        return self._differs_beyond_zoom(self._file.saved)

    def mark_saved(self, path: Path) -> None:
        for step in (*self._past, *self._future):
            if step.file.path == path:  # The file no longer holds that project.
                step.file.path = None
                step.file.saved = None
        self._file.path = path
        self._file.saved = self.settings
        self._file.saved_slides = self.deck.slides
        self.changed.emit()

    @contextmanager
    def temporary_changes(self) -> Iterator[None]:
        """On leaving this context, the settings, the slides, the view and the history are put back as they were."""
        self.end_drag()
        step = self._present_step._replace(view=self.viewpoint())
        past = self._past.copy()
        future = self._future.copy()
        self.is_set_aside = True
        try:
            yield
        finally:
            self.end_drag()
            self.is_set_aside = False
            self._past = past
            self._future = future
            self._jump_to(step)

    @property
    def selected_tile(self) -> int:
        return min(self._selected_tile, len(self.settings.tiles) - 1)

    @property
    def tile(self) -> Tile:
        """The selected tile."""
        return self.settings.tiles[self.selected_tile]

    def select(self, tile: int, detector: int) -> None:
        """Select both at once. Panels are spared a refresh if neither changes."""
        is_new = (tile, detector) != (self.selected_tile, self.selected_detector)
        self._selected_tile = tile
        self.selected_detector = detector
        if is_new:
            self.selection_changed.emit()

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
