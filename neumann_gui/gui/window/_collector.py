"""Garbage collection in the GUI thread, in pauses too short to notice."""

import gc
import sys

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QObject


class Collector(GarbageCollector):  # type: ignore[misc]
    """Collects once a second, and lives as long as its parent."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(interval=1.0)
        self._module_count = 0
        self.timer.setParent(parent)
        parent.setProperty("collector", self)  # This is no QObject, so the parent must hold a reference.

    def check(self) -> None:
        """Libraries hold nearly all objects, and hold them for ever, so those are not searched again."""
        if len(sys.modules) != self._module_count:
            self._module_count = len(sys.modules)
            gc.freeze()
        super().check()
