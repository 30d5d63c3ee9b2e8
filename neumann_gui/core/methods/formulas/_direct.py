"""What the formulas share: their scheme, and the form of their verdict."""

import math
from collections.abc import Mapping
from enum import IntEnum

import numpy as np

from neumann_gui._shared.quantities import Option
from neumann_gui.core.acquisition import Acquisition, reached_outline
from neumann_gui.core.geometry import Boundary, Circle, Ellipse
from neumann_gui.core.medium import delay_sizes, differs_from_water, excess_slowness
from neumann_gui.core.methods.backprojection import Term, samples_needed
from neumann_gui.core.methods.description import (
    Case,
    Method,
    MethodOption,
    OptionValues,
    Reason,
    Request,
    Verdict,
    enclosure_faults,
    sampling_faults,
)
from neumann_gui.core.signals import KIND_NAMES, Kind

# The paper's scheme cuts an endless integral; after this many radii the rest is below its quadrature error.
_PAPER_DURATION = 8

SCHEME = MethodOption(
    "scheme",
    "finite-time",
    Option(
        "Scheme",
        "Finite-time is exact once sound has crossed the boundary. "
        "Paper is the quadrature of the paper, there to reproduce its figures.",
        {"finite-time": "Finite-time", "paper": "Paper"},
    ),
    phrase="paper's scheme",
    mark="paper",
    is_rare=True,
)


class Roundness(IntEnum):
    """How special a boundary is. A formula that is exact on one kind is exact on all higher kinds."""

    ANY = 0
    ELLIPSE = 1
    CIRCLE = 2


def roundness_of(boundary: Boundary) -> Roundness:
    if isinstance(boundary, Circle):
        return Roundness.CIRCLE
    if not isinstance(boundary, Ellipse):
        return Roundness.ANY
    if math.isclose(*boundary.semi_axes, rel_tol=1e-9):
        return Roundness.CIRCLE
    return Roundness.ELLIPSE


class DirectFormula(Method):
    """A formula that filters the traces in time and sums them over the boundary."""

    options: tuple[MethodOption, ...] = (SCHEME,)
    sums_detectors = True
    # For each kind of data that it inverts, how round the boundary must be.
    inverts: Mapping[Kind, Roundness]
    # Whether it relies on the pressure in mixed data giving zero, which holds only in water.
    needs_pressure_to_cancel = False

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_needed(acquisition, str(options["scheme"]))

    def verdict(self, case: Case) -> Verdict:
        reasons: list[Reason | str] = [*enclosure_faults(case), _duration_fault(case), *sampling_faults(case)]
        refraction = _refraction_fault(case)
        reasons.append(refraction)
        if refraction and self.needs_pressure_to_cancel and case.kind == "mixed":
            reasons.append("in tissue the pressure in mixed data no longer cancels, so UBP does better")
        if mismatch := self._mismatch(case):
            reasons.insert(0, Reason(mismatch, is_mismatch=True))
        if case.options["scheme"] == "paper":
            text = "Exact formula, paper's numerics"
        elif case.has_central_differences:
            text = "Exact formula, central differences"
        else:
            text = "Exact formula"
        return Verdict.unless(reasons, text, shows_reach=case.is_cut_short)

    def _mismatch(self, case: Case) -> str:
        """Why the formula does not invert these data on this boundary, or "" if it does."""
        roundness = roundness_of(case.boundary)
        if case.kind not in self.inverts:
            if roundness == Roundness.CIRCLE and case.kind != "mixed":
                return f"{KIND_NAMES[case.kind]} data give 0 in theory"
            kinds = " or ".join(KIND_NAMES[kind] for kind in self.inverts)
            return f"it is made for {kinds} data"
        if not case.boundary.is_closed and case.kind != "mixed":
            return ""  # The reason is that the array is open, which `enclosure_faults` gives.
        needed = self.inverts[case.kind]
        if roundness >= needed:
            return ""
        if needed == Roundness.CIRCLE:
            return "mixed data need a circle"
        if case.options.get("correct"):
            return ""
        return "it needs a circle or an ellipse"


def _duration_fault(case: Case) -> str:
    """Why the recording is too short, or "" if it is long enough."""
    acquisition = case.acquisition
    if case.is_cut_short and not case.boundary.is_convex:
        return "the recording ends before all sound has reached every detector"
    if case.is_cut_short:
        covered = "no point" if reached_outline(acquisition) is None else "only the dashed region"
        return f"the recording ends early, so {covered} reaches every detector"
    if case.options["scheme"] == "paper" and acquisition.reach < _PAPER_DURATION * case.boundary.diameter / 2:
        return f"the paper's scheme needs a recording of {_PAPER_DURATION} radii or more"
    return ""


def _refraction_fault(case: Case) -> Reason | str:
    """Why straight rays fall short, or "" if all is water."""
    speed_map = case.acquisition.speed_map
    sound_speed = case.acquisition.sound_speed
    if speed_map is None or not differs_from_water(speed_map, sound_speed):
        return ""
    # By Fermat's principle, the straight way's travel time is wrong only in the second order of the contrast.
    contrast = float(np.abs(excess_slowness(speed_map, sound_speed)).max())
    delay = delay_sizes(speed_map, sound_speed, case.boundary, case.grid).typical
    return Reason.shifting(contrast * delay, "straight rays leave out refraction")


def term_of(request: Request, *, universal: bool, data: int = 0) -> Term:
    """The back-projection of the request's measurement with the index `data`: UBP's, or the Neumann formula's."""
    return Term(request.data[data], universal, str(request.options["scheme"]))
