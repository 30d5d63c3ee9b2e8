"""From arrays to a recording: its axes, units and geometry."""

from ._ipasc import is_ipasc, read_ipasc, write_ipasc
from ._positions import Positions, read_positions
from ._trace_file import TraceFile, open_traces

__all__ = ["Positions", "TraceFile", "is_ipasc", "open_traces", "read_ipasc", "read_positions", "write_ipasc"]
