"""What the user should be told about a recording's traces."""

from collections.abc import Iterable
from dataclasses import dataclass

from neumann_gui._shared.arrays import Array
from neumann_gui.core.signals import pick_up_end, repeats_first, suspect_channels

from ._description import Description


@dataclass(frozen=True)
class Findings:
    """What looks wrong in a recording's traces, whatever its settings are."""

    # The detectors that look faulty, each with a word for its fault.
    suspects: dict[int, str]
    # How many first samples hold the laser's pick-up.
    pick_up: int
    # Whether the last trace seems to be the first once more.
    repeats_first: bool

    @classmethod
    def of(cls, values: Array) -> "Findings":
        """Examine [detector, sample] traces."""
        return cls(suspect_channels(values), pick_up_end(values), repeats_first(values))


@dataclass(frozen=True)
class Cautions:
    """What may spoil the image of a recording as it is described. Scripts and captions each put it in their words."""

    # The detectors that look faulty and are still in use, each with a word for its fault.
    suspects: dict[int, str]
    # Whether a full ring should be one with a detector on both ends.
    seems_to_repeat: bool
    keeps_gains: bool
    # How far the farthest detector lay off the plane that it was laid in, in metres.
    off_plane: float


def cautions_about(description: Description, findings: Findings) -> Cautions:
    """Keep those findings in the recording's traces that still matter."""
    absent = description.absent
    listed = description.layout.listed
    return Cautions(
        suspects={index: fault for index, fault in findings.suspects.items() if index not in absent},
        seems_to_repeat=description.layout.is_even_full_ring and findings.repeats_first,
        keeps_gains=description.frame.has_gains and not description.remove_gains,
        off_plane=0.0 if listed is None else listed.off_plane * listed.unit,
    )


def runs_of(numbers: Iterable[int]) -> list[range]:
    """Split numbers into runs of consecutive ones. A run of two is given as its two numbers."""
    runs: list[range] = []
    for number in numbers:
        if runs and runs[-1].stop == number:
            runs[-1] = range(runs[-1].start, number + 1)
        else:
            runs.append(range(number, number + 1))
    split = []
    for run in runs:
        split += [run[:1], run[1:]] if len(run) == 2 else [run]
    return split


def run_text(run: range) -> str:
    """Such as "7" or "160–223"."""
    return f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0])
