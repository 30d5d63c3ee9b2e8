"""The pictures and plots that show results."""

from ._data import DataView
from ._study import StudyView
from ._wave import WaveView

__all__ = ["DataView", "StudyView", "WaveView"]
