"""From a file to a recording.

`open_traces` finds the traces and gathers the file's facts. `describe` turns those, and what the caller overrides,
into a `Description`, which builds the measurement. Scripts, the import dialog and batches all go this way.
"""

from ._describing import describe
from ._description import Description, Provenance
from ._frame import Frame, mean_frame, read_frame
from ._layout import Layout, LayoutKind, ListedPositions, Ring, StoredGeometry
from ._notes import Cautions, Findings, cautions_about, run_text, runs_of
from ._opening import open_traces
from ._positions import read_positions
from ._response import RateNeeded, open_response, read_response
from ._scripting import read_ipasc, read_recording
from ._trace_file import Reading, TraceFile

__all__ = [
    "Cautions",
    "Description",
    "Findings",
    "Frame",
    "Layout",
    "LayoutKind",
    "ListedPositions",
    "Provenance",
    "RateNeeded",
    "Reading",
    "Ring",
    "StoredGeometry",
    "TraceFile",
    "cautions_about",
    "describe",
    "mean_frame",
    "open_response",
    "open_traces",
    "read_frame",
    "read_ipasc",
    "read_positions",
    "read_recording",
    "read_response",
    "run_text",
    "runs_of",
]
