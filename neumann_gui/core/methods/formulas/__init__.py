"""The paper's formulas and their relatives, and the operator K by which they miss."""

from ._combined import CombinedFormula
from ._direct import SCHEME
from ._error_operator import NO_K, error_operator, solve
from ._formulas import CORRECT, MeanFormula, MixedFormula, NeumannFormula, UniversalBackProjection

__all__ = [
    "CORRECT",
    "NO_K",
    "SCHEME",
    "CombinedFormula",
    "MeanFormula",
    "MixedFormula",
    "NeumannFormula",
    "UniversalBackProjection",
    "error_operator",
    "solve",
]
