"""Slides in the window: their strip, their edits, and their results, which are made ahead."""

from ._editor import SlideEditor
from ._preparer import Preparer
from ._slide_bar import SlideBar
from ._sliders import SliderChooser
from ._strip import SlideStrip

__all__ = ["Preparer", "SlideBar", "SlideEditor", "SlideStrip", "SliderChooser"]
