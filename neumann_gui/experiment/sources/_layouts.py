"""A recording's detectors, from its settings."""

import math

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import as_points
from neumann_gui._shared.cache import Cache
from neumann_gui.core.geometry import evenly_spaced, probe_on_top
from neumann_gui.experiment.settings import Recording, Stored

# Equal layouts give one object, by which the back-projection finds what it has prepared.
_CACHE = Cache(2 * 2**20)
_NO_VALUES = Stored(np.zeros((1, 1)))


def all_detectors(recording: Recording) -> core.Detectors:
    """With those that are left out."""
    if recording.geometry_problem:
        raise ValueError(
            f"The geometry in the file cannot be used: {recording.geometry_problem}. "
            "Open a file of positions, or choose a layout yourself."
        )
    count = len(recording.values.values)
    listed = recording.positions or (None if recording.line else recording.angles)
    if listed and len(listed.values) != count:
        raise ValueError(
            f"There are {len(listed.values)} detector positions but {count} traces. Check which axis is time, "
            "or open the positions that belong to this recording."
        )
    layout = _layout_alone(recording)
    return _CACHE.get((count, layout), lambda: _detectors(layout, count))


def _layout_alone(recording: Recording) -> Recording:
    return Recording(
        values=_NO_VALUES,
        radius=recording.radius,
        first_angle=recording.first_angle,
        last_angle=recording.last_angle,
        full_ring=recording.full_ring,
        clockwise=recording.clockwise,
        angles=recording.angles,
        line=recording.line,
        pitch=recording.pitch,
        positions=recording.positions,
        position_unit=recording.position_unit,
        facing=recording.facing,
        curve=recording.curve,
        normals_and_weights=recording.normals_and_weights,
    )


def used_detectors(recording: Recording) -> core.Detectors:
    everyone = all_detectors(recording)
    return _CACHE.get((everyone, recording.absent), lambda: everyone.without(recording.absent))


def _detectors(recording: Recording, count: int) -> core.Detectors:
    if recording.positions:
        unit, stored = recording.position_unit, recording.normals_and_weights
        if recording.curve and stored and unit == 1:
            return core.Detectors(
                recording.positions.values, stored.values[:, :2], stored.values[:, -1], recording.curve.curve()
            )
        return core.Detectors.from_positions(
            recording.positions.values * unit, recording.facing and np.multiply(recording.facing, unit)
        )
    if recording.line:
        return probe_on_top(count, recording.pitch)
    ring, direction = core.Circle(recording.radius), -1 if recording.clockwise else 1
    if recording.angles:
        return ring.detectors_at(ring.radius * as_points(np.exp(1j * direction * recording.angles.values.ravel())))
    # The small shift makes equal first and last angles a whole turn, and not none.
    arc = (direction * (recording.last_angle - recording.first_angle) - 1e-9) % math.tau + 1e-9
    sweep = direction * (math.tau if recording.full_ring else arc)
    return evenly_spaced(ring, count, recording.first_angle, sweep, is_arc=not recording.full_ring)
