"""The time-reversal method: its option, its verdict, and when it stops."""

import itertools
from collections.abc import Iterator, Mapping

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.quantities import Quantity
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.methods.backprojection import Term
from neumann_gui.core.methods.description import (
    Case,
    Estimate,
    Method,
    MethodOption,
    OptionValues,
    Reason,
    Request,
    Verdict,
    enclosure_faults,
    sampling_faults,
)

from ._reversal import Reversal
from ._rounds import Round, rounds_from, while_they_help
from ._spectra import samples_that_may_count

_MOST_ROUNDS = 12
# With no known number of rounds, each wave leaves this share of what was left of the progress bar.
_PROGRESS_DECAY = 0.8

ROUNDS = MethodOption(
    "rounds",
    0,
    Quantity(
        "Rounds",
        "1 plays the data backward once. Each further round plays what the image leaves unexplained. "
        "Left to itself, it goes on while that helps.",
        "",
        1,
        (0, 100),
        1,
        whole=True,
        zero_name="Automatic",
    ),
    "rounds: {}",
)


class TimeReversal(Method):
    name = "time-reversal"
    title = "Time reversal"
    equation = r"f\leftarrow f+R\,(g-Af),\quad R\,\partial_\nu u=2\oint\int G\,\partial_\nu u\;dt\,d\sigma"
    summary = "Plays the data backward through the medium, and then what is left of them. For a speed that varies."
    options = (ROUNDS,)
    made_for = "dirichlet"
    is_quick = False
    solves_waves = True

    def run(self, request: Request, sums: Mapping[Term, Array], progress: Progress) -> Iterator[Estimate]:
        (data,) = request.data
        fixed_rounds = int(request.options[ROUNDS.name])
        if not data.acquisition.detectors.boundary.mask(request.grid).any():
            yield Estimate(np.zeros(request.grid.shape))
            return

        parts = _parts_for_waves(progress, fixed_rounds)
        reversal = Reversal(data, request.grid, progress)
        first_pass = reversal.played_backward(reversal.recorded, next(parts))
        yield Estimate(reversal.shown(first_pass), "round 1")
        # A residual would take a simulation, and double the time of a single pass.
        if fixed_rounds == 1 or not first_pass.any():
            return

        rounds: Iterator[Round] = itertools.islice(
            rounds_from(first_pass, reversal, parts), fixed_rounds or _MOST_ROUNDS
        )
        if not fixed_rounds:
            rounds = while_they_help(rounds)
        for latest in rounds:
            # Undoing a loss or a response colours the noise and leaves a misfit, so no verdict on the fit would hold.
            fit = None if request.is_undone else latest.fit(reversal.spectra.shortest_wavelength)
            yield Estimate(reversal.shown(latest.image), _status(latest), fit)

    def samples_needed(self, acquisition: Acquisition, options: OptionValues) -> int:
        return samples_that_may_count(acquisition)

    def verdict(self, case: Case) -> Verdict:
        reasons: list[Reason | str] = [*enclosure_faults(case), *sampling_faults(case)]
        if case.is_cut_short:
            reasons.append("the recording ends before all sound has reached every detector")
        if case.options[ROUNDS.name] == 1:
            reasons.append("one pass leaves a smooth error")
        return Verdict.unless(reasons, "Exact in the limit of its rounds")


def _status(latest: Round) -> str:
    decimals = 1 if latest.residual >= 0.001 else 2
    return f"round {latest.number}, residual {latest.residual:.{decimals}%}"


def _parts_for_waves(progress: Progress, fixed_rounds: int) -> Iterator[Progress]:
    """A part of the progress for each wave. A round has one backward and one forward, but a single pass only one."""
    if fixed_rounds == 1:
        return iter([progress])
    if fixed_rounds:
        return progress.split([1] * (2 * fixed_rounds))
    return (progress.part(1 - _PROGRESS_DECAY**done, 1 - _PROGRESS_DECAY ** (done + 1)) for done in itertools.count())
