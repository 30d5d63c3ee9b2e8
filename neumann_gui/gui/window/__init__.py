"""The main window, which puts panels, views and menus together."""

from ._application import Application
from ._collector import Collector
from ._heap import HeapTrimmer
from ._window import MainWindow

__all__ = ["Application", "Collector", "HeapTrimmer", "MainWindow"]
