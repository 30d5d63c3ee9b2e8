"""Garbage collection in the GUI thread, in pauses too short to notice."""

import gc
import sys

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QObject


class Collector(GarbageCollector):  # type: ignore[misc]
    def __init__(self, parent: QObject) -> None:
        super().__init__(interval=1.0)
        self._modules = 0
        self.timer.setParent(parent)
        parent.setProperty("collector", self)

    def check(self) -> None:
        """Libraries hold nearly all objects, and hold them for ever, so those are not searched again."""
        if len(sys.modules) != self._modules:
            self._modules = len(sys.modules)
            gc.freeze()
        super().check()
