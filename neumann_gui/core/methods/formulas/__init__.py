"""The paper's formulas and their relatives, and the operator K by which they miss."""

from ._error_operator import error_operator, solve
from ._formulas import FORMULAS, SCHEMES, blend, data_kind, formula_named, why_inexact

__all__ = ["FORMULAS", "SCHEMES", "blend", "data_kind", "error_operator", "formula_named", "solve", "why_inexact"]
