"""What a file says about its recording, gathered as it is found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem

if TYPE_CHECKING:
    from neumann_gui.core.geometry import Detectors


@dataclass
class Facts:
    """`numbers` are in SI, under the names of `TraceFile`'s fields; `guessed` names the doubtful ones."""

    numbers: dict[str, float] = field(default_factory=dict)
    detectors: Detectors | None = None
    positions: Array | None = None
    guessed: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def state(self, name: str, value: float, is_guess: bool = False) -> None:
        """Keep the first value found, unless it is a guess and this one is not."""
        if name not in self.numbers or (name in self.guessed and not is_guess):
            self.numbers[name] = float(value)
            (self.guessed.add if is_guess else self.guessed.discard)(name)

    def leave_positions_out(self, problem: Problem) -> None:
        self.notes.append(f"The detector positions in the file were not used: {str(problem).rstrip('.')}.")


def fit_detectors(positions: Array) -> Detectors:
    from neumann_gui.core.geometry import Detectors

    try:
        return Detectors.from_positions(positions)
    except ValueError as error:
        reason = str(error)
        raise Problem(reason[:1].lower() + reason[1:]) from error


def check_position_count(count: int, traces: int) -> None:
    if count != traces:
        raise Problem(f"there are {count:,} positions for {traces:,} traces")


def check_recording_size(detectors: int, samples: int) -> None:
    from neumann_gui._shared.limits import MAX_DETECTORS, MAX_SAMPLES

    if detectors > MAX_DETECTORS or samples > MAX_SAMPLES:
        raise Problem(
            f"it is too large: {detectors:,} traces of {samples:,} samples, "
            f"and the limits are {MAX_DETECTORS:,} and {MAX_SAMPLES:,}"
        )
