"""The slides of a talk: each is settings, with what the window has in sight of them."""

from ._deck import Deck
from ._slide import MAX_SLIDERS, MAX_SLIDES, Slide, StudyPlan, Viewpoint, Wipe, settings_with_sliders

__all__ = ["MAX_SLIDERS", "MAX_SLIDES", "Deck", "Slide", "StudyPlan", "Viewpoint", "Wipe", "settings_with_sliders"]
