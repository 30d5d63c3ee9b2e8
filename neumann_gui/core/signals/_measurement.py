"""The recorded values."""

from dataclasses import dataclass
from typing import Literal

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Acquisition

from ._responses import BandPass, DetectorBand

Kind = Literal["dirichlet", "neumann", "mixed"]
KINDS: tuple[Kind, ...] = ("dirichlet", "neumann", "mixed")
# As they stand within a sentence.
KIND_NAMES: dict[Kind, str] = {"dirichlet": "Dirichlet", "neumann": "Neumann", "mixed": "mixed"}


def kind_of(a: float, b: float) -> Kind:
    return "dirichlet" if b == 0 else "neumann" if a == 0 else "mixed"


@dataclass(frozen=True, eq=False)
class Measurement:
    """Recorded `values[detector, sample]` of a·u + b·∂νu. `b / a` is a length.

    `filters` are the bands that `limit_band` and `condition` have applied, for the model-based method to model.
    """

    values: Array
    acquisition: Acquisition
    a: float = 1.0
    b: float = 0.0
    filters: tuple[DetectorBand | BandPass, ...] = ()

    def __post_init__(self) -> None:
        if checks.finite("a", self.a) == checks.finite("b", self.b) == 0:
            raise ValueError("a and b are both zero, so the detectors record nothing.")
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
        values = float(b) * self.neumann if b else float(a) * self.dirichlet
        if a and b:
            values += float(a) * self.dirichlet
        return Measurement(values, self.acquisition, a, b)
