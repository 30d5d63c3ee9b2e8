"""When a method is exact: the facts that decide it, and the shortcomings of data that many methods share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from neumann_gui.core.geometry import Acquisition, Boundary, Grid
from neumann_gui.core.signals import Kind, kind_of

from ._options import OptionValues

# Coarser sampling than this, in pixels, shows as streaks or blur.
_WIDEST_SPACING = 3.0
_LONGEST_STEP = 1.5
_LARGEST_MISFIT = 0.25
# An arc lacks one step of the boundary even if its ends nearly meet.
_WHOLE_BOUNDARY = 0.995


@dataclass(frozen=True, eq=False)
class Case:
    """All that decides whether a method applies and is exact, short of the recorded values themselves."""

    acquisition: Acquisition
    grid: Grid
    a: float
    b: float
    options: OptionValues
    # The shortest and the longest way from a detector to where sources may be.
    distances: tuple[float, float] = (0.0, 0.0)
    reaches_outside: bool = False
    muted_until: float = 0.0
    is_band_limited: bool = False
    has_central_differences: bool = False

    @property
    def boundary(self) -> Boundary:
        return self.acquisition.detectors.boundary

    @property
    def kind(self) -> Kind:
        return kind_of(self.a, self.b)

    @property
    def is_cut_short(self) -> bool:
        return self.acquisition.reach < self.distances[1] * (1 - 1e-9)


@dataclass(frozen=True)
class Verdict:
    """`exact` is None for a method that makes no claim either way."""

    exact: bool | None
    text: str
    # Whether the text refers to the outline of the region that reaches every detector in time.
    shows_reach: bool = False

    @classmethod
    def unless(cls, reasons: Iterable[str], text: str, *, shows_reach: bool = False) -> "Verdict":
        """Exact, in the words of `text`, if all the reasons against it are empty."""
        against = "; ".join(filter(None, reasons))
        return cls(False, f"Not exact: {against}", shows_reach) if against else cls(True, text)


def enclosure_faults(case: Case) -> Iterator[str]:
    """How the detectors fail to surround the sources."""
    detectors, boundary = case.acquisition.detectors, case.boundary
    if case.reaches_outside:
        yield (
            "the phantom reaches outside the boundary" if boundary.is_closed else "the phantom reaches behind the array"
        )
    if not boundary.is_closed:
        yield "a flat array misses the steep edges" if boundary.is_flat else "the detectors lie on no closed curve"
        return
    # A detector on a corner stands for the chord across it, which is shorter than the way round.
    whole = _WHOLE_BOUNDARY - min(boundary.corners, 12) / 2 / len(detectors)
    if (share := detectors.weights.sum() / boundary.perimeter) < whole:
        yield f"detectors cover {share:.0%} of the boundary"
    if (misfit := detectors.misfit / case.grid.spacing) > _LARGEST_MISFIT:
        yield f"detectors stray {misfit:.2g} pixels from the curve"


def sampling_faults(case: Case) -> Iterator[str]:
    """What the data lack at their start, between detectors, between samples and in frequency."""
    acquisition, pixel, (nearest, farthest) = case.acquisition, case.grid.spacing, case.distances
    if max(acquisition.start_time, case.muted_until) * acquisition.sound_speed > nearest + pixel:
        yield "the recording starts after the first sound arrives"
    # A small object in a wide ring needs fewer detectors.
    filled = min(1.0, (farthest - nearest) / case.boundary.diameter)
    weights = acquisition.detectors.weights
    if (spacing := float(weights.max()) / pixel) * filled > _WIDEST_SPACING:
        yield f"detectors are {'up to ' * bool(weights.max() > 1.2 * np.median(weights))}{spacing:.3g} pixels apart"
    if (step := acquisition.time_step * acquisition.sound_speed / pixel) > _LONGEST_STEP:
        yield f"samples are {step:.3g} pixels apart"
    if case.is_band_limited:
        yield "the data lack frequencies outside their band"
