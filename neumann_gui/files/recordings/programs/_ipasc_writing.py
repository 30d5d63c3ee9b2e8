"""Writing the IPASC data format."""

import io
import uuid
from collections.abc import Mapping
from typing import Any

import numpy as np

from neumann_gui.core.geometry import Boundary, Circle, ClosedCurve, ConvexCurve, Detectors, Ellipse, Line, Polygon
from neumann_gui.core.signals import Measurement
from neumann_gui.files.access import PathLike, atomic_write
from neumann_gui.files.formats import IPASC_DEVICE, IPASC_TRACES

from ._ipasc_fields import EXTRAS, META
from ._ipasc_physics import physics_tree

# Simulated traces have no wavelength, but other readers insist on one.
_NOMINAL_WAVELENGTH = 800e-9
# A closed boundary of any other kind is stored as a curve through every so many points of its outline.
_OUTLINE_STRIDE = 16


def _boundary_tree(boundary: Boundary) -> dict[str, Any]:
    if isinstance(boundary, Circle):
        return {"kind": "circle", "radius": boundary.radius, "center": boundary.center}
    if isinstance(boundary, Ellipse):
        return {"kind": "ellipse", "semi_axes": boundary.semi_axes, "angle": boundary.angle, "center": boundary.center}
    for curve, kind in ((ConvexCurve, "curve"), (ClosedCurve, "closed curve"), (Polygon, "polygon"), (Line, "line")):
        if isinstance(boundary, curve):
            return {"kind": kind, "points": boundary.points}
    if not boundary.is_closed:  # It is fitted to the positions again when it is read.
        return {"kind": "found", "facing": boundary.facing}
    return {"kind": "curve", "points": boundary.outline[:-1:_OUTLINE_STRIDE]}


def write_ipasc(path: PathLike, data: Measurement, *, settings: str | None = None) -> None:
    """Write a measurement as an IPASC file, with the detectors in the plane z = 0.

    The format's units are SI, and the numbers are written as they are. `a`, `b`, the start time, the
    spreading, the normals, the weights, the boundary, the map of speeds, the attenuation, the elements' width and
    response, and the text `settings` go into ``meta_data/neumann_gui``.

    Raises
    ------
    FileError
        If the file cannot be written. A file that was there before then stays as it was.
    """
    import h5py

    with atomic_write(path) as stream:
        # HDF5 does not recover from a write that fails, so it never meets the disk.
        buffer = io.BytesIO()
        with h5py.File(buffer, "w") as file:
            file[IPASC_TRACES] = data.values[:, :, None, None]
            _write_tree(file.create_group(META), _acquisition_tree(data, settings))
            _write_tree(file.create_group(IPASC_DEVICE), _device_tree(data.acquisition.detectors))
        stream.write(buffer.getbuffer())


def _write_tree(group: Any, tree: Mapping[str, Any]) -> None:
    for key, value in tree.items():
        if isinstance(value, Mapping):
            _write_tree(group.create_group(key), value)
        elif value is not None:
            group[key] = value


def _acquisition_tree(data: Measurement, settings: str | None) -> dict[str, Any]:
    acquisition = data.acquisition
    detectors = acquisition.detectors
    return {
        "uuid": str(uuid.uuid4()),
        "encoding": "UTF-8",
        "compression": "raw",
        "data_type": "float" if data.values.dtype == np.float32 else "double",
        "dimensionality": "time",
        "sizes": np.array([*data.values.shape, 1, 1]),
        "ad_sampling_rate": 1 / acquisition.time_step,
        "speed_of_sound": float(acquisition.sound_speed),
        "acquisition_wavelengths": np.array([_NOMINAL_WAVELENGTH]),
        EXTRAS: {
            "a": float(data.a),
            "b": float(data.b),
            "start_time": float(acquisition.start_time),
            "spreading": acquisition.spreading,
            "time_step": float(acquisition.time_step),
            "positions": detectors.positions,
            "normals": detectors.normals,
            "weights": detectors.weights,
            "boundary": _boundary_tree(detectors.boundary),
            "settings": settings,
            **physics_tree(acquisition),
        },
    }


def _device_tree(detectors: Detectors) -> dict[str, Any]:
    region = detectors.boundary.region()
    left, bottom = region.min(axis=0)
    right, top = region.max(axis=0)
    # A detector faces the sample, against the outward normal.
    elements = {
        f"{number:010d}": {
            "detector_position": np.append(position, 0),
            "detector_orientation": np.append(-normal, 0),
        }
        for number, (position, normal) in enumerate(zip(detectors.positions, detectors.normals, strict=True))
    }
    return {
        "general": {
            "unique_identifier": str(uuid.uuid4()),
            "field_of_view": np.array([left, right, bottom, top, 0, 0]),
            "num_detectors": len(detectors),
            "num_illuminators": 1,
        },
        "detectors": elements,
        # PACFISH drops an empty group, and then finds it missing.
        "illuminators": {"0000000000": {"illumination_element": "not modelled"}},
    }
