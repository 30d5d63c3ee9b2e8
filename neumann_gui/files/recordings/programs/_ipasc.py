"""The IPASC data format: HDF5 with the traces, the acquisition and the device."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import FileError, PathLike, Problem, quoted, reading
from neumann_gui.files.entries import Entry, check_recording_size, shape_text
from neumann_gui.files.formats import IPASC_TRACES, Format, child, dataset_entry, detect_format, is_dataset, open_hdf5
from neumann_gui.files.recordings.facts import Aspect, Facts, ProgramTraces, Variables

from ._energies import state_energies
from ._ipasc_device import detector_groups, field_corners, natural_order, place_device
from ._ipasc_fields import EXTRAS, META, number_at, numbers_at, text_at
from ._ipasc_physics import state_physics

# Gives the finite numbers of a field of the acquisition, or None.
_FieldReader = Callable[[str], Array | None]

# Fields of each detector that bear on the image. The format gives a frequency response no phase.
_UNUSED_OF_DETECTORS = ("frequency_response", "angular_response", "detector_geometry")
_FEWEST_SAMPLES = 16


class _Axes(NamedTuple):
    detector: int
    time: int
    # That of the wavelengths and that of the frames, as far as there are such.
    further: list[int]


def is_ipasc(path: PathLike) -> bool:
    """Whether the file is HDF5 with IPASC's traces in it. One that cannot be read at all is not."""
    try:
        with reading(path):
            if detect_format(path) is not Format.HDF5:
                return False
            with open_hdf5(path) as file:
                return bool(file.id.links.exists(IPASC_TRACES.encode()))
    except FileError:
        return False


def ipasc_traces(file: Any) -> ProgramTraces:
    """Read an open IPASC file. Its axes are detector, time and, where present, wavelength and frame."""
    entry = _traces_entry(file)
    groups = detector_groups(file)
    axes = _axes_of(entry.shape, len(groups))
    trace_count = entry.shape[axes.detector]
    check_recording_size(trace_count, entry.shape[axes.time])

    facts = Facts()
    _state_acquisition(facts, file)
    state_physics(facts, child(file, META, EXTRAS), trace_count)
    with facts.keeping_geometry_problem():
        place_device(facts, file, trace_count)
    first_detector = child(groups, next(iter(groups))) if len(groups) > 0 else None
    unused = [key for key in _UNUSED_OF_DETECTORS if numbers_at(first_detector, key) is not None]
    return _with_common_fields(entry, axes, facts, partial(numbers_at, file, META), unused, takes_companions=False)


def ipasc_struct(variables: Variables) -> ProgramTraces | None:
    """Recognise what IPASC's MATLAB tools hold, saved as a struct."""
    entry = variables.find(IPASC_TRACES)
    if entry is None or not 2 <= len(entry.shape) <= 4:
        return None

    def read_field(key: str) -> Array | None:
        field = variables.find(key)
        if field is None or field.refusal or field.size == 0:
            return None
        values = field.part((slice(None),) * len(field.shape)).astype(float)
        return values if np.isfinite(values).all() else None

    facts = Facts()
    positions = [position for position in variables.matching("detector_position") if position.size == 3]
    positions.sort(key=lambda position: natural_order(position.name))
    axes = _axes_of(entry.shape, len(positions))
    if positions:
        with facts.keeping_geometry_problem():
            corners = field_corners(variables.array("field_of_view"))
            field_centre = None if corners is None else corners.mean(0)
            points = np.array([position.load().ravel() for position in positions])
            facts.place(points, entry.shape[axes.detector], field_centre, corners)
    speeds = read_field("speed_of_sound")
    if speeds is not None and speeds.size > 1:
        facts.state_speeds(speeds)
    unused = [key for key in _UNUSED_OF_DETECTORS if read_field(key) is not None]
    return _with_common_fields(entry, axes, facts, read_field, unused, takes_companions=True)


def _axes_of(shape: tuple[int, ...], listed_count: int) -> _Axes:
    """Find the axes by the number of detectors that the device lists, which is 0 if there is none."""
    last = len(shape) - 1
    standard = _Axes(0, 1, list(range(2, last + 1)))
    # MATLAB's HDF5 functions reverse the axes unless the writer permutes them first.
    backwards = _Axes(last, last - 1, list(range(last - 2, -1, -1)))
    time_first = _Axes(1, 0, standard.further)
    fitting = [axes for axes in (standard, backwards, time_first) if listed_count in (0, shape[axes.detector])]
    plausible = [axes for axes in fitting if shape[axes.time] >= _FEWEST_SAMPLES]
    return next(iter(plausible or fitting), standard)


def _with_common_fields(
    entry: Entry, axes: _Axes, facts: Facts, read_field: _FieldReader, unused: list[str], *, takes_companions: bool
) -> ProgramTraces:
    """Add the fields that a file and a struct have alike. The detectors must have been placed."""
    wavelength_count, frame_count = [*(entry.shape[axis] for axis in axes.further), 1, 1][:2]
    facts.wavelengths = _wavelengths(read_field, wavelength_count)
    _state_gains(facts, read_field, entry.shape[axes.detector], entry.shape[axes.time])
    energies = read_field("pulse_energy")
    if energies is not None:
        state_energies(facts, "pulse_energy", energies, entry.shape, axes.further)
    if facts.positions is not None:
        projection = np.eye(3, 2) if facts.projection is None else facts.projection
        _state_poses(facts, read_field("measurement_spatial_poses"), projection, frame_count)
    band_limits = read_field("frequency_domain_filter")
    if band_limits is not None and band_limits.max() > 0:
        unused = [*unused, "frequency_domain_filter"]
    facts.note_unused(unused)
    if "frequency_response" in unused:
        facts.notes.append("A frequency response has no phase, so undoing it needs an impulse response of your own.")
    return ProgramTraces(
        program="IPASC",
        entry=entry,
        detector_axis=axes.detector,
        time_axis=axes.time,
        facts=facts,
        axis_names=dict(zip(axes.further, ("Wavelength", "Frame"), strict=False)),
        takes_companions=takes_companions,
    )


def _traces_entry(file: Any) -> Entry:
    dataset = child(file, IPASC_TRACES)
    if not is_dataset(dataset):
        raise Problem(f"it is not an IPASC file, as it has no {quoted(IPASC_TRACES)}")
    entry = dataset_entry(IPASC_TRACES, dataset)
    entry.check(())
    if not 2 <= len(entry.shape) <= 4:
        raise Problem(f"{entry.subject} has {shape_text(entry.shape)} values, but needs 2 to 4 axes")
    domain = text_at(file, META, "dimensionality")
    if domain in ("space", "time and space"):
        raise Problem(f"its {META}/dimensionality is {quoted(domain)}, so it does not hold traces")
    return entry


def _state_acquisition(facts: Facts, file: Any) -> None:
    """Take the sampling rate and the sound speed, and what `write_ipasc` adds to them."""
    rate = number_at(file, META, "ad_sampling_rate")
    if rate is not None and rate > 0:
        facts.state_sampling_rate(rate)
        # The reciprocal of a reciprocal can differ in the last digit.
        time_step = number_at(file, META, EXTRAS, "time_step")
        if time_step and 1 / time_step == rate:
            facts.exact_time_step = time_step
    speeds = numbers_at(file, META, "speed_of_sound")
    if speeds is not None:
        facts.state_speeds(speeds)
    for key, number in (("start_time", facts.start_time), ("a", facts.a), ("b", facts.b)):
        value = number_at(file, META, EXTRAS, key)
        if value is not None:
            number.state(value)
            facts.spreading = text_at(file, META, EXTRAS, "spreading") or "cylindrical"


def _wavelengths(read_field: _FieldReader, count: int) -> tuple[float, ...]:
    """The wavelength in metres at each step of that axis. The tuple is empty if the file's make no sense."""
    for key in ("acquisition_wavelengths", "acquisition_optical_wavelengths"):
        stored = read_field(key)
        if stored is None or stored.size != count:
            continue
        is_in_nanometres = stored.min() >= 100
        metres = stored.ravel() * (1e-9 if is_in_nanometres else 1.0)
        is_light = metres.min() > 0 and metres.max() < 1e-3
        return tuple(metres.tolist()) if is_light else ()
    return ()


def _state_gains(facts: Facts, read_field: _FieldReader, trace_count: int, sample_count: int) -> None:
    usable_names = []

    def read_gain(key: str, count: int) -> Array | None:
        stored = read_field(key)
        if stored is None or (stored == 1).all():
            return None
        if stored.size != count or stored.min() <= 0:
            facts.notes.append(f"The file's {key} is not {count} positive numbers, so it cannot be divided out.")
            return None
        usable_names.append(key.replace("_", " "))
        return stored.ravel()

    facts.time_gain = read_gain("time_gain_compensation", sample_count)
    facts.detector_gain = read_gain("element_dependent_gain", trace_count)
    overall_gain = read_gain("overall_gain", 1)
    if overall_gain is not None:
        if facts.detector_gain is None:
            facts.detector_gain = np.ones(trace_count)
        facts.detector_gain = facts.detector_gain * overall_gain
    if usable_names:
        facts.notes.append(f"The values include the file's {' and '.join(usable_names)}, which can be divided out.")


def _state_poses(facts: Facts, poses: Array | None, projection: Array, frame_count: int) -> None:
    """A pose is a shift and three angles. Their order is not laid down, so only a rotation in the plane is applied."""
    if poses is None or not poses.any():
        return
    if poses.shape == (frame_count, 6):
        shifts, rotations = poses[:, :3], poses[:, 3:]
        normal = np.cross(*projection.T)
        angles = rotations @ normal
        if np.allclose(rotations, np.outer(angles, normal), atol=1e-6):
            facts.poses = np.column_stack([shifts @ projection, angles])
            facts.notes.append("The detectors of each frame are moved as the file's poses say.")
            return
    facts.guessed.add(Aspect.POSES)
    facts.notes.append(
        "The file's poses are not applied: they are not one shift and turn within the plane for each frame."
    )
