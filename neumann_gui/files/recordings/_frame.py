"""One frame of a file: its traces, with the facts that go with their values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core import Progress
from neumann_gui.core.signals import zero_bad_channels

from ._trace_file import TraceFile


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame:
    """Traces [detector, sample] as they were recorded. All of this is read anew for each place in a stack."""

    values: Array
    # The detectors whose traces held NaN or infinity. Their values are zero here.
    not_finite: tuple[int, ...]
    # The factors that the file says are in the values, for each sample and for each detector.
    # The latter include the laser's energy.
    time_gain: Array | None
    detector_gain: Array | None

    @property
    def has_gains(self) -> bool:
        return self.time_gain is not None or self.detector_gain is not None


def read_frame(file: TraceFile, position: Sequence[int] = ()) -> Frame:
    """The frame at a position in the file's stack."""
    return _frame_of(file, file.select(position), [position])


def mean_frame(file: TraceFile, positions: Sequence[Sequence[int]], progress: Progress) -> Frame:
    """The mean of the frames at these positions in the file's stack. Its laser energy is the mean of theirs."""
    if file.facts.poses is not None:
        raise ValueError("The detectors move from frame to frame, so the frames' traces cannot be averaged.")
    total = np.zeros(file.select().shape)
    for done, position in enumerate(positions):
        progress.report(done / len(positions))
        total += file.select(position)
    return _frame_of(file, (total / len(positions)).astype(np.float32), positions)


def _frame_of(file: TraceFile, stored: Array, positions: Sequence[Sequence[int]]) -> Frame:
    values, not_finite = zero_bad_channels(stored)
    detector_gain = file.facts.detector_gain
    if file.facts.pulse_energies is not None:
        if detector_gain is None:
            detector_gain = np.ones(len(values))
        energies = np.array([file.pulse_energy_at(position) for position in positions])
        detector_gain = detector_gain * energies.mean()
    return Frame(
        values=values,
        not_finite=tuple(not_finite),
        time_gain=file.facts.time_gain,
        detector_gain=detector_gain,
    )
