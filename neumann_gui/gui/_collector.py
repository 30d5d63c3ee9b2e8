"""Garbage collection in the GUI thread, in pauses too short to notice."""

import gc

from pyqtgraph.util.garbage_collector import GarbageCollector
from PySide6.QtCore import QObject

from ._engine import Engine


class Collector(QObject):
    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)
        self._timer = GarbageCollector(interval=1.0)
        self._timer.timer.stop()
        engine.shown.connect(self._begin)
        engine.failed.connect(self._begin)

    def _begin(self) -> None:
        """By now the libraries are loaded. Their objects live for ever, and are nearly all there are."""
        if not self._timer.timer.isActive():
            gc.freeze()
            self._timer.timer.start()
