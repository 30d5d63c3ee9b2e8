"""The base of all methods."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.signals import Kind, Measurement

from ._exactness import Case, Verdict
from ._options import MethodOption, OptionValue, OptionValues

# Pixels and a limited number of steps leave up to this residual even with no noise.
_RESIDUAL_OF_A_RIGHT_MODEL = 0.05


@dataclass(frozen=True, eq=False)
class Request:
    """What a run works on: one set of data, or those that the method `needs`, and a value for each option."""

    data: tuple[Measurement, ...]
    grid: Grid
    options: OptionValues
    # Whether a loss or a response has been undone in the data, whose acquisition then no longer states it.
    is_undone: bool = False


@dataclass(frozen=True)
class Fit:
    """How well an image's traces match the data. Both residuals are relative to the data, in the same weighting."""

    residual: float
    # What a right model would leave of the noise in these data, and how much more it might leave by chance.
    noise_residual: float
    noise_margin: float
    # Shorter waves than this length are beyond the pixels that were fitted, and count in neither residual.
    shortest_wavelength: float
    # What those shorter waves may add to the residual all the same, by pulling at the fit.
    pixel_residual: float = 0.0

    @property
    def exceeds_noise(self) -> bool:
        """Whether the residual is clearly more than the noise explains."""
        without_noise = max(_RESIDUAL_OF_A_RIGHT_MODEL, self.pixel_residual)
        return self.residual > math.hypot(self.noise_residual + self.noise_margin, without_noise)


@dataclass(frozen=True, eq=False)
class Estimate:
    """An image on the way, or the last one. `status` says how far the run is, such as its step and residual."""

    image: Array
    status: str = ""
    # A method that fits the data gives this with its last image.
    fit: Fit | None = None


class Method(ABC):
    """A way from data to an image. A subclass needs `name`, `title`, `summary`, `verdict` and `run`."""

    # Its name in `reconstruct` and in projects.
    name: str
    title: str
    # A sentence or two on what it does, and when it is exact.
    summary: str
    # Its formula, in TeX.
    equation = ""
    options: tuple[MethodOption, ...] = ()
    # The kinds of data that it takes together, or None if it takes one set of any kind.
    needs: tuple[Kind, ...] | None = None
    # The kind of data to offer first.
    made_for: Kind = "mixed"
    # Quick methods are waited for. The others run beside them, and their tiles show each estimate.
    is_quick = True
    # Whether the image is a sum of one part for each detector, and so can be shown building up.
    sums_detectors = False
    # Its result is (I + sign·K) f on convex boundaries, or 0 if K has nothing to do with it.
    error_sign = 0
    # Whether the image is in the unit of f. If not, it has a colour scale of its own, and no error is measured.
    has_scale = True
    # Whether it sends waves through a map of speeds. Other built-in methods follow straight rays.
    solves_waves = False
    # Whether it gets the data as recorded, and sees to the attenuation and the detectors' response itself.
    # All other methods get data in which both are undone.
    models_distortion = False

    @abstractmethod
    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        """Yields at least one image, and the result last. `sums` holds the back-projections of its `terms`."""

    @abstractmethod
    def verdict(self, case: Case) -> Verdict:
        """Whether it is exact in this case, and if not, why."""

    def refusal(self, case: Case) -> str:
        """A sentence on why it cannot run at all in this case, or "" if it can."""
        return ""

    def terms(self, request: Request) -> Sequence[Term]:
        """The back-projections that `run` reads. Those of all methods are made together."""
        return ()

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        """How many of the first samples it reads. Later ones do not change the result, so they need no noise."""
        return acquisition.samples

    def cost(self, case: Case) -> float:
        """Its time in back-projections, which decides whether a drag shows previews."""
        return 1

    def gives_length(self, case: Case) -> bool:
        """Whether the image has the unit of f times a length."""
        return False

    def heading(self, options: OptionValues) -> str:
        """Its title with these options."""
        return self.title

    def takes(self, option: str) -> bool:
        """Whether it has an option of this name."""
        return option in [offered.name for offered in self.options]

    def settled(self, given: Mapping[str, Any]) -> dict[str, OptionValue]:
        """A checked value for each of its options. Other names in `given` are passed over."""
        return {option.name: option.checked(given.get(option.name, option.default)) for option in self.options}
