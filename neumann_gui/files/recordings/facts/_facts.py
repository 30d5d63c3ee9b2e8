"""What a file says about its recording, gathered as it is found."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

import numpy as np

from neumann_gui._shared import checks
from neumann_gui._shared.arrays import Array, Point, as_complex, as_points
from neumann_gui.core.geometry import Detectors, SideNeeded
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry

from ._points import plane_of

# An array that is no deeper than this share of its width could look either way.
_SHALLOW = 0.3


@dataclass
class Facts:
    """All is in SI and radians. `guessed` names the doubtful `numbers`, and "positions" if their unit is."""

    # Of sampling_rate, start_time, sound_speed, a, b, radius and pitch, those that the file gives.
    numbers: dict[str, float] = field(default_factory=dict)
    spreading: str | None = None
    positions: Array | None = None
    # The unit that the file has them in, if that is a guess.
    position_unit: float = 1.0
    # A point on the object's side of the positions.
    facing: Point | None = None
    # With their boundary, normals and weights, if the file stores all that.
    detectors: Detectors | None = None
    # Of each detector on a ring.
    angles: Array | None = None
    # Why the geometry that the file states cannot be used, as a clause.
    geometry_problem: str = ""
    # The lower left and the upper right corner.
    field_of_view: Array | None = None
    # The factors that the values were multiplied by, for each sample and for each detector.
    time_gain: Array | None = None
    detector_gain: Array | None = None
    # How far the array has moved at each frame: x, y, and an angle about the origin.
    poses: Array | None = None
    wavelengths: tuple[float, ...] = ()
    guessed: set[str] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def state(self, name: str, value: float, is_guess: bool = False) -> None:
        """Keep the first value found, unless it is a guess and this one is not. Two that disagree make a guess."""
        if name not in self.numbers or (name in self.guessed and not is_guess):
            self.numbers[name] = float(value)
            (self.guessed.add if is_guess else self.guessed.discard)(name)
        elif name == "sampling_rate" and not is_guess and not math.isclose(value, self.numbers[name], rel_tol=0.01):
            self.guessed.add(name)
            self.notes.append(
                f"The file gives two sampling rates, {self.numbers[name] / 1e6:.4g} and {value / 1e6:.4g} MHz."
            )

    def state_speeds(self, speeds: Array) -> None:
        """From one speed, or a map of them."""
        if np.isfinite(speeds).all() and speeds.min() > 0:
            varies = bool(np.ptp(speeds))
            self.state("sound_speed", speeds.mean() if varies else speeds.flat[0], is_guess=varies)
            if varies:
                self.notes.append("The file gives a map of sound speeds; their mean was taken.")

    @contextmanager
    def reading_geometry(self) -> Iterator[None]:
        """A failure inside is kept, and stops the import unless the user gives another geometry."""
        try:
            yield
        except Problem as problem:
            self.positions, self.geometry_problem = None, str(problem).rstrip(".")

    def place(self, points: Array, traces: int, toward: Array | None = None, box: Array | None = None) -> Array:
        """Take positions in 2D or 3D, with a point on the object's side and two corners of the field, if known.

        Returns the matrix that takes the file's coordinates to the image's.
        """
        check_position_count(len(points), traces)
        onto = plane_of(points, toward)
        flat = points @ onto
        extents = np.ptp(flat, axis=0)
        side = None if toward is None else toward @ onto - flat.mean(0)
        depth_axis = int(extents.argmin())
        if (
            side is not None
            and extents.min() < _SHALLOW * extents.max()
            and abs(side[depth_axis]) > extents.min() + 1e-3 * extents.max()
        ):
            if extents.min() < 1e-3 * extents.max():  # A straight probe goes on top, with depth running down.
                onto = np.column_stack([onto[:, 1 - depth_axis], -np.sign(side[depth_axis]) * onto[:, depth_axis]])
                self.notes.append("The probe is shown on top, with depth running down.")
            self.facing = checks.point("facing", np.asarray(toward) @ onto)
        self.positions = points @ onto + 0.0
        if box is not None and np.abs((box[1] - box[0]) @ onto).min() > 1e-3 * extents.max():
            self.field_of_view = np.sort(box @ onto, axis=0)
        with suppress(SideNeeded):  # That is for the user to say.
            fit_detectors(self.positions, self.facing)
        return onto

    def positions_at(self, frame: int) -> Array | None:
        if self.positions is None or self.poses is None or not self.poses[frame].any():
            return self.positions
        x, y, angle = self.poses[frame]
        return as_points(as_complex(self.positions) * np.exp(1j * angle) + complex(x, y))


def fit_detectors(positions: Array, facing: Point | None) -> Detectors:
    try:
        return Detectors.from_positions(positions, facing)
    except SideNeeded:
        raise
    except ValueError as error:
        raise Problem(as_clause(error)) from error


def as_clause(error: Exception) -> str:
    return str(error)[:1].lower() + str(error)[1:]


def check_position_count(count: int, traces: int) -> None:
    if count != traces:
        raise Problem(f"there are {count:,} positions for {traces:,} traces")


@dataclass(frozen=True)
class Described:
    """The traces of a program that we know, with the meaning of each axis."""

    program: str
    entry: Entry
    detector_axis: int
    time_axis: int
    facts: Facts
    # The names of further axes, where they are not frames.
    other_axes: Mapping[int, str] = field(default_factory=dict)
