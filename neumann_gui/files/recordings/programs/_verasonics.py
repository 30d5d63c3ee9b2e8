"""The MATLAB workspace of a Verasonics system."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.entries import ArrayInfo, Entry, Index, shape_text
from neumann_gui.files.recordings.facts import Aspect, Facts, ProgramTraces, Variables

from ._verasonics_receive import Receive, Sampling, frames_in_order, receive_groups

_MEGAHERTZ = 1e6
_MILLIMETRE = 1e-3
_BUFFER_NUMBER = re.compile(r"\{(\d+)\}$")
_FRAME_AXIS = 2
_ACQUISITION_AXIS = 3
# The gain over time, the filters, and the probe's response in frequency and in direction.
_UNUSED = (
    r"TGC(\(1\))?/CntrlPts",
    r"Receive(\(1\))?/InputFilter",
    r"Receive(\(1\))?/LowPassCoef",
    "Trans/Bandwidth",
    "Trans/IR1wy",
    "Trans/ElementSens",
)


class _Wiring(NamedTuple):
    """The elements that were recorded, and the channel of each. Both are counted from 0."""

    elements: Array
    channels: Array


@dataclass(frozen=True)
class _Series:
    """The acquisitions of one buffer that were sampled alike."""

    name: str
    buffer: Entry
    buffer_number: int
    receives: list[Receive]

    @property
    def sampling(self) -> Sampling:
        return self.receives[0].sampling

    def shape(self, element_count: int) -> tuple[int, ...]:
        """[time, element, frame, acquisition], without the last axes if the file has no use for them."""
        frame_counts = self.buffer.shape[2:]
        if len(self.receives) == 1:
            return (self.sampling.sample_count, element_count, *frame_counts)
        return (self.sampling.sample_count, element_count, *(frame_counts or [1]), len(self.receives))


def verasonics(variables: Variables, name: str | None = None) -> ProgramTraces | None:
    """Recognise a workspace. Each `RcvData{n}` is [time, channel, frame], and its rows may hold several acquisitions.

    `name` chooses among buffers, and among acquisitions that were sampled differently.
    """
    all_series = _series_in(variables)
    if not all_series:
        return None
    series = next((series for series in all_series if series.name == name), all_series[0])
    facts = Facts()
    _state_timing(facts, variables, series.sampling)
    channel_count = series.buffer.shape[1]
    wiring = _wiring(facts, variables, series.sampling, channel_count)
    with facts.keeping_geometry_problem():
        _place_elements(facts, variables, wiring)
    _note_acquisitions(facts, variables, series)
    if len(all_series) > 1 and name is None:
        facts.doubt(
            Aspect.VARIABLE, f"It holds other acquisitions too, such as the variable {quoted(all_series[1].name)}."
        )
    unused = variables.present(*_UNUSED)
    if variables.number("speedCorrectionFactor") not in (None, 1):
        unused += variables.present("speedCorrectionFactor")
    facts.note_unused(unused)
    return ProgramTraces(
        program="Verasonics",
        entry=_entry_of(series, wiring.channels, _frame_order(facts, variables, series)),
        detector_axis=1,
        time_axis=0,
        facts=facts,
        axis_names={_FRAME_AXIS: "Frame", _ACQUISITION_AXIS: "Acquisition"},
        alternatives=tuple(
            ArrayInfo(other.name, other.shape(other.buffer.shape[1])) for other in all_series if other is not series
        ),
    )


def _series_in(variables: Variables) -> list[_Series]:
    buffers = [entry for entry in variables.matching(r"RcvData(\{\d+\})?") if len(entry.shape) in (2, 3)]
    if not buffers:
        return []
    structs = variables.structs("Receive")
    all_series = []
    for buffer in buffers:
        numbered = _BUFFER_NUMBER.search(buffer.name)
        buffer_number = int(numbered[1]) if numbered else 1
        for index, receives in enumerate(receive_groups(structs, buffer_number, buffer.shape[0])):
            name = f"{buffer.name} from acquisition {receives[0].acquisition}" if index > 0 else buffer.name
            all_series.append(_Series(name, buffer, buffer_number, receives))
    return all_series


def _state_timing(facts: Facts, variables: Variables, sampling: Sampling) -> None:
    if sampling.mode.startswith("BS"):  # These keep pairs of samples, and leave out those between.
        raise Problem(f"its sampleMode is {sampling.mode}, whose samples are not evenly spaced; record with NS200BW")
    if sampling.mode == "NS200BWI":
        # The system shifts its own transmit between the two, but whether the laser's pulse was shifted is not saved.
        raise Problem(
            "its sampleMode is NS200BWI, in which two acquisitions hold half the samples each, and it does not say "
            "how they interleave for a laser pulse; merge them yourself, or record with NS200BW"
        )
    if sampling.rate:
        facts.state_sampling_rate(sampling.rate * _MEGAHERTZ)

    frequency = (variables.number("Trans/frequency") or 0) * _MEGAHERTZ
    start_time = 0.0
    if frequency and sampling.start_depth:
        # The depth is in wavelengths, and sound goes there and back.
        start_time = 2 * sampling.start_depth / frequency
        facts.doubt(
            Aspect.START_TIME,
            "The start time assumes a round trip to startDepth, and a laser that fired with the transmit.",
        )
    # The lens delays sound by this length of tissue. Here the sound passes it once.
    if lens := variables.number("Trans/lensCorrection"):
        unit = _length_unit(variables)
        speed = variables.number("speedOfSound")
        if unit and speed:
            start_time -= lens * unit / speed
        else:
            facts.note_unused(variables.present("Trans/lensCorrection"))
    if start_time:
        facts.start_time.state(start_time)


def _length_unit(variables: Variables) -> float | None:
    """The unit of the probe's lengths in metres: a millimetre or a wavelength."""
    if variables.text("Trans/units") == "mm":
        return _MILLIMETRE
    speed = variables.number("speedOfSound")
    frequency = variables.number("Trans/frequency")
    if not speed or not frequency:
        return None
    return speed / (frequency * _MEGAHERTZ)


def _place_elements(facts: Facts, variables: Variables, wiring: _Wiring) -> None:
    table = variables.array("Trans/ElementPos")
    if table is None:
        return
    if table.ndim != 2 or table.shape[1] < 3:
        raise Problem(f"its Trans.ElementPos has {shape_text(table.shape)} values, and so no x, y and z")
    unit = _length_unit(variables)
    if unit is None:
        raise Problem("its Trans.ElementPos is in wavelengths, but it lacks the frequency or the sound speed")
    if len(set(wiring.channels)) < len(wiring.channels):
        raise Problem("several elements share each channel, and no Trans.HVMux says which of them were recorded")
    points = table[:, :3] * unit
    is_wired = _wiring_table(variables) is not None and wiring.elements.max() < len(points)
    if is_wired:
        points = points[wiring.elements]
    width = np.ptp(points, axis=0).max()
    in_front = points.mean(0) + np.array([0, 0, width])  # The depth is z.
    facts.place(points, len(wiring.channels), in_front)
    element_width = variables.number("Trans/elementWidth") or 0
    if element_width > 0:
        facts.element_width.state(element_width * unit)


def _wiring_table(variables: Variables) -> Entry | None:
    """The channel of each element as [element, aperture], or 0 for none.

    A table whose name ends in ES lists the probe's element signals. They are the channels unless an adapter, the UTA,
    routes them otherwise.
    """
    for name in ("HVMux/Aperture", "HVMux/ApertureES", "Connector", "ConnectorES"):
        entry = variables.find(f"Trans/{name}")
        if entry is not None and not entry.refusal and entry.size > 1:
            return entry
    return None


def _wiring(facts: Facts, variables: Variables, sampling: Sampling, channel_count: int) -> _Wiring:
    in_order = _Wiring(np.arange(channel_count), np.arange(channel_count))
    entry = _wiring_table(variables)
    if entry is None:
        return in_order
    table = entry.load().astype(int)
    if len(entry.long_axes) == 1:
        channels = table.ravel()
    elif table.ndim == 2 and 1 <= sampling.aperture <= table.shape[1]:
        channels = table[:, sampling.aperture - 1]
    else:
        raise Problem(f"its {entry.name} has no aperture {sampling.aperture}")
    if channels.min() < 0 or not 0 < channels.max() <= channel_count:
        facts.notes.append(f"{entry.name} does not fit the {channel_count} channels, so they are taken in order.")
        return in_order
    if entry.name.endswith("ES") and variables.find("UTA/TransConnector"):
        facts.note_unused(variables.present("UTA/TransConnector"))

    elements = np.flatnonzero(channels)
    are_channels_shared = len(set(channels[elements])) < len(elements)
    if are_channels_shared and any(sampling.listening):
        # Receive.Apod says which elements listen. It covers either the whole probe, or only the aperture.
        if len(sampling.listening) == len(channels):
            elements = elements[np.array(sampling.listening)[elements]]
        elif len(sampling.listening) == len(elements):
            elements = elements[np.array(sampling.listening)]
    if len(elements) < len(channels):
        facts.notes.append(f"{len(elements)} elements were recorded, from {elements[0] + 1} to {elements[-1] + 1}.")
    return _Wiring(elements, channels[elements] - 1)


def _note_acquisitions(facts: Facts, variables: Variables, series: _Series) -> None:
    if len(series.receives) == 1:
        return
    note = f"A frame holds {len(series.receives)} acquisitions, of which some may be ultrasound echoes. Choose one."
    silent_numbers = _receives_without_transmit(variables)
    silent = [place for place, receive in enumerate(series.receives, start=1) if receive.number in silent_numbers]
    if silent:
        note += f" Counted from 1, number {silent[0]} is the first for which the probe sent nothing."
    facts.doubt(Aspect.ACQUISITION, note)


def _receives_without_transmit(variables: Variables) -> set[int]:
    """The numbers of the `Receive` structs of those events whose transmit has all elements off."""
    silent_transmits = set()
    for number, transmit in variables.structs("TX").items():
        weights = transmit.array("Apod")
        if weights is not None and not weights.any():
            silent_transmits.add(number)
    if not silent_transmits:
        return set()
    events = variables.structs("Event").values()
    return {int(event.number("rcv") or 0) for event in events if event.number("tx") in silent_transmits}


def _frame_order(facts: Facts, variables: Variables, series: _Series) -> Array:
    frame_count = series.buffer.shape[_FRAME_AXIS] if len(series.buffer.shape) > _FRAME_AXIS else 1
    buffer_struct = variables.structs("RcvBuffer").get(series.buffer_number, Variables([]))
    order = frames_in_order(buffer_struct, frame_count)
    if order[0] != 0:
        facts.notes.append(
            f"The frames are put in the order of recording, which begins with the buffer's frame {order[0] + 1}."
        )
    return order


def _entry_of(series: _Series, channels: Array, frame_order: Array) -> Entry:
    """The series as one array, with the channels in the order of the elements and the frames in that of time."""
    buffer = series.buffer
    shape = series.shape(len(channels))

    def traces_at(frame: int, acquisition: int) -> Array:
        first_row = series.receives[acquisition].first_row
        index: Index = (slice(first_row, first_row + series.sampling.sample_count), slice(None), frame)
        return np.asarray(buffer.part(index[: len(buffer.shape)])[:, channels])

    def fetch_part(index: Index) -> Array:
        samples, elements, frames, acquisitions = (*index, 0, 0)[:4]  # Absent axes are at 0.
        wanted_frames = frame_order[frames]
        wanted_acquisitions = np.arange(len(series.receives))[acquisitions]
        parts = [
            traces_at(int(frame), int(acquisition))[samples, elements]
            for frame in np.ravel(wanted_frames)
            for acquisition in np.ravel(wanted_acquisitions)
        ]
        stack_shape = (*np.shape(wanted_frames), *np.shape(wanted_acquisitions))
        return np.stack(parts, axis=-1).reshape(*parts[0].shape, *stack_shape)

    def fetch() -> Array:
        return fetch_part((slice(None),) * len(shape))

    return replace(buffer, name=series.name, shape=shape, fetch=fetch, fetch_part=fetch_part)
