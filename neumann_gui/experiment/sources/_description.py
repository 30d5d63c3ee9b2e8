"""A recording's settings as the description that `files` builds measurements from, and back.

Nothing is decided here. A value that is added to `Description` is copied in both directions, but for those of the
medium and the elements: a `Source` takes these from the setup, for recordings and simulations alike.
"""

from typing import Any, cast

import numpy as np

from neumann_gui import core
from neumann_gui._shared.arrays import Array
from neumann_gui.experiment.settings import (
    Boundary,
    Elements,
    Loss,
    MeasuredResponse,
    Medium,
    Recording,
    Setup,
    Stored,
    StoredMap,
    with_fields,
)
from neumann_gui.files.recordings import Description, Frame, Layout, ListedPositions, Ring, StoredGeometry

from ._guesses import guessed_paths, stated_paths

# The name of a map or a response that came with the traces.
FROM_THE_FILE = "the recording's file"


def description_of(setup: Setup) -> Description:
    """Describe the setup's recording, as one of ideal detectors in water. Its provenance stays in the settings."""
    recording = setup.recording
    assert recording is not None
    return Description(
        frame=Frame(
            values=recording.values.values,
            not_finite=recording.not_finite,
            time_gain=_vector(recording.time_gain),
            detector_gain=_vector(recording.detector_gain),
        ),
        layout=_layout_of(recording),
        sampling_rate=recording.sampling_rate,
        time_step=1 / recording.sampling_rate,
        start_time=recording.start_time,
        skipped_samples=recording.skipped_samples,
        sound_speed=setup.sound_speed,
        spreading=setup.spreading,
        speed_map=None,
        attenuation=None,
        element_width=0.0,
        response=None,
        a=recording.a,
        b=recording.b,
        left_out=recording.left_out,
        remove_gains=recording.remove_gains,
    )


def setup_of(description: Description) -> Setup:
    """The setup that holds a described recording. Raises ValueError for a value that settings cannot hold."""
    recording = with_fields(
        recording_of(description.frame),
        sampling_rate=description.sampling_rate,
        start_time=description.start_time,
        skipped_samples=description.skipped_samples,
        a=description.a,
        b=description.b,
        left_out=description.left_out,
        remove_gains=description.remove_gains,
        guessed=guessed_paths(description.provenance),
        stated=stated_paths(description.provenance),
    )
    return with_fields(
        Setup(),
        recording=_with_layout(recording, description.layout),
        sound_speed=description.sound_speed,
        spreading=cast(Any, description.spreading),  # The setup checks the word.
        medium=_medium_of(description),
        elements=_elements_of(description),
    )


def _medium_of(description: Description) -> Medium:
    medium = Medium()
    if description.speed_map is not None:
        medium = with_fields(medium, source="own", map=_stored_map(description.speed_map, FROM_THE_FILE))
    if loss := description.attenuation:
        medium = with_fields(medium, loss=Loss(decibels=loss.decibels, frequency=loss.frequency, power=loss.power))
    return medium


def _elements_of(description: Description) -> Elements:
    elements = with_fields(Elements(), width=description.element_width)
    if description.response is None:
        return elements
    return with_fields(elements, response="measured", measured=measured_response(description.response, FROM_THE_FILE))


def _stored_map(speed_map: core.SpeedMap, name: str) -> StoredMap:
    """The settings that hold a map of speeds."""
    x, y = speed_map.grid.center
    return StoredMap(values=Stored(speed_map.values), name=name, width=2 * speed_map.grid.half_width, x=x, y=y)


def measured_response(response: core.ImpulseResponse, name: str) -> MeasuredResponse:
    """The settings that hold an impulse response."""
    rows = Stored(np.atleast_2d(response.values))
    return MeasuredResponse(
        values=rows, name=name, sampling_rate=1 / response.time_step, start_time=response.start_time
    )


def recording_of(frame: Frame) -> Recording:
    """A recording of this frame, with all other settings at their defaults."""
    return Recording(
        values=Stored(frame.values),
        not_finite=frame.not_finite,
        time_gain=None if frame.time_gain is None else Stored(frame.time_gain[None, :]),
        detector_gain=_column(frame.detector_gain),
    )


def check_layout(recording: Recording) -> None:
    """Raise ValueError, with advice for the window's user, if the layout cannot go with the traces."""
    layout = _layout_of(recording)
    trace_count = len(recording.values.values)
    if layout.problem:
        raise ValueError(
            f"The geometry in the file cannot be used: {layout.problem}. "
            "Open a file of positions, or choose a layout yourself."
        )
    if layout.listed_count not in (None, trace_count):
        raise ValueError(
            f"There are {layout.listed_count} detector positions but {trace_count} traces. Check which axis is time, "
            "or open the positions that belong to this recording."
        )


def all_detectors(recording: Recording) -> core.Detectors:
    """The detectors of all the recording's traces, including those that are left out."""
    check_layout(recording)
    return _layout_of(recording).detectors(len(recording.values.values))


def _layout_of(recording: Recording) -> Layout:
    ring = Ring(
        radius=recording.radius,
        first_angle=recording.first_angle,
        last_angle=None if recording.full_ring else recording.last_angle,
        clockwise=recording.clockwise,
        angles=_vector(recording.angles),
    )
    listed = None
    if recording.positions is not None:
        stored = _stored_geometry(recording)
        listed = ListedPositions(
            recording.positions.values,
            recording.position_unit,
            recording.facing,
            stored,
            off_plane=recording.off_plane,
            sensor_order=recording.sensor_order,
        )
    pitch = recording.pitch if recording.line else None
    return Layout(ring, pitch=pitch, listed=listed, problem=recording.geometry_problem)


def _stored_geometry(recording: Recording) -> StoredGeometry | None:
    if recording.curve is None or recording.normals_and_weights is None:
        return None
    table = recording.normals_and_weights.values
    return StoredGeometry(recording.curve.curve(), normals=table[:, :2], weights=table[:, -1])


def _with_layout(recording: Recording, layout: Layout) -> Recording:
    ring = layout.ring
    recording = with_fields(
        recording,
        radius=ring.radius,
        first_angle=ring.first_angle,
        clockwise=ring.clockwise,
        angles=_column(ring.angles),
        geometry_problem=layout.problem,
    )
    if ring.last_angle is not None:
        recording = with_fields(recording, full_ring=False, last_angle=ring.last_angle)
    if layout.pitch is not None:
        recording = with_fields(recording, line=True, pitch=layout.pitch)
    if layout.listed is not None:
        recording = with_listed_positions(recording, layout.listed)
    return recording


def with_listed_positions(recording: Recording, listed: ListedPositions) -> Recording:
    """The recording with these positions, which take precedence over its line or ring."""
    recording = with_fields(
        recording,
        positions=Stored(listed.points),
        position_unit=listed.unit,
        facing=listed.facing,
        off_plane=listed.off_plane,
        sensor_order=listed.sensor_order,
    )
    if listed.stored is None:
        return recording
    table = np.column_stack([listed.stored.normals, listed.stored.weights])
    return with_fields(recording, curve=Boundary.of(listed.stored.boundary), normals_and_weights=Stored(table))


def _vector(stored: Stored | None) -> Array | None:
    return None if stored is None else stored.values.ravel()


def _column(vector: Array | None) -> Stored | None:
    return None if vector is None else Stored(vector[:, None])
