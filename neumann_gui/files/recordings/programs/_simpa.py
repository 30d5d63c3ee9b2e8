"""SIMPA's output file, which describes its probe by a few numbers in millimetres."""

import re

import numpy as np

from neumann_gui._shared.arrays import as_points
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import stacked
from neumann_gui.files.recordings.facts import Described, Facts, Variables, check_position_count

_MM = 1e-3


def simpa(variables: Variables) -> Described | None:
    """There is one array [detector, time] for each wavelength, named by it in nm."""
    members = [e for e in variables.entries if re.fullmatch(r"simulations/time_series_data/[\d.]+", e.name)]
    if not members or len({member.shape for member in members}) > 1 or len(members[0].long_axes) != 2:
        return None
    wavelengths = {member.name: float(member.name.rpartition("/")[2]) * 1e-9 for member in members}
    members.sort(key=lambda member: wavelengths[member.name])
    entry = members[0] if len(members) == 1 else stacked("simulations/time_series_data", members)
    facts = Facts(wavelengths=tuple(sorted(wavelengths.values())))
    # k-Wave may have taken shorter steps than the probe asks for.
    if step := variables.number("dt_acoustic_sim"):
        facts.state("sampling_rate", 1 / step)
    elif rate := variables.number("sampling_frequency_MHz"):
        facts.state("sampling_rate", rate * 1e6, is_guess=True)
    if (speeds := variables.array("simulation_properties/sos")) is not None:
        facts.state_speeds(speeds)
    with facts.reading_geometry():
        _place_probe(facts, variables, entry.shape[0])
    return Described("SIMPA", entry, 0, 1, facts, {2: "Wavelength"})


def _place_probe(facts: Facts, variables: Variables, traces: int) -> None:
    """The probe lies in the plane of x and z, and z is the depth."""
    if not (counted := variables.find("digital_device/.*number_detector_elements")):
        return
    home = counted.name.rpartition("/")[0]
    kind = home.rpartition("/")[2]
    pitch, radius, turn = (
        variables.number(f"{re.escape(home)}/{name}") for name in ("pitch_mm", "radius_mm", "angular_origin_offset")
    )
    check_position_count(int(counted.load().item()), traces)
    if kind == "LinearArrayDetectionGeometry" and pitch:
        places = (np.arange(traces) - (traces - 1) / 2) * pitch + 0j
    elif kind == "CurvedArrayDetectionGeometry" and pitch and radius and turn is not None:
        angles = (np.arange(traces) - traces // 2 + 0.5) * pitch / radius - turn
        places = radius * (np.sin(angles) - 1j * np.cos(angles))
    else:
        raise Problem(f"its probe is a {kind}, and only linear and curved ones lie in a plane")
    extent = variables.array(f"{re.escape(home)}/field_of_view_extent_mm")
    box = extent.reshape(3, 2)[::2].T * (_MM, -_MM) if extent is not None and extent.size == 6 else None
    facts.place(as_points(places) * _MM, traces, np.array([0, 0 if radius else -traces * pitch * _MM / 2]), box)
