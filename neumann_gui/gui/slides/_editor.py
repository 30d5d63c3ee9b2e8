"""The edits of a project's slides. Each is one step to undo."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal

from neumann_gui.experiment.projects import outdated_words
from neumann_gui.experiment.settings import Change, Setting, Settings, paths, with_fields
from neumann_gui.experiment.slides import MAX_SLIDERS, Deck, Slide
from neumann_gui.gui.state import Document


def _without_words(settings: Settings) -> Settings:
    return settings.changed(paths.TITLE.to(""), paths.NOTE.to(""), paths.HINT.to(""))


class SlideEditor(QObject):
    added = Signal()
    # With the settings from before a preset's outdated words were left out of a slide.
    words_dropped = Signal(Settings)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document

    @property
    def deck(self) -> Deck:
        return self.document.deck

    @property
    def view_differs(self) -> bool:
        """Whether the present view is no longer the slide that it came from."""
        slide = self.deck.current_slide
        if slide is None:
            return False
        return slide.settings != self.document.settings or not slide.view.looks_like(self.document.viewpoint())

    @property
    def slide_in_sight(self) -> int | None:
        """The index of the current slide, if the present view is still that slide's apart from its words."""
        slide = self.deck.current_slide
        if slide is None or not slide.view.looks_like(self.document.viewpoint()):
            return None
        if _without_words(slide.settings) != _without_words(self.document.settings):
            return None
        return self.deck.current

    def edit_words(self, *changes: Change, series: str = "") -> None:
        """Change the title or the note of the present view, and in the same step those of the slide in sight."""
        index = self.slide_in_sight
        before = self.document.settings
        self.document.edit(*changes, series=series)
        if index is None or self.document.settings == before:
            return
        slide = with_fields(self.deck.slides[index], settings=self.document.settings)
        self.document.amend_slides(self.deck.replaced(index, slide))

    def take_words_of(self, settings: Settings) -> None:
        self.edit_words(paths.TITLE.to(settings.title), paths.NOTE.to(settings.note))

    def _present_view(self, removals: Sequence[Change], sliders: tuple[str, ...] = ()) -> Slide:
        settings = self.document.settings.changed(*removals)
        return Slide(settings=settings, view=self.document.viewpoint().in_sight(), sliders=sliders)

    def _words_to_drop(self) -> list[Change]:
        """An audience would take a preset's outdated words for true. Those that a slide has were kept on purpose."""
        settings = self.document.settings
        for slide in self.deck.slides:
            if slide.settings.note == settings.note and outdated_words(slide.settings):
                return []
        return outdated_words(settings)

    def _take(self, deck: Deck, removals: Sequence[Change]) -> None:
        before = self.document.settings
        self.document.edit_slides(deck, *removals)
        if removals:
            self.words_dropped.emit(before)

    def add(self) -> None:
        """Add the present view after the slide that it came from, or else at the end."""
        index = len(self.deck.slides) if self.deck.current is None else self.deck.current + 1
        removals = self._words_to_drop()
        if deck := self._with_inserted(index, [self._present_view(removals)]):
            self._take(deck.at(index), removals)
            self.added.emit()

    def append(self, slides: Sequence[Slide]) -> bool:
        """Returns whether there was room."""
        deck = self._with_inserted(len(self.deck.slides), slides)
        if deck:
            self.document.edit_slides(deck)
        return deck is not None

    def duplicate(self, index: int) -> None:
        if deck := self._with_inserted(index + 1, [self.deck.slides[index]]):
            is_current = index == deck.current
            self.document.edit_slides(deck.at(index + 1) if is_current else deck)

    def _with_inserted(self, index: int, slides: Sequence[Slide]) -> Deck | None:
        try:
            return self.deck.inserted(index, slides)
        except ValueError as error:
            self.document.refused.emit(str(error))
            return None

    def update(self, index: int) -> None:
        """Put the present view in place of a slide, which keeps its sliders."""
        removals = self._words_to_drop()
        slide = self._present_view(removals, self.deck.slides[index].sliders)
        self._take(self.deck.replaced(index, slide).at(index), removals)

    def update_current(self) -> None:
        if self.deck.current is not None:
            self.update(self.deck.current)

    def rename(self, index: int, title: str) -> None:
        slide = self.deck.slides[index]
        new_title = paths.TITLE.to(title)
        deck = self.deck.replaced(index, with_fields(slide, settings=slide.settings.changed(new_title)))
        if index == deck.current:
            self.document.edit_slides(deck, new_title)
        else:
            self.document.edit_slides(deck)

    def delete(self, index: int) -> None:
        self.document.edit_slides(self.deck.removed(index))

    def move(self, index: int, new_index: int) -> None:
        if 0 <= new_index < len(self.deck.slides):
            self.document.edit_slides(self.deck.moved(index, new_index))

    def step(self, step: int) -> None:
        """Show the next (1) or the previous (-1) slide. A view that came from none is followed by the first."""
        index = 0 if self.deck.current is None else self.deck.current + step
        if 0 <= index < len(self.deck.slides):
            self.document.show_slide(index)

    def toggle_slider(self, index: int, setting: Setting[Any]) -> None:
        slide = self.deck.slides[index]
        if setting.path in slide.sliders:
            sliders = tuple(path for path in slide.sliders if path != setting.path)
        elif len(slide.sliders) < MAX_SLIDERS:
            sliders = (*slide.sliders, setting.path)
        else:
            labels = " and ".join(f"“{kept.quantity.label}”" for kept in slide.slider_settings)
            self.document.refused.emit(f"A slide has room for {MAX_SLIDERS} sliders, and this one has {labels}.")
            return
        self.document.edit_slides(self.deck.replaced(index, with_fields(slide, sliders=sliders)))
