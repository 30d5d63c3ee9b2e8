"""Results as files and scripts, each with a record of its settings."""

from ._batch import FileOutcome, reconstruct_all
from ._exporter import Exporter
from ._framing import Framing, figure_parts, trace_panel
from ._guard import OutputGuard, make_folder
from ._metric_table import MetricTable, metric_table
from ._metrics import METRICS
from ._script import needs_arrays, script_of
from ._single_run import run_into
from ._study import Sample, StudyFigure, samples_of, write_study
from ._study_script import study_script

__all__ = [
    "METRICS",
    "Exporter",
    "FileOutcome",
    "Framing",
    "MetricTable",
    "OutputGuard",
    "Sample",
    "StudyFigure",
    "figure_parts",
    "make_folder",
    "metric_table",
    "needs_arrays",
    "reconstruct_all",
    "run_into",
    "samples_of",
    "script_of",
    "study_script",
    "trace_panel",
    "write_study",
]
