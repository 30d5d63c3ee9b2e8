"""Handing freed memory back to the system."""

import ctypes
import sys

from PySide6.QtCore import QObject

from neumann_gui.gui.state import LiveResults


class HeapTrimmer(QObject):
    """Each drag leaves holes between the cached arrays, which glibc keeps unless it is asked: 100 MB within minutes."""

    def __init__(self, live: LiveResults) -> None:
        super().__init__(live)
        self._live = live
        self._has_dragged = False
        self._trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
        live.document.drag_ended.connect(self._note_drag)
        live.busy_changed.connect(self._trim_if_idle)

    def _note_drag(self) -> None:
        self._has_dragged = True
        self._trim_if_idle()

    def _trim_if_idle(self) -> None:
        if self._trim and self._has_dragged and not self._live.is_busy and not self._live.document.is_dragging:
            self._has_dragged = False
            self._trim(ctypes.c_size_t(0))
