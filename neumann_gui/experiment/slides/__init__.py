"""The slides of a talk: each is settings, with what the window has in sight of them."""

from ._slide import MAX_SLIDERS, MAX_SLIDES, Slide, StudyPlan, Viewpoint, Wipe

__all__ = ["MAX_SLIDERS", "MAX_SLIDES", "Slide", "StudyPlan", "Viewpoint", "Wipe"]
