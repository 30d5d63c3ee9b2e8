"""The MATLAB workspace of a Verasonics system."""

from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, Index, shape_text
from neumann_gui.files.recordings.facts import Facts, ProgramTraces, Variables

_FIRST_RECEIVE = r"Receive(?:\(1\))?"
_MEGAHERTZ = 1e6


def verasonics(variables: Variables) -> ProgramTraces | None:
    """Recognise a workspace. Its `RcvData{1}` is [time, channel, frame]; the rows may hold several acquisitions."""
    buffer = variables.find(r"RcvData(\{1\})?")
    if buffer is None or len(buffer.shape) not in (2, 3):
        return None
    facts = Facts()
    _state_timing(facts, variables)
    entry = _first_acquisition(buffer, variables, facts)
    with facts.reading_geometry():
        points = _element_positions(variables)
        if points is not None:
            width = np.ptp(points, axis=0).max()
            in_front = points.mean(0) + np.array([0, 0, width])  # The depth is z.
            facts.place(points, entry.shape[1], in_front)
    return ProgramTraces(program="Verasonics", entry=entry, detector_axis=1, time_axis=0, facts=facts)


def _state_timing(facts: Facts, variables: Variables) -> None:
    if rate := variables.number(f"{_FIRST_RECEIVE}/decimSampleRate"):
        # The modes that start with BS keep pairs of samples, and leave out those between.
        mode = variables.text(f"{_FIRST_RECEIVE}/sampleMode")
        if mode.startswith("BS"):
            raise Problem(f"its sampleMode is {mode}, whose samples are not evenly spaced; record with NS200BW")
        facts.state_sampling_rate(rate * _MEGAHERTZ)
    frequency = variables.number("Trans/frequency")
    start_depth = variables.number(f"{_FIRST_RECEIVE}/startDepth")
    if frequency and start_depth:
        # The depth is in wavelengths, and the system waits for an echo's way there and back.
        facts.start_time.state(2 * start_depth / (frequency * _MEGAHERTZ), is_guess=True)


def _element_positions(variables: Variables) -> Array | None:
    """The (n, 3) positions in metres. The file has them in millimetres or in wavelengths."""
    table = variables.array("Trans/ElementPos")
    if table is None:
        return None
    if table.ndim != 2 or table.shape[1] < 3:
        raise Problem(f"its Trans.ElementPos has {shape_text(table.shape)} values, and so no x, y and z")
    if variables.text("Trans/units") == "mm":
        return table[:, :3] * 1e-3
    speed = variables.number("speedOfSound")
    frequency = variables.number("Trans/frequency")
    if not speed or not frequency:
        raise Problem("its Trans.ElementPos is in wavelengths, but it lacks the frequency or the sound speed")
    return table[:, :3] * speed / (frequency * _MEGAHERTZ)


def _first_acquisition(buffer: Entry, variables: Variables, facts: Facts) -> Entry:
    """The buffer's rows of the first acquisition, with the channels in the order of the elements."""
    row_count, channel_count, *frame_counts = buffer.shape
    first_row = int(variables.number(f"{_FIRST_RECEIVE}/startSample") or 1)  # MATLAB counts from 1.
    last_row = int(variables.number(f"{_FIRST_RECEIVE}/endSample") or row_count)
    last_row = min(last_row, row_count)
    sample_count = last_row - first_row + 1
    if sample_count < row_count:
        facts.notes.append(f"Rows {first_row} to {last_row}, those of the first acquisition, were read.")
    channels = _channels_of_elements(variables, channel_count)
    shape = (sample_count, len(channels), *frame_counts)

    def fetch_part(index: Index) -> Array:
        samples, elements, *frames = index
        acquisition = buffer.part((slice(first_row - 1, last_row), slice(None), *frames))
        return np.asarray(acquisition[:, channels][samples, elements])

    def fetch() -> Array:
        return fetch_part((slice(None),) * len(shape))

    return replace(buffer, shape=shape, fetch=fetch, fetch_part=fetch_part)


def _channels_of_elements(variables: Variables, channel_count: int) -> Array:
    """The channel that each element is wired to, counted from 0. Without a usable wiring, they go in order."""
    wiring = variables.array("Trans/Connector")
    if wiring is None or wiring.size == 1 or wiring.min() < 1 or wiring.max() > channel_count:
        return np.arange(channel_count)
    return np.asarray(wiring.ravel().astype(int) - 1)
