"""When a method is exact: the facts that decide it, and the shortcomings of data that many methods share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Boundary, Grid
from neumann_gui.core.signals import Kind, kind_of

from ._options import OptionValues

# Coarser sampling than this, in pixels, shows as streaks or blur.
_WIDEST_SPACING = 3.0
_LONGEST_STEP = 1.5
# How far detectors may lie from their curve, in pixels.
_LARGEST_MISFIT = 0.25
# Detectors count as unevenly spaced if the widest spacing is this many times the median.
_UNEVEN_SPACING = 1.2
# An arc lacks one step of the boundary even if its ends nearly meet.
_WHOLE_BOUNDARY = 0.995


@dataclass(frozen=True, eq=False)
class Case:
    """All that decides whether a method applies and is exact, short of the recorded values themselves."""

    acquisition: Acquisition
    grid: Grid
    # The data are a·u + b·∂u/∂ν.
    a: float
    b: float
    options: OptionValues
    # The shortest and the longest way from a detector to where sources may be.
    distances: tuple[float, float] = (0.0, 0.0)
    # Whether some sources lie outside the boundary, or behind an open array.
    reaches_outside: bool = False
    # The samples before this time are set to zero.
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
        """Whether the recording ends before the farthest sound has arrived."""
        _, farthest = self.distances
        return self.acquisition.reach < farthest * (1 - 1e-9)


@dataclass(frozen=True)
class Verdict:
    """Whether a method is exact in some case, and the words that say so. `exact` is None if it makes no claim."""

    exact: bool | None
    text: str
    # Whether the text refers to the outline of the region that reaches every detector in time.
    shows_reach: bool = False

    @classmethod
    def unless(cls, reasons: Iterable[str], text: str, *, shows_reach: bool = False) -> "Verdict":
        """Exact, in the words of `text`, if all the reasons against it are empty."""
        against = [reason for reason in reasons if reason]
        if not against:
            return cls(True, text)
        return cls(False, "Not exact: " + "; ".join(against), shows_reach)


def enclosure_faults(case: Case) -> Iterator[str]:
    """A phrase for each way in which the detectors fail to surround the sources."""
    detectors = case.acquisition.detectors
    boundary = case.boundary
    if not boundary.is_closed:
        if case.reaches_outside:
            yield "the phantom reaches behind the array"
        if boundary.is_flat:
            yield "a flat array misses the steep edges"
        else:
            yield "the detectors lie on no closed curve"
        return
    if case.reaches_outside:
        yield "the phantom reaches outside the boundary"
    # A detector on a corner stands for the chord across it, which is up to half a step shorter than the way round.
    lost_at_corners = min(boundary.corners, 12) / 2 / len(detectors)
    covered = detectors.weights.sum() / boundary.perimeter
    if covered < _WHOLE_BOUNDARY - lost_at_corners:
        yield f"detectors cover {covered:.0%} of the boundary"
    misfit = detectors.misfit / case.grid.spacing
    if misfit > _LARGEST_MISFIT:
        yield f"detectors stray {misfit:.2g} pixels from the curve"


def sampling_faults(case: Case) -> Iterator[str]:
    """A phrase for each thing that the data lack: their start, detectors, samples or frequencies."""
    acquisition = case.acquisition
    pixel = case.grid.spacing
    nearest, farthest = case.distances

    first_useful_time = max(acquisition.start_time, case.muted_until)
    if first_useful_time * acquisition.sound_speed > nearest + pixel:
        yield "the recording starts after the first sound arrives"

    weights = acquisition.detectors.weights
    spacing = float(weights.max()) / pixel
    # A small object in a wide ring needs fewer detectors.
    relative_size = min(1.0, (farthest - nearest) / case.boundary.diameter)
    if spacing * relative_size > _WIDEST_SPACING:
        if weights.max() > _UNEVEN_SPACING * np.median(weights):
            yield f"detectors are up to {spacing:.3g} pixels apart"
        else:
            yield f"detectors are {spacing:.3g} pixels apart"

    step = acquisition.time_step * acquisition.sound_speed / pixel
    if step > _LONGEST_STEP:
        yield f"samples are {step:.3g} pixels apart"
    if case.is_band_limited:
        yield "the data lack frequencies outside their band"
