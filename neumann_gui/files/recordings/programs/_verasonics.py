"""The MATLAB workspace of a Verasonics system."""

from dataclasses import replace

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, Index, shape_text
from neumann_gui.files.recordings.facts import Described, Facts, Variables

_FIRST = r"Receive(?:\(1\))?/"


def verasonics(variables: Variables) -> Described | None:
    """`RcvData{1}` is [time, channel, frame]. Its rows may hold several acquisitions, one after the other."""
    buffer = variables.find(r"RcvData(\{1\})?")
    if buffer is None or len(buffer.shape) not in (2, 3):
        return None
    facts = Facts()
    if rate := variables.number(_FIRST + "decimSampleRate"):
        # The other modes keep pairs of samples, and leave out those between.
        mode = variables.text(_FIRST + "sampleMode")
        if mode.startswith("BS"):
            raise Problem(f"its sampleMode is {mode}, whose samples are not evenly spaced; record with NS200BW")
        facts.state("sampling_rate", rate * 1e6)
    speed, frequency = variables.number("speedOfSound"), variables.number("Trans/frequency")
    if frequency and (depth := variables.number(_FIRST + "startDepth")):
        facts.state("start_time", 2 * depth / (frequency * 1e6), is_guess=True)
    entry = _first_acquisition(buffer, variables, facts)
    with facts.reading_geometry():
        if (table := variables.array("Trans/ElementPos")) is not None:
            if table.ndim != 2 or table.shape[1] < 3:
                raise Problem(f"its Trans.ElementPos has {shape_text(table.shape)} values, and so no x, y and z")
            if variables.text("Trans/units") == "mm":
                points = table[:, :3] * 1e-3
            elif speed and frequency:
                points = table[:, :3] * speed / (frequency * 1e6)
            else:
                raise Problem("its Trans.ElementPos is in wavelengths, but it lacks the frequency or the sound speed")
            facts.place(points, entry.shape[1], points.mean(0) + np.array([0, 0, np.ptp(points, axis=0).max()]))
    return Described("Verasonics", entry, 1, 0, facts)


def _first_acquisition(buffer: Entry, variables: Variables, facts: Facts) -> Entry:
    """With the channels in the order of the elements."""
    first, last = (variables.number(_FIRST + name) for name in ("startSample", "endSample"))
    rows = slice(int(first or 1) - 1, min(int(last or buffer.shape[0]), buffer.shape[0]))
    if rows.stop - rows.start < buffer.shape[0]:
        facts.notes.append(f"Rows {rows.start + 1} to {rows.stop}, those of the first acquisition, were read.")
    wiring = variables.array("Trans/Connector")
    is_wired = wiring is not None and wiring.min() >= 1 and wiring.max() <= buffer.shape[1] and wiring.size > 1
    channels = wiring.ravel().astype(int) - 1 if wiring is not None and is_wired else np.arange(buffer.shape[1])

    def fetch_part(index: Index) -> Array:
        return np.asarray(buffer.part((rows, slice(None), *index[2:]))[:, channels][index[:2]])

    shape = (rows.stop - rows.start, len(channels), *buffer.shape[2:])
    return replace(buffer, shape=shape, fetch=lambda: fetch_part((slice(None),) * len(shape)), fetch_part=fetch_part)
