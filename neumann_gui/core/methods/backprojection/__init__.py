"""The tuned sums over detectors that direct formulas are made of."""

from ._filters import forget_filters
from ._samples import samples_needed, useful_samples
from ._summation import Term, backproject

__all__ = ["Term", "backproject", "forget_filters", "samples_needed", "useful_samples"]
