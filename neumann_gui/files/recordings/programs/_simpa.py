"""SIMPA's output file, which describes its probe by a few numbers in millimetres."""

import re

import numpy as np

from neumann_gui._shared.arrays import Array, as_points
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, stacked
from neumann_gui.files.recordings.facts import Aspect, Facts, ProgramTraces, Variables, check_position_count

from ._responses import state_gaussian_band

_MILLIMETRE = 1e-3
_NANOMETRE = 1e-9
_TRACES_GROUP = "simulations/time_series_data"


def simpa(variables: Variables) -> ProgramTraces | None:
    """Recognise an output file. It has one array [detector, time] for each wavelength, named by that in nm."""
    arrays = [entry for entry in variables.entries if re.fullmatch(rf"{_TRACES_GROUP}/[\d.]+", entry.name)]
    shapes = {array.shape for array in arrays}
    if len(shapes) != 1 or len(arrays[0].long_axes) != 2:
        return None
    arrays.sort(key=_wavelength_of)
    entry = arrays[0] if len(arrays) == 1 else stacked(_TRACES_GROUP, arrays)
    facts = Facts(wavelengths=tuple(map(_wavelength_of, arrays)))
    # k-Wave may have taken shorter steps than the probe asks for.
    if time_step := variables.number("dt_acoustic_sim"):
        facts.state_sampling_rate(1 / time_step)
    elif megahertz := variables.number("sampling_frequency_MHz"):
        facts.state_sampling_rate(megahertz * 1e6, is_guess=True)
    _state_medium(facts, variables)
    _state_elements(facts, variables, time_step)
    facts.spreading = _spreading(variables)
    with facts.keeping_geometry_problem():
        _place_probe(facts, variables, entry.shape[0])
    return ProgramTraces(
        program="SIMPA",
        entry=entry,
        detector_axis=0,
        time_axis=1,
        facts=facts,
        axis_names={2: "Wavelength"},
        # The probe's nominal rate and the speeds of single molecules have plain names.
        takes_companions=False,
    )


def _state_medium(facts: Facts, variables: Variables) -> None:
    speeds = variables.array("simulation_properties/sos")
    if speeds is not None and speeds.min() > 0:
        facts.sound_speed.state(speeds.mean() if np.ptp(speeds) else speeds.flat[0])
        if np.ptp(speeds):
            facts.doubt(Aspect.SOUND_SPEED, "The file's map of sound speeds is not followed; its mean was taken.")
    elif speed := variables.number("speed_of_sound"):
        facts.sound_speed.state(speed)
        facts.doubt(Aspect.SOUND_SPEED, "The sound speed is that of the first tissue in the file's settings.")
    unused = variables.present("simulation_properties/alpha_coeff")
    if variables.varies("simulation_properties/density"):
        unused += variables.present("simulation_properties/density")
    facts.note_unused(unused)


def _state_elements(facts: Facts, variables: Variables, time_step: float | None) -> None:
    width = variables.number("digital_device/.*detector_element_width_mm") or 0
    if width > 0:
        facts.element_width.state(width * _MILLIMETRE)
    center = variables.number("digital_device/.*center_frequency_Hz")
    percent = variables.number("digital_device/.*bandwidth_percent")
    # Every probe has a band, but it is applied only on request.
    if variables.number("model_sensor_frequency_response") and center and percent:
        state_gaussian_band(facts, center, percent, time_step)


def _spreading(variables: Variables) -> str | None:
    """SIMPA simulates in 3D if it is told to, or if the probe's field of view is no plane."""
    if variables.number("acoustic_simulation_3d"):
        return "spherical"
    extents = variables.array("digital_device/.*DetectionGeometry/field_of_view_extent_mm")
    if extents is None or extents.size != 6:
        return None
    x_length, y_length, _ = np.ptp(extents.reshape(3, 2), axis=1)
    return "spherical" if x_length > 0 and y_length > 0 else "cylindrical"


def _wavelength_of(array: Entry) -> float:
    return float(array.name.removeprefix(f"{_TRACES_GROUP}/")) * _NANOMETRE


def _place_probe(facts: Facts, variables: Variables, trace_count: int) -> None:
    """The probe lies in the plane of x and z. The depth z runs down the image."""
    element_count = variables.find("digital_device/.*number_detector_elements")
    if element_count is None:
        return
    group, _, _ = element_count.name.rpartition("/")
    _, _, kind = group.rpartition("/")
    in_group = re.escape(group)
    pitch = variables.number(f"{in_group}/pitch_mm")
    radius = variables.number(f"{in_group}/radius_mm")
    angle_offset = variables.number(f"{in_group}/angular_origin_offset")
    check_position_count(int(element_count.load().item()), trace_count)

    elements = np.arange(trace_count)
    if kind == "LinearArrayDetectionGeometry" and pitch:
        places = (elements - (trace_count - 1) / 2) * pitch + 0j
    elif kind == "CurvedArrayDetectionGeometry" and pitch and radius and angle_offset is not None:
        angles = (elements - trace_count // 2 + 0.5) * pitch / radius - angle_offset
        places = radius * (np.sin(angles) - 1j * np.cos(angles))
    else:
        raise Problem(f"its probe is a {kind}, and only linear and curved ones lie in a plane")
    # A curved probe faces its centre, and a straight one a point half its width below.
    object_height = 0 if radius else -trace_count * pitch * _MILLIMETRE / 2
    corners = _field_corners(variables.array(f"{in_group}/field_of_view_extent_mm"))
    facts.place(as_points(places) * _MILLIMETRE, trace_count, np.array([0, object_height]), corners)


def _field_corners(extents: Array | None) -> Array | None:
    """Two opposite corners in the image's coordinates, from the field's start and end along x, y and z in mm."""
    if extents is None or extents.size != 6:
        return None
    x_ends, _, z_ends = extents.reshape(3, 2)
    return np.column_stack([x_ends * _MILLIMETRE, -z_ends * _MILLIMETRE])
