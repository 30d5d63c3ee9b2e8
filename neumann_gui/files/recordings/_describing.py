"""From a file's facts, and what the caller overrides, to the description of a recording.

This is the one place that decides which value holds. It refuses no guess, but records each as one.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array
from neumann_gui.core.acquisition import ImpulseResponse
from neumann_gui.core.medium import Attenuation, SpeedMap
from neumann_gui.files.recordings.facts import (
    Aspect,
    Facts,
    Medium,
    Number,
    Positions,
    SensorOrder,
    check_position_count,
)

from ._description import Description, Provenance
from ._frame import read_frame
from ._layout import Layout, ListedPositions, Ring, StoredGeometry
from ._trace_file import TraceFile

_Part = TypeVar("_Part")

_USUAL_SAMPLING_RATE = 40e6
_USUAL_SOUND_SPEED = 1500.0
_USUAL_RADIUS = 0.04
# These are settled when the file is opened.
_ASPECTS_OF_READING = (
    Aspect.RAW_LAYOUT,
    Aspect.VARIABLE,
    Aspect.TIME_AXIS,
    Aspect.ACQUISITION,
    Aspect.UNUSED_VARIABLES,
)
_ASPECTS_OF_EVEN_RING = (Aspect.FULL_RING, Aspect.FIRST_ANGLE, Aspect.CLOCKWISE)
# This first share of a recording often holds the laser's pick-up.
_PICK_UP = 0.04
_TRACES_SAMPLED = 64


@dataclass(frozen=True, eq=False, kw_only=True)
class Overrides:
    """What the caller gives in place of the file's facts. The fields mean what those of `read_recording` do."""

    positions: Positions | None = None
    radius: float | None = None
    facing: ArrayLike | None = None
    sampling_rate: float | None = None
    sound_speed: float | None = None
    start_time: float | None = None
    spreading: str | None = None
    sensor_order: SensorOrder | None = None
    # False does without the file's.
    speed_map: SpeedMap | Literal[False] | None = None
    attenuation: Attenuation | Literal[False] | None = None
    response: ImpulseResponse | Literal[False] | None = None
    element_width: float | None = None
    leave_out: Collection[int] = ()
    remove_gains: bool = False


def describe(file: TraceFile, position: Sequence[int] = (), overrides: Overrides | None = None) -> Description:
    """Describe the frame at a position in the file's stack. Raises ValueError for an override that makes no sense."""
    overrides = overrides or Overrides()
    facts = file.facts
    frame = read_frame(file, position)
    chooser = _Chooser(facts, overrides)
    sampling_rate = chooser.sampling_rate()
    start_time = chooser.start_time(sampling_rate)
    sound_speed = chooser.sound_speed()
    travel_time = start_time + _middle_of_the_sound(frame.values) / sampling_rate
    layout = chooser.layout(len(frame.values), file.frame_at(position), travel=sound_speed * travel_time)
    return Description(
        frame=frame,
        layout=layout,
        sampling_rate=sampling_rate,
        time_step=chooser.time_step(sampling_rate),
        start_time=start_time,
        skipped_samples=facts.skipped_samples,
        sound_speed=sound_speed,
        spreading=chooser.spreading(),
        speed_map=chooser.part(Aspect.SPEED_MAP, overrides.speed_map, chooser.medium.dispersed_map()),
        attenuation=chooser.part(Aspect.ATTENUATION, overrides.attenuation, chooser.medium.attenuation),
        element_width=chooser.element_width(),
        response=chooser.part(Aspect.RESPONSE, overrides.response, facts.response),
        # Pressure is what a file holds unless it says otherwise.
        a=chooser.stated_or(Aspect.A, facts.a, 1.0),
        b=chooser.stated_or(Aspect.B, facts.b, 0.0),
        left_out=tuple(overrides.leave_out),
        remove_gains=overrides.remove_gains,
        provenance=chooser.provenance,
    )


class _Chooser:
    """Chooses between the caller's value, the file's and a usual one, and keeps the provenance of each choice."""

    def __init__(self, facts: Facts, overrides: Overrides) -> None:
        self._facts = facts
        self._overrides = overrides
        self.provenance = {aspect: Provenance.GUESSED for aspect in _ASPECTS_OF_READING if aspect in facts.guessed}
        # What is kept of the file's medium.
        self.medium: Medium = facts.medium
        if overrides.speed_map is False:
            self.medium = self.medium.without_map()
        if overrides.attenuation is not None:
            self.medium = self.medium.without_loss()

    def choose(self, aspect: Aspect, given: float | None, in_file: Number, usual: float) -> float:
        if given is not None:
            self.provenance[aspect] = Provenance.GIVEN
            return given
        if in_file.value is not None:
            self.provenance[aspect] = Provenance.GUESSED if in_file.is_guess else self._from_file(aspect)
            return in_file.value
        self.provenance[aspect] = Provenance.ASSUMED
        return usual

    def _from_file(self, aspect: Aspect) -> Provenance:
        return Provenance.LIKELY if aspect in self._facts.guessed else Provenance.STATED

    def part(self, aspect: Aspect, given: _Part | Literal[False] | None, in_file: _Part | None) -> _Part | None:
        """Choose a part of the physics that a recording can do without."""
        if given is not None:
            self.provenance[aspect] = Provenance.GIVEN
            return None if given is False else given
        if in_file is not None or self._facts.states_all_physics:
            self.provenance[aspect] = self._from_file(aspect)
        return in_file

    def element_width(self) -> float:
        return self.part(Aspect.ELEMENT_WIDTH, self._overrides.element_width, self._facts.element_width.value) or 0.0

    def stated_or(self, aspect: Aspect, in_file: Number, default: float) -> float:
        """The file's value, or a default that is no guess, since a file that is silent means it."""
        if in_file.value is None:
            return default
        return self.choose(aspect, None, in_file, default)

    def sampling_rate(self) -> float:
        given = _checked_positive("The sampling rate", self._overrides.sampling_rate)
        return self.choose(Aspect.SAMPLING_RATE, given, self._facts.sampling_rate, _USUAL_SAMPLING_RATE)

    def time_step(self, sampling_rate: float) -> float:
        if self._overrides.sampling_rate is None and self._facts.exact_time_step is not None:
            return self._facts.exact_time_step
        return 1 / sampling_rate

    def start_time(self, sampling_rate: float) -> float:
        in_file = self._facts.start_time
        if self._facts.skipped_samples:
            in_file = Number(self._facts.skipped_samples / sampling_rate)
        start_time = self.choose(Aspect.START_TIME, self._overrides.start_time, in_file, 0.0)
        file_rate = self._facts.sampling_rate.value
        if self.provenance[Aspect.START_TIME] is Provenance.GUESSED and file_rate is not None:
            # The file's start and rate rest on the same guess of a unit, which a given rate corrects.
            return start_time * (file_rate / sampling_rate)
        return start_time

    def sound_speed(self) -> float:
        given = _checked_positive("The sound speed", self._overrides.sound_speed)
        in_file = self._facts.sound_speed
        if self.medium.surrounding_speed is not None:
            in_file = Number(self.medium.surrounding_speed)
        if in_file.value is not None:
            in_file = replace(in_file, value=self.medium.dispersed_speed(in_file.value))
        return self.choose(Aspect.SOUND_SPEED, given, in_file, _USUAL_SOUND_SPEED)

    def spreading(self) -> str:
        if self._overrides.spreading:
            self.provenance[Aspect.SPREADING] = Provenance.GIVEN
            return self._overrides.spreading
        if self._facts.spreading:
            self.provenance[Aspect.SPREADING] = Provenance.STATED
            return self._facts.spreading
        self.provenance[Aspect.SPREADING] = Provenance.ASSUMED
        return "cylindrical"

    def layout(self, trace_count: int, frame_number: int, travel: float) -> Layout:
        """`travel` is how far the sound has come in the middle of the signal, which stands in for a radius."""
        usual_radius = float(f"{travel:.3g}") if travel > 0 else _USUAL_RADIUS
        ring = Ring(self.choose(Aspect.RADIUS, self._overrides.radius, self._facts.radius, usual_radius))
        if self._overrides.positions is not None:
            return self._given_layout(self._overrides.positions, trace_count, ring)
        if self._overrides.radius is not None:
            return self._ring_layout(ring)
        return self._file_layout(frame_number, ring)

    def _given_layout(self, positions: Positions, trace_count: int, ring: Ring) -> Layout:
        check_position_count(len(positions.points), trace_count)
        self.provenance[Aspect.POSITIONS] = Provenance.GIVEN
        if positions.angles is not None:
            return Layout(replace(ring, angles=positions.angles))
        unit = positions.unit
        in_metres = replace(positions, points=positions.points * unit, unit=1.0, off_plane=positions.off_plane * unit)
        return Layout(ring, listed=self._listed(in_metres))

    def _file_layout(self, frame_number: int, ring: Ring) -> Layout:
        facts = self._facts
        if facts.pitch.is_certain:
            self.provenance[Aspect.PITCH] = Provenance.STATED
        if facts.geometry_problem:
            self.provenance[Aspect.POSITIONS] = Provenance.STATED
            return Layout(ring, problem=facts.geometry_problem)
        points = facts.positions_at(frame_number)
        if points is not None:
            return Layout(ring, listed=self._file_positions(points, has_moved=facts.has_moved_at(frame_number)))
        if facts.pitch.value is not None and facts.angles is None and facts.radius.value is None:
            return Layout(ring, pitch=self.stated_or(Aspect.PITCH, facts.pitch, facts.pitch.value))
        return self._ring_layout(ring)

    def _ring_layout(self, ring: Ring) -> Layout:
        if self._facts.angles is not None:
            self.provenance[Aspect.POSITIONS] = Provenance.STATED
            return Layout(replace(ring, angles=self._facts.angles))
        self.provenance.update(dict.fromkeys(_ASPECTS_OF_EVEN_RING, Provenance.ASSUMED))
        return Layout(ring)

    def _file_positions(self, points: Array, *, has_moved: bool) -> ListedPositions:
        facts = self._facts
        self.provenance[Aspect.POSITIONS] = Provenance.STATED
        if Aspect.POSES in facts.guessed:
            self.provenance[Aspect.POSES] = Provenance.GUESSED
        detectors = facts.detectors
        if detectors is not None and not has_moved and self._overrides.facing is None:
            stored = StoredGeometry(detectors.boundary, detectors.normals, detectors.weights)
            return ListedPositions(points, 1.0, detectors.boundary.facing, stored)
        facing = facts.facing if detectors is None else detectors.boundary.facing
        unit_stated = Aspect.POSITION_UNIT not in facts.guessed
        unit = facts.position_unit
        positions = Positions(points / unit, unit, unit_stated, facing, off_plane=facts.off_plane / unit)
        return replace(self._listed(positions), sensor_order=self._sensor_order())

    def _sensor_order(self) -> SensorOrder | None:
        given = self._overrides.sensor_order
        if given is not None and given not in get_args(SensorOrder):
            raise ValueError(f"Unknown sensor_order {given!r}. Choose 'matlab' or 'python'.")
        if self._facts.sensor_order is None:
            return None
        return self.part(Aspect.SENSOR_ORDER, given, self._facts.sensor_order)

    def _listed(self, positions: Positions) -> ListedPositions:
        if not positions.unit_stated:
            self.provenance[Aspect.POSITION_UNIT] = Provenance.GUESSED
        if self._overrides.facing is not None:
            self.provenance[Aspect.FACING] = Provenance.GIVEN
            x, y = checks.point("facing", self._overrides.facing)
            facing = (x / positions.unit, y / positions.unit)
            return ListedPositions(positions.points, positions.unit, facing, off_plane=positions.off_plane)
        listed = ListedPositions.fitted(positions)
        if listed.side_question:
            self.provenance[Aspect.FACING] = Provenance.ASSUMED
        return listed


def _checked_positive(subject: str, given: float | None) -> float | None:
    return None if given is None else checks.positive(subject, given)


def _middle_of_the_sound(values: Array) -> int:
    """The sample halfway between the first and the last strong signals: the radius, for an object in the middle."""
    traces = values[:: max(1, len(values) // _TRACES_SAMPLED)].astype(float)
    with np.errstate(over="ignore", invalid="ignore"):  # Absurd values may spoil this guess, but not the reading.
        energy = (np.diff(traces, axis=1, prepend=0) ** 2).sum(axis=0)
        energy[: 1 + int(_PICK_UP * len(energy))] = 0
        above_noise = np.maximum(energy - np.median(energy), 0)
        arrived = np.cumsum(above_noise)
    first_and_last = np.searchsorted(arrived, arrived[-1] * np.array([0.02, 0.98]))
    return int(first_and_last.mean())
