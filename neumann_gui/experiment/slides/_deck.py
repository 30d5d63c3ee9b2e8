"""The slides of a project, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass

from ._slide import MAX_SLIDES, Slide


@dataclass(frozen=True)
class Deck:
    slides: tuple[Slide, ...] = ()
    # The index of the slide that the present view came from, if it came from one.
    current: int | None = None

    @property
    def current_slide(self) -> Slide | None:
        return None if self.current is None else self.slides[self.current]

    def inserted(self, index: int, slides: Sequence[Slide]) -> "Deck":
        """Return the deck with these slides before the one at `index`. Raises ValueError if they have no room."""
        count = len(self.slides) + len(slides)
        if count > MAX_SLIDES:
            raise ValueError(f"A project has room for {MAX_SLIDES} slides, and this would make {count}.")
        current = self.current
        if current is not None and current >= index:
            current += len(slides)
        return Deck((*self.slides[:index], *slides, *self.slides[index:]), current)

    def removed(self, index: int) -> "Deck":
        current = self.current
        if current == index:
            current = None
        elif current is not None and current > index:
            current -= 1
        return Deck(self.slides[:index] + self.slides[index + 1 :], current)

    def replaced(self, index: int, slide: Slide) -> "Deck":
        return Deck((*self.slides[:index], slide, *self.slides[index + 1 :]), self.current)

    def moved(self, index: int, new_index: int) -> "Deck":
        deck = self.removed(index).inserted(new_index, [self.slides[index]])
        return deck.at(new_index) if self.current == index else deck

    def at(self, index: int | None) -> "Deck":
        """Return the deck with another current slide."""
        return Deck(self.slides, index)

    def nearest_first(self) -> list[Slide]:
        """Return the slides by their distance from the current one. Of two as near, the later comes first."""
        middle = self.current or 0
        order = sorted(range(len(self.slides)), key=lambda index: (abs(index - middle), -index))
        return [self.slides[index] for index in order]
