"""Results as files and scripts, each with a record of its settings."""

from ._exporter import Exporter, Framing
from ._script import needs_arrays, script_of
from ._study import METRICS, PARAMETERS, Sample, Study, StudyFigure, study_values, write_study

__all__ = [
    "METRICS",
    "PARAMETERS",
    "Exporter",
    "Framing",
    "Sample",
    "Study",
    "StudyFigure",
    "needs_arrays",
    "script_of",
    "study_values",
    "write_study",
]
