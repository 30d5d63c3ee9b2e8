"""What a file says about its recording, gathered as it is found."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points
from neumann_gui.core.acquisition import ImpulseResponse
from neumann_gui.core.geometry import Detectors, SideNeeded
from neumann_gui.files.access import Problem, quoted
from neumann_gui.files.entries import ArrayInfo, Entry

from ._medium import Medium
from ._points import height_off_plane, off_plane_clause, plane_of

# How the traces go through the cells of a k-Wave mask: with x as the fastest axis, or as the slowest.
SensorOrder = Literal["matlab", "python"]

# An array that is no deeper than this share of its width could look either way.
_SHALLOW = 0.3
# A length below this share of the array's width counts as zero.
_NEGLIGIBLE = 1e-3


class Aspect(Enum):
    """Something about a recording that can be stated, given or guessed. Lists of them keep this order."""

    SAMPLING_RATE = auto()
    START_TIME = auto()
    SOUND_SPEED = auto()
    A = auto()
    B = auto()
    SPREADING = auto()
    SPEED_MAP = auto()
    ATTENUATION = auto()
    ELEMENT_WIDTH = auto()
    RESPONSE = auto()
    # The number type and the shape of a file with no header.
    RAW_LAYOUT = auto()
    # Which of the file's arrays holds the traces.
    VARIABLE = auto()
    TIME_AXIS = auto()
    # Which of a frame's acquisitions is the photoacoustic one.
    ACQUISITION = auto()
    # That the variables which were not understood do not matter.
    UNUSED_VARIABLES = auto()
    # A list of the detectors' positions or angles.
    POSITIONS = auto()
    SENSOR_ORDER = auto()
    RADIUS = auto()
    PITCH = auto()
    POSITION_UNIT = auto()
    # Which side of the detectors the object is on.
    FACING = auto()
    # That the array stood still, although the file lists poses.
    POSES = auto()
    FULL_RING = auto()
    FIRST_ANGLE = auto()
    CLOCKWISE = auto()


@dataclass
class Number:
    """A quantity that a file may give. The value is None until one is found."""

    value: float | None = None
    is_guess: bool = False

    def state(self, value: float, is_guess: bool = False) -> None:
        """Keep the first value found, unless it is a guess and this one is not."""
        if self.value is None or (self.is_guess and not is_guess):
            self.value = float(value)
            self.is_guess = bool(is_guess)

    @property
    def is_certain(self) -> bool:
        return self.value is not None and not self.is_guess


@dataclass(slots=True)
class Facts:
    """All that was found in one file, in SI units and radians. What the file does not give is None."""

    # Set it through `state_sampling_rate`, which notices two rates that disagree.
    sampling_rate: Number = field(default_factory=Number)
    # The reciprocal of the rate to the last digit, where the file stores that too.
    exact_time_step: float | None = None
    start_time: Number = field(default_factory=Number)
    # How many steps after the pulse the first sample lies, where the file gives its start so.
    skipped_samples: int = 0
    # The one speed to take if the medium is done without.
    sound_speed: Number = field(default_factory=Number)
    medium: Medium = field(default_factory=Medium)
    element_width: Number = field(default_factory=Number)
    response: ImpulseResponse | None = None
    # Whether the file would have a map, a loss, a width and a response if there were such, as a simulation's would.
    states_all_physics: bool = False
    # The detectors record a·u + b·∂νu.
    a: Number = field(default_factory=Number)
    b: Number = field(default_factory=Number)
    spreading: str | None = None
    radius: Number = field(default_factory=Number)
    pitch: Number = field(default_factory=Number)
    positions: Array | None = None
    # The matrix that took the file's coordinates to those of the positions.
    projection: Array | None = None
    # The order of the traces, if that is a choice. The positions are always in MATLAB's.
    sensor_order: SensorOrder | None = None
    # How far the farthest detector lay off the plane of the positions.
    off_plane: float = 0.0
    # The unit that the file has the positions in, if that is a guess.
    position_unit: float = 1.0
    # A point on the object's side of the positions.
    facing: Point | None = None
    # The detectors with their boundary, normals and weights, if the file stores all that.
    detectors: Detectors | None = None
    # The angle of each detector on a ring.
    angles: Array | None = None
    # Why the geometry that the file states cannot be used, as a clause.
    geometry_problem: str = ""
    # The lower left and the upper right corner.
    field_of_view: Array | None = None
    # The factors that the values were multiplied by, for each sample and for each detector.
    time_gain: Array | None = None
    detector_gain: Array | None = None
    # The laser's energy, in any unit. It has the axes of the stored traces, and is of length 1 along those of a frame.
    pulse_energies: Array | None = None
    # How far the array has moved at each frame: x, y, and an angle about the origin.
    poses: Array | None = None
    wavelengths: tuple[float, ...] = ()
    # What had to be guessed. Scripts go on with these, but refuse a number that itself says that it is a guess.
    guessed: set[Aspect] = field(default_factory=set)
    # Whole sentences for the user.
    notes: list[str] = field(default_factory=list)
    # Those of the notes that are obsolete once the user has given the aspect.
    notes_by_aspect: dict[Aspect, str] = field(default_factory=dict)

    def note_on(self, aspect: Aspect, note: str) -> None:
        self.notes.append(note)
        self.notes_by_aspect[aspect] = note

    def doubt(self, aspect: Aspect, note: str) -> None:
        """Mark the file's value as a guess, and say why."""
        self.guessed.add(aspect)
        self.note_on(aspect, note)

    def settled(self, *aspects: Aspect) -> "Facts":
        """The facts without the doubts and the notes on what the user has given."""
        obsolete = [self.notes_by_aspect.get(aspect) for aspect in aspects]
        notes = [note for note in self.notes if note not in obsolete]
        return replace(self, guessed=self.guessed - set(aspects), notes=notes)

    def note_unused(self, names: Sequence[str]) -> None:
        """Name the fields of a known program that bear on the image and are not followed."""
        if names:
            self.notes.append(f"Not taken into account: {', '.join(map(quoted, names))}.")

    def state_off_plane(self, height: float) -> None:
        if height > 0:
            self.off_plane = height
            self.note_on(Aspect.POSITIONS, f"The {off_plane_clause(height)}, which blurs the image.")

    def state_sampling_rate(self, rate: float, is_guess: bool = False) -> None:
        """Take a rate in Hz. If two certain ones disagree, the first stays and becomes a guess."""
        earlier = self.sampling_rate
        if earlier.value is None or earlier.is_guess or is_guess:
            earlier.state(rate, is_guess)
        elif not math.isclose(rate, earlier.value, rel_tol=0.01):
            earlier.is_guess = True
            self.notes.append(f"The file gives two sampling rates, {earlier.value / 1e6:.4g} and {rate / 1e6:.4g} MHz.")

    def state_speeds(self, speeds: Array) -> None:
        """Take the sound speed from a single speed or from a map of them."""
        if not np.isfinite(speeds).all() or speeds.min() <= 0:
            return
        if np.ptp(speeds) == 0:
            self.sound_speed.state(speeds.flat[0])
        else:
            self.sound_speed.state(speeds.mean(), is_guess=True)
            self.note_on(Aspect.SOUND_SPEED, "The file's map of sound speeds is not followed; its mean was taken.")

    @contextmanager
    def keeping_geometry_problem(self) -> Iterator[None]:
        """Keep a `Problem` that is raised inside. It stops the import unless the user gives another geometry."""
        try:
            yield
        except Problem as problem:
            self.positions = None
            self.geometry_problem = str(problem).rstrip(".")

    def place(
        self, points: Array, trace_count: int, toward: Array | None = None, field_corners: Array | None = None
    ) -> None:
        """Take positions in 2D or 3D, with a point on the object's side and two corners of the field, if known."""
        check_position_count(len(points), trace_count)
        projection = plane_of(points, toward)
        width = np.ptp(points @ projection, axis=0).max()
        if toward is not None:
            projection = self._face(points, toward, projection)
        self.positions = points @ projection + 0.0  # Adding zero turns −0 into 0.
        self.projection = projection
        self.state_off_plane(height_off_plane(points, projection))
        if field_corners is not None:
            field_sides = np.abs((field_corners[1] - field_corners[0]) @ projection)
            if field_sides.min() > _NEGLIGIBLE * width:
                self.field_of_view = np.sort(field_corners @ projection, axis=0)
        _check_fits_a_boundary(self.positions, self.facing)

    def _face(self, points: Array, toward: Array, projection: Array) -> Array:
        """Let a shallow array face `toward`. Returns the projection, turned so that a straight probe lies on top."""
        in_plane = points @ projection
        extents = np.ptp(in_plane, axis=0)
        depth_axis = int(extents.argmin())
        depth, width = extents.min(), extents.max()
        object_depth = (toward @ projection - in_plane.mean(0))[depth_axis]
        is_shallow = depth < _SHALLOW * width
        is_side_clear = abs(object_depth) > depth + _NEGLIGIBLE * width
        if not (is_shallow and is_side_clear):
            return projection
        if depth < _NEGLIGIBLE * width:
            along = projection[:, 1 - depth_axis]
            upward = -np.sign(object_depth) * projection[:, depth_axis]
            projection = np.column_stack([along, upward])
            self.notes.append("The probe is shown on top, with depth running down.")
        self.facing = checks.point("facing", toward @ projection)
        return projection

    def has_moved_at(self, frame: int) -> bool:
        """Whether the array's pose at this frame differs from its listed positions."""
        return self.poses is not None and bool(self.poses[frame].any())

    def positions_at(self, frame: int) -> Array | None:
        """The positions, moved to the pose of this frame."""
        if self.positions is None or self.poses is None or not self.has_moved_at(frame):
            return self.positions
        x, y, angle = self.poses[frame]
        return as_points(as_complex(self.positions) * np.exp(1j * angle) + complex(x, y))


def _check_fits_a_boundary(positions: Array, facing: Point | None) -> None:
    try:
        Detectors.from_positions(positions, facing)
    except SideNeeded:
        pass  # The side is for the user to say.
    except ValueError as error:
        raise Problem(as_clause(error)) from error


def as_clause(error: Exception) -> str:
    """The error's message with a small first letter, so that it can follow a colon."""
    message = str(error)
    return message[:1].lower() + message[1:]


def check_position_count(position_count: int, trace_count: int) -> None:
    if position_count != trace_count:
        raise Problem(f"there are {position_count:,} positions for {trace_count:,} traces")


@dataclass(frozen=True, kw_only=True)
class ProgramTraces:
    """The traces in the file of a program that we know, with the meaning of each axis."""

    program: str
    entry: Entry
    detector_axis: int
    time_axis: int
    facts: Facts
    # The names of further axes. One without a name counts frames.
    axis_names: Mapping[int, str] = field(default_factory=dict)
    # Whether plainly named variables may add to the facts. Some programs use such names for other things.
    takes_companions: bool = True
    # The file's other traces, which the program's reader puts together if it is given their name.
    alternatives: tuple[ArrayInfo, ...] = ()
