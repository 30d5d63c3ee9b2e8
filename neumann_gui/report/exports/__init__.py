"""Results as files and scripts, each with a record of its settings."""

from ._exporter import Exporter, Framing
from ._script import needs_arrays, script_of
from ._study import METRICS, Sample, StudyFigure, samples_of, write_study

__all__ = [
    "METRICS",
    "Exporter",
    "Framing",
    "Sample",
    "StudyFigure",
    "needs_arrays",
    "samples_of",
    "script_of",
    "write_study",
]
