"""Error against one setting, for each tile's method, over several seeds of the noise."""

from ._comparisons import comparisons_with
from ._study import SWEEPS, Study, study_values

__all__ = ["SWEEPS", "Study", "comparisons_with", "study_values"]
