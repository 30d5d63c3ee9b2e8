"""The recorded values."""

from dataclasses import dataclass
from typing import Literal

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition

from ._filters import Filter

Kind = Literal["dirichlet", "neumann", "mixed"]
KINDS: tuple[Kind, ...] = ("dirichlet", "neumann", "mixed")
# The names of the kinds, capitalised as they are in the middle of a sentence.
KIND_NAMES: dict[Kind, str] = {"dirichlet": "Dirichlet", "neumann": "Neumann", "mixed": "mixed"}


def kind_of(a: float, b: float) -> Kind:
    """The kind of the data a·u + b·∂νu."""
    if b == 0:
        return "dirichlet"
    if a == 0:
        return "neumann"
    return "mixed"


def check_weights(a: float, b: float) -> None:
    """Refuse weights of a·u + b·∂νu that are not finite, or that are both zero."""
    a = checks.finite("a", a)
    b = checks.finite("b", b)
    if a == 0 and b == 0:
        raise ValueError("a and b are both zero, so the detectors record nothing.")


@dataclass(frozen=True, eq=False)
class Measurement:
    """Recorded `values[detector, sample]` of a·u + b·∂νu. `b / a` is a length.

    `filters` are the bands that `limit_band` and `condition` have applied, for the model-based method to model.
    `offsets_removed` tells that `condition` has shifted each trace by a constant, which no fit is then blamed for.
    """

    values: Array
    acquisition: Acquisition
    a: float = 1.0
    b: float = 0.0
    filters: tuple[Filter, ...] = ()
    offsets_removed: bool = False

    def __post_init__(self) -> None:
        check_weights(self.a, self.b)
        shape = (len(self.acquisition.detectors), self.acquisition.samples)
        object.__setattr__(self, "values", checks.real_array("The traces [detector, sample]", self.values, shape))


@dataclass(frozen=True, eq=False)
class Traces:
    """The pressure u and its outward normal derivative ∂νu, each as `[detector, sample]`."""

    dirichlet: Array
    neumann: Array
    acquisition: Acquisition

    def measure(self, a: float = 1.0, b: float = 0.0) -> Measurement:
        """What detectors that respond to a·u + b·∂νu record."""
        if b == 0:
            return Measurement(float(a) * self.dirichlet, self.acquisition, a, b)
        values = float(b) * self.neumann
        if a != 0:
            values += float(a) * self.dirichlet
        return Measurement(values, self.acquisition, a, b)
