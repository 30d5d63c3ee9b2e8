"""When a method is exact: the facts that decide it, and the shortcomings of data that many methods share."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Boundary, Grid
from neumann_gui.core.signals import Kind, kind_of

from ._options import OptionValues

# Coarser sampling than this, in pixels, shows as streaks or blur.
_WIDEST_SPACING = 3.0
_LONGEST_STEP = 1.5
# Elements up to this many pixels wide count as points. Wider ones smear detail by about this share of their width.
_WIDEST_POINT = 1.2
_SMEAR_PER_WIDTH = 0.1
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
    # The share of the sources' mass that lies outside the boundary or behind an open array, or 0 if it is too small.
    outside: float = 0.0
    # The samples before this time are set to zero.
    muted_until: float = 0.0
    is_band_limited: bool = False
    has_central_differences: bool = False

    @property
    def boundary(self) -> Boundary:
        return self.acquisition.detectors.boundary

    @property
    def reaches_outside(self) -> bool:
        return self.outside > 0

    @property
    def kind(self) -> Kind:
        return kind_of(self.a, self.b)

    @property
    def is_cut_short(self) -> bool:
        """Whether the recording ends before the farthest sound has arrived."""
        _, farthest = self.distances
        return self.acquisition.reach < farthest * (1 - 1e-9)


def _everything(wavenumbers: Array) -> float:
    return 1.0


@dataclass(frozen=True)
class Reason:
    """One thing that keeps a method from being exact."""

    text: str
    # For each wavenumber, about the share of such a wave in the image that it spoils. It decides whether it is named.
    loss: Callable[[Array], Array | float] = _everything
    # Whether the method is not made for these data at all, however good they are.
    is_mismatch: bool = False

    @classmethod
    def beyond(cls, wavenumber: float, text: str) -> "Reason":
        """A reason that spoils all detail that is finer than this."""
        return cls(text, lambda wavenumbers: wavenumbers > wavenumber)

    @classmethod
    def of_size(cls, share: float, text: str) -> "Reason":
        """A reason that spoils this share of all detail."""
        return cls(text, lambda _: share)

    @classmethod
    def shifting(cls, distance: float, text: str) -> "Reason":
        """A reason that moves or smears detail by this distance."""
        return cls(text, lambda wavenumbers: np.minimum(wavenumbers * distance, 1))


@dataclass(frozen=True)
class Verdict:
    """Whether a method is exact in some case, and the words that say so. `exact` is None if it makes no claim."""

    exact: bool | None
    text: str
    # Whether the text refers to the outline of the region that reaches every detector in time.
    shows_reach: bool = False
    # What the text lists against a formula. A caption may leave out those that do not matter to its error.
    reasons: tuple[Reason, ...] = ()

    @classmethod
    def unless(cls, reasons: Iterable[Reason | str], text: str, *, shows_reach: bool = False) -> "Verdict":
        """Exact, in the words of `text`, if there is no reason against it. Empty texts are no reasons."""
        against = [Reason(reason) if isinstance(reason, str) else reason for reason in reasons if reason]
        if not against:
            return cls(True, text)
        listed = "; ".join(reason.text for reason in against)
        return cls(False, f"Not exact: {listed}", shows_reach, tuple(against))

    @property
    def headline(self) -> str:
        """The first clause of the text."""
        return re.split("[:;,]", self.text)[0]


def enclosure_faults(case: Case) -> Iterator[Reason]:
    """Each way in which the detectors fail to surround the sources."""
    detectors = case.acquisition.detectors
    boundary = case.boundary
    if not boundary.is_closed:
        if case.reaches_outside:
            yield Reason.of_size(math.sqrt(case.outside), "the phantom reaches behind the array")
        if boundary.is_flat:
            yield Reason("a flat array misses the steep edges")
        else:
            yield Reason("the detectors lie on no closed curve")
        return
    if case.reaches_outside:
        yield Reason.of_size(math.sqrt(case.outside), "the phantom reaches outside the boundary")
    # A detector on a corner stands for the chord across it, which is up to half a step shorter than the way round.
    lost_at_corners = min(boundary.corners, 12) / 2 / len(detectors)
    covered = detectors.weights.sum() / boundary.perimeter
    if covered < _WHOLE_BOUNDARY - lost_at_corners:
        yield Reason.of_size(math.sqrt(1 - covered), f"detectors cover {covered:.0%} of the boundary")
    misfit = detectors.misfit / case.grid.spacing
    if misfit > _LARGEST_MISFIT:
        yield Reason.shifting(detectors.misfit, f"detectors stray {misfit:.2g} pixels from the curve")


def sampling_faults(case: Case) -> Iterator[Reason]:
    """Each thing that the data lack: their start, detectors, samples or frequencies, or point detectors."""
    acquisition = case.acquisition
    pixel = case.grid.spacing
    nearest, farthest = case.distances

    first_useful_time = max(acquisition.start_time, case.muted_until)
    if first_useful_time * acquisition.sound_speed > nearest + pixel:
        yield Reason("the recording starts after the first sound arrives")

    weights = acquisition.detectors.weights
    spacing = float(weights.max()) / pixel
    # A small object in a wide ring needs fewer detectors.
    relative_size = min(1.0, (farthest - nearest) / case.boundary.diameter)
    if spacing * relative_size > _WIDEST_SPACING:
        is_uneven = weights.max() > _UNEVEN_SPACING * np.median(weights)
        text = f"detectors are {'up to ' if is_uneven else ''}{spacing:.3g} pixels apart"
        # Streaks begin where the phases of a source and of a pixel drift apart by a cycle between two detectors.
        yield Reason.beyond(math.tau / ((1 + relative_size) * spacing * pixel), text)

    step = acquisition.time_step * acquisition.sound_speed / pixel
    if step > _LONGEST_STEP:
        yield Reason.beyond(math.pi / (step * pixel), f"samples are {step:.3g} pixels apart")
    if acquisition.element_width > _WIDEST_POINT * pixel:
        width = acquisition.element_width / pixel
        text = f"it takes the elements for points, but they are {width:.3g} pixels wide"
        # An element smears a source sideways: not at all at the centre, and by its whole width right before it.
        yield Reason.shifting(relative_size * acquisition.element_width * _SMEAR_PER_WIDTH, text)
    if case.is_band_limited:
        yield Reason("the data lack frequencies outside their band")
