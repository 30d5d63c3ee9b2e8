"""The layouts in which other programs save their recordings."""

from ._ipasc import ipasc_traces, is_ipasc
from ._ipasc_device import natural_order, place_device
from ._ipasc_writing import write_ipasc
from ._kwave import as_kwave_image
from ._kwave_medium import read_kwave_medium
from ._kwave_order import python_order
from ._recognition import program_traces
from ._responses import ithera_response

__all__ = [
    "as_kwave_image",
    "ipasc_traces",
    "is_ipasc",
    "ithera_response",
    "natural_order",
    "place_device",
    "program_traces",
    "python_order",
    "read_kwave_medium",
    "write_ipasc",
]
