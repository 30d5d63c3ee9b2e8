"""From arrays to a recording: its axes, units and geometry."""

from ._measurement import read_ipasc, read_recording
from ._positions import read_positions
from ._trace_file import Reading, TraceFile, open_traces

__all__ = ["Reading", "TraceFile", "open_traces", "read_ipasc", "read_positions", "read_recording"]
