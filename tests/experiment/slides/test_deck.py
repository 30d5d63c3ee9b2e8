"""The current slide is followed through all edits of a deck."""

from itertools import product

import pytest

from neumann_gui.experiment.settings import Settings
from neumann_gui.experiment.slides import MAX_SLIDES, Deck, Slide

SLIDES = tuple(Slide(settings=Settings(title=title)) for title in "ABCD")


def test_the_current_slide_stays_the_same_one():
    for current, old, new in product(range(4), repeat=3):
        deck = Deck(SLIDES, current)
        moved = deck.moved(old, new)
        assert (moved.slides[new], moved.current_slide) == (SLIDES[old], SLIDES[current])
        assert deck.inserted(new, SLIDES[:2]).current_slide is SLIDES[current]
        assert deck.removed(old).current_slide is (None if old == current else SLIDES[current])


def test_the_next_slide_is_made_ready_before_the_previous_one():
    assert "".join(slide.settings.title for slide in Deck(SLIDES, 1).nearest_first()) == "BCAD"


def test_a_full_deck_says_so():
    with pytest.raises(ValueError, match="room for 200 slides"):
        Deck(SLIDES[:1] * MAX_SLIDES).inserted(0, SLIDES[:1])
