"""The grid, detectors and time axis that a setup describes."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array, Point
from neumann_gui._shared.limits import MAX_SAMPLES
from neumann_gui.core.geometry import evenly_spaced
from neumann_gui.experiment.settings import Recording, Setup, Stored


@dataclass(frozen=True, eq=False)
class Geometry:
    grid: core.Grid
    acquisition: core.Acquisition

    @property
    def detectors(self) -> core.Detectors:
        return self.acquisition.detectors

    @property
    def boundary(self) -> core.Boundary:
        return self.detectors.boundary

    @property
    def radius(self) -> float:
        """Half the diameter: the length that is 1 in the paper."""
        return self.boundary.diameter / 2


def geometry_of(setup: Setup) -> Geometry:
    if recording := setup.recording:
        detectors = recording_detectors(recording)
        acquisition = core.Acquisition(
            detectors, 1 / recording.sampling_rate, recording.values.values.shape[1], setup.sound_speed,
            recording.start_time,
        )  # fmt: skip
        return Geometry(_grid(setup, detectors.boundary), acquisition)

    boundary, layout = setup.boundary.curve(), setup.detectors
    grid = _grid(setup, boundary, (setup.phantom.frame or setup.boundary).curve())
    step = layout.step * grid.spacing
    samples = math.floor(layout.duration * boundary.diameter / 2 / step + 1e-6) + 1
    if samples > MAX_SAMPLES:
        raise ValueError(
            f"The recording would have {samples:,} samples, past the limit of {MAX_SAMPLES:,}. "
            "Reduce the recording time or the grid size, or lengthen the time step."
        )
    if samples < 2:
        raise ValueError("The recording is shorter than one time step. Lengthen it, or shorten the step.")
    detectors = boundary.detectors(layout.count, layout.start, min(layout.span, math.tau))
    return Geometry(grid, core.Acquisition(detectors, step / setup.sound_speed, samples, setup.sound_speed))


def square_round(*boundaries: core.Boundary) -> tuple[float, Point]:
    """The half-width and the centre of the smallest upright square that holds the boundaries."""
    x, y = np.concatenate([boundary.outline for boundary in boundaries]).T
    half_width = float(max(np.ptp(x), np.ptp(y))) / 2
    # Rounding keeps a centre of zero at zero.
    digits = 12 - math.floor(math.log10(half_width))
    return round(half_width, digits), (
        round(float(x.min() + x.max()) / 2, digits) + 0.0,
        round(float(y.min() + y.max()) / 2, digits) + 0.0,
    )


def _grid(setup: Setup, *boundaries: core.Boundary) -> core.Grid:
    view = setup.view
    if view.automatic:
        return core.Grid(view.size, *square_round(*boundaries))
    return core.Grid(view.size, view.width / 2, (view.x, view.y))


def recording_detectors(recording: Recording) -> core.Detectors:
    count = len(recording.values.values)
    if recording.positions is not None:
        if (given := len(recording.positions.values)) != count:
            raise ValueError(
                f"There are {given} detector positions but {count} traces. Check which axis is time, "
                "or open the positions that belong to this recording."
            )
        return _fitted(recording.positions, recording.position_unit)

    direction = -1 if recording.clockwise else 1
    # The small shift makes equal first and last angles a whole turn, and not none.
    arc = (direction * (recording.last_angle - recording.first_angle) - 1e-9) % math.tau + 1e-9
    sweep = direction * (math.tau if recording.full_ring else arc)
    ring = core.Circle(recording.radius)
    return evenly_spaced(ring, count, recording.first_angle, sweep, is_arc=not recording.full_ring)


@lru_cache(maxsize=4)
def _fitted(positions: Stored, unit: float) -> core.Detectors:
    return core.Detectors.from_positions(positions.values * unit)


def to_field(grid: core.Grid, relative: Point) -> Point:
    """The place of a point given in half-widths from the grid's centre."""
    return grid.center[0] + grid.half_width * relative[0], grid.center[1] + grid.half_width * relative[1]


def from_field(grid: core.Grid, place: Point) -> Point:
    return (place[0] - grid.center[0]) / grid.half_width, (place[1] - grid.center[1]) / grid.half_width


def covered_outline(geometry: Geometry) -> Array | None:
    """The edge of the region whose sound reaches every detector in time, or None if there is none."""
    offsets = geometry.detectors.positions[:: max(1, len(geometry.detectors) // 256)] - geometry.boundary.center
    slack = max(geometry.acquisition.reach, 0) ** 2 - (offsets**2).sum(1)
    if slack.min() <= 0:
        return None
    rim = geometry.boundary.outline[::32] - geometry.boundary.center
    lengths = np.hypot(*rim.T)
    along = rim @ offsets.T / lengths[:, None]
    reach = (along + np.sqrt(slack + along**2)).min(1)
    return np.asarray(geometry.boundary.center + rim * np.minimum(reach / lengths, 1)[:, None])
