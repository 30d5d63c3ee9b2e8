"""The layouts in which other programs save their recordings."""

from ._ipasc import describe_ipasc, is_ipasc, natural_order, place_device
from ._ipasc_writing import write_ipasc
from ._recognition import describe_program

__all__ = ["describe_ipasc", "describe_program", "is_ipasc", "natural_order", "place_device", "write_ipasc"]
