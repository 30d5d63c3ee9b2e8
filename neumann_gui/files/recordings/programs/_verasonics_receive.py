"""The `Receive` structs of a Verasonics workspace, which say what each stretch of a buffer's rows holds."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.recordings.facts import Variables


class Sampling(NamedTuple):
    """What acquisitions must share in order to lie along one axis."""

    sample_count: int
    # In MHz.
    rate: float | None
    mode: str
    # In wavelengths.
    start_depth: float
    # The column of the multiplexer's table, counted from 1.
    aperture: int
    # Whether each element or channel listens. It is empty if the file does not say.
    listening: tuple[bool, ...]


@dataclass(frozen=True)
class Receive:
    """One acquisition in each frame of a buffer."""

    # That of its struct, counted from 1.
    number: int
    # Its place in the frame, counted from 1.
    acquisition: int
    # Counted from 0.
    first_row: int
    sampling: Sampling


def receive_groups(structs: dict[int, Variables], buffer_number: int, row_count: int) -> list[list[Receive]]:
    """The acquisitions of a buffer's first frame, in groups that were sampled alike. There is at least one."""
    first_frame = None
    by_first_row: dict[int, Receive] = {}
    for number, struct in structs.items():
        if (struct.number("bufnum") or 1) != buffer_number:
            continue
        frame = struct.number("framenum") or 1
        first_frame = first_frame or frame
        if frame != first_frame:
            continue
        receive = _receive(number, len(by_first_row) + 1, struct, row_count)
        # Those that follow in the same rows only add to them.
        if receive.first_row >= 0 and receive.sampling.sample_count > 0:
            by_first_row.setdefault(receive.first_row, receive)
    groups: dict[Sampling, list[Receive]] = {}
    for receive in by_first_row.values():
        groups.setdefault(receive.sampling, []).append(receive)
    return list(groups.values()) or [[_receive(1, 1, Variables([]), row_count)]]


def _receive(number: int, acquisition: int, struct: Variables, row_count: int) -> Receive:
    first_row = int(struct.number("startSample") or 1) - 1
    end_row = min(int(struct.number("endSample") or row_count), row_count)
    weights = struct.array("Apod")
    sampling = Sampling(
        sample_count=end_row - first_row,
        rate=struct.number("decimSampleRate"),
        mode=struct.text("sampleMode"),
        start_depth=struct.number("startDepth") or 0.0,
        aperture=int(struct.number("aperture") or 1),
        listening=() if weights is None else tuple((weights.ravel() != 0).tolist()),
    )
    return Receive(number, acquisition, first_row, sampling)


def frames_in_order(buffer_struct: Variables, frame_count: int) -> Array:
    """The indices of a ring buffer's frames, from the oldest to the newest."""
    first_frame = buffer_struct.number("firstFrame") or 0
    last_frame = buffer_struct.number("lastFrame") or 0
    oldest = first_frame - 1 if first_frame >= 1 else last_frame
    return np.roll(np.arange(frame_count), -int(oldest))
