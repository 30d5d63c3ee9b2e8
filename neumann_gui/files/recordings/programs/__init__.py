"""The layouts in which other programs save their recordings."""

from ._ipasc import ipasc_traces, is_ipasc
from ._ipasc_device import natural_order, place_device
from ._ipasc_writing import write_ipasc
from ._recognition import program_traces

__all__ = ["ipasc_traces", "is_ipasc", "natural_order", "place_device", "program_traces", "write_ipasc"]
