"""The one description of a method, which menus, captions, studies, scripts and projects all read."""

from ._exactness import Case, Reason, Verdict, enclosure_faults, sampling_faults
from ._method import Estimate, Fit, Method, Request
from ._options import MethodOption, OptionValue, OptionValues

__all__ = [
    "Case",
    "Estimate",
    "Fit",
    "Method",
    "MethodOption",
    "OptionValue",
    "OptionValues",
    "Reason",
    "Request",
    "Verdict",
    "enclosure_faults",
    "sampling_faults",
]
