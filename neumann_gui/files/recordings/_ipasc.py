"""The IPASC data format: HDF5 with the traces, the acquisition and the device."""

from __future__ import annotations

import io
import re
import uuid
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import FileError, PathLike, Problem, atomic_write, quoted, reading
from neumann_gui.files.entries import check_finite, check_size, native, shape_text
from neumann_gui.files.formats import (
    IPASC_DEVICE,
    IPASC_TRACES,
    Format,
    child,
    dataset_entry,
    detect_format,
    is_dataset,
    is_group,
    open_hdf5,
    stores_elsewhere,
)

from ._facts import Facts, check_position_count, check_recording_size, fit_detectors
from ._points import check_could_be_points, in_their_plane

if TYPE_CHECKING:
    from neumann_gui.core.geometry import Boundary, Detectors
    from neumann_gui.core.signals import Measurement

_META = "meta_data"
# What the format has no field for. PACFISH carries unknown keys through.
_EXTRAS = "neumann_gui"
# Simulated traces have no wavelength, but other readers insist on one.
_NOMINAL_WAVELENGTH = 800e-9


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


def read_ipasc(path: PathLike, *, wavelength: int = 0, frame: int = 0, sound_speed: float | None = None) -> Measurement:
    """Read one recording from an IPASC file, in SI units.

    A file from `write_ipasc` gives back all that was written. Any other is taken as pressure data
    (a = 1, b = 0) that start at time 0, on the circle, ellipse or convex curve through its detectors.

    Parameters
    ----------
    path
        The HDF5 file.
    wavelength, frame
        Which recording to read, counted from 0.
    sound_speed
        In m/s. It replaces the file's own, and is needed if the file gives none.

    Raises
    ------
    FileError
        If the file cannot be read, lacks something needed, or has detectors on no convex plane curve.
    """
    from neumann_gui.core.geometry import Acquisition
    from neumann_gui.core.signals import Measurement

    with reading(path):
        if (found := detect_format(path)) is not Format.HDF5:
            raise Problem(f"it is not an IPASC file; it holds {found.value}")
        with open_hdf5(path) as file:
            recording = IpascRecording(file)
            values = recording.read(wavelength, frame)
            detectors, numbers, step = recording.detectors(), recording.facts().numbers, recording.time_step()
        speed = numbers.get("sound_speed") if sound_speed is None else sound_speed
        if step is None:
            raise Problem(f"it gives no positive sampling rate in {_META}/ad_sampling_rate")
        if speed is None:
            raise Problem(f"it gives no {_META}/speed_of_sound, so pass sound_speed")
        try:
            acquisition = Acquisition(detectors, step, values.shape[1], speed, numbers.get("start_time", 0.0))
            return Measurement(values, acquisition, a=numbers.get("a", 1.0), b=numbers.get("b", 0.0))
        except ValueError as error:
            raise Problem(str(error)) from error


class IpascRecording:
    """An open IPASC file. `axes` are those of detector, time and, where present, wavelength and frame."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self._dataset = child(file, IPASC_TRACES)
        if not is_dataset(self._dataset):
            raise Problem(f"it is not an IPASC file, as it has no {quoted(IPASC_TRACES)}")
        self.entry = dataset_entry(IPASC_TRACES, self._dataset)
        shape = self.entry.shape
        if self.entry.refusal or not self.entry.size:
            self.entry.check()
        if not 2 <= len(shape) <= 4:
            raise Problem(f"{self.entry.subject} has {shape_text(shape)} values, but needs 2 to 4 axes")
        if (domain := _text(file, _META, "dimensionality")) in ("space", "time and space"):
            raise Problem(f"its {_META}/dimensionality is {quoted(domain)}, so it does not hold traces")
        self.axes = tuple(range(len(shape)))
        # MATLAB's HDF5 functions reverse the axes unless the writer permutes them first.
        if shape[0] != _detector_count(file) == shape[-1]:
            self.axes = self.axes[::-1]
        check_recording_size(shape[self.axes[0]], shape[self.axes[1]])

    def read(self, wavelength: int, frame: int) -> Array:
        """One [detector, sample] array; the rest stays on disk."""
        shape = [*(self.entry.shape[axis] for axis in self.axes), 1, 1]
        for what, position, count in (("wavelength", wavelength, shape[2]), ("frame", frame, shape[3])):
            if not 0 <= position < count:
                raise Problem(f"it has no {what} {position}; its {what}s are numbered from 0 to {count - 1}")
        check_size(shape[:2])
        wanted = (slice(None), slice(None), wavelength, frame)
        values = native(self._dataset[tuple(wanted[axis] for axis in self.axes)])
        values = values if self.axes[0] == 0 else values.T
        check_finite(values, self.entry.subject)
        return values

    def time_step(self) -> float | None:
        rate = _scalar(self._file, _META, "ad_sampling_rate")
        if rate is None or rate <= 0:
            return None
        # The reciprocal of a reciprocal can differ in the last digit.
        exact = _scalar(self._file, _META, _EXTRAS, "time_step")
        return exact if exact and 1 / exact == rate else 1 / rate

    def facts(self) -> Facts:
        facts = Facts()
        if (rate := _scalar(self._file, _META, "ad_sampling_rate")) and rate > 0:
            facts.state("sampling_rate", rate)
        speeds = _numbers(self._file, _META, "speed_of_sound")
        if speeds is not None and speeds.min() > 0:
            varies = bool(np.ptp(speeds))
            facts.state("sound_speed", speeds.mean(), is_guess=varies)
            if varies:
                facts.notes.append("The file gives a map of sound speeds; their mean was taken.")
        for name in ("start_time", "a", "b"):
            if (value := _scalar(self._file, _META, _EXTRAS, name)) is not None:
                facts.state(name, value)
        return facts

    def wavelengths(self) -> tuple[float, ...]:
        """In metres, one for each step of the wavelength axis; none if the file's make no sense."""
        stored = _numbers(self._file, _META, "acquisition_wavelengths")
        count = self.entry.shape[self.axes[2]] if len(self.axes) > 2 else 1
        if stored is None or stored.size != count:
            return ()
        metres = stored.ravel() * (1e-9 if stored.min() >= 100 else 1.0)
        return tuple(metres.tolist()) if metres.min() > 0 and metres.max() < 1e-3 else ()

    def detectors(self) -> Detectors:
        from neumann_gui.core.geometry import Detectors

        positions = detector_positions(self._file)
        check_position_count(len(positions), self.entry.shape[self.axes[0]])
        extras = child(self._file, _META, _EXTRAS)
        written, normals, weights = (_numbers(extras, key) for key in ("positions", "normals", "weights"))
        # Another program may have moved or removed detectors and carried the extras along.
        if (
            written is None
            or normals is None
            or weights is None
            or not np.array_equal(written.ravel(), positions.ravel())
        ):
            return fit_detectors(positions)
        try:
            return Detectors(positions, normals.reshape(-1, 2), weights.ravel(), _read_boundary(extras))
        except (TypeError, ValueError) as error:
            raise Problem(f"the geometry in {_META}/{_EXTRAS} is damaged ({error})") from error


def _detector_count(file: Any) -> int:
    group = child(file, IPASC_DEVICE, "detectors")
    return len(group) if is_group(group) else 0


def detector_positions(file: Any) -> Array:
    """(n, 2) positions in metres, in the plane of the detectors and in the order of their ids."""
    count = _detector_count(file)
    if count == 0:
        raise Problem(f"there are no detectors in {IPASC_DEVICE}/detectors")
    check_could_be_points((max(count, 3), 3), "it")
    group = child(file, IPASC_DEVICE, "detectors")
    points = []
    for key in sorted(group, key=_natural_order):
        position = _numbers(group, key, "detector_position")
        if position is None or position.size != 3:
            raise Problem(f"detector {quoted(key)} has no detector_position of three finite numbers")
        points.append(position.ravel())
    return in_their_plane(np.array(points))


def _natural_order(key: str) -> list[str | int]:
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", key))]


def _numbers(group: Any, *keys: str) -> Array | None:
    """The finite numbers at `keys`, or None. The format writes the text "None" for what is absent."""
    dataset = child(group, *keys)
    if not is_dataset(dataset):
        return None
    entry = dataset_entry(keys[-1], dataset)
    if dataset.dtype.kind not in "iuf" or not entry.size:
        return None
    entry.check()
    values = entry.fetch().astype(float)
    return values if np.isfinite(values).all() else None


def _scalar(group: Any, *keys: str) -> float | None:
    values = _numbers(group, *keys)
    return float(values.item()) if values is not None and values.size == 1 else None


def _text(group: Any, *keys: str) -> str | None:
    dataset = child(group, *keys)
    if not is_dataset(dataset) or stores_elsewhere(dataset) or dataset.size != 1 or dataset.dtype.itemsize > 256:
        return None
    value = np.asarray(dataset[()]).item()
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else None


def _read_boundary(extras: Any) -> Boundary:
    from neumann_gui.core.geometry import Circle, ConvexCurve, Ellipse

    def stored(key: str) -> Any:
        values = _numbers(extras, "boundary", key)
        if values is None:
            raise ValueError(f"it has no boundary/{key}")
        return values.tolist()

    match _text(extras, "boundary", "kind"):
        case "circle":
            return Circle(stored("radius"), center=stored("center"))
        case "ellipse":
            return Ellipse(stored("semi_axes"), angle=stored("angle"), center=stored("center"))
        case _:
            return ConvexCurve.through(stored("points"))


def _boundary_tree(boundary: Boundary) -> dict[str, Any]:
    from neumann_gui.core.geometry import Circle, ConvexCurve, Ellipse

    if isinstance(boundary, Circle):
        return {"kind": "circle", "radius": boundary.radius, "center": boundary.center}
    if isinstance(boundary, Ellipse):
        shape = {"semi_axes": boundary.semi_axes, "angle": boundary.angle, "center": boundary.center}
        return {"kind": "ellipse", **shape}
    points = boundary.points if isinstance(boundary, ConvexCurve) else boundary.outline[:-1:16]
    return {"kind": "curve", "points": points}


def write_ipasc(path: PathLike, data: Measurement, *, settings: str | None = None) -> None:
    """Write a measurement as an IPASC file, with the detectors in the plane z = 0.

    The format's units are SI, and the numbers are written as they are. `a`, `b`, the start time, the
    normals, the weights, the boundary and the text `settings` go into ``meta_data/neumann_gui``.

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
            _write_tree(file.create_group(_META), _acquisition_tree(data, settings))
            _write_tree(file.create_group(IPASC_DEVICE), _device_tree(data.acquisition.detectors))
        stream.write(buffer.getbuffer())


def _write_tree(group: Any, tree: Mapping[str, Any]) -> None:
    for key, value in tree.items():
        if isinstance(value, Mapping):
            _write_tree(group.create_group(key), value)
        elif value is not None:
            group[key] = value


def _acquisition_tree(data: Measurement, settings: str | None) -> dict[str, Any]:
    acquisition, detectors = data.acquisition, data.acquisition.detectors
    return {
        "uuid": str(uuid.uuid4()),
        "encoding": "UTF-8",
        "compression": "raw",
        "data_type": data.values.dtype.name,
        "dimensionality": "time",
        "sizes": np.array([*data.values.shape, 1, 1]),
        "ad_sampling_rate": 1 / acquisition.time_step,
        "speed_of_sound": float(acquisition.sound_speed),
        "acquisition_wavelengths": np.array([_NOMINAL_WAVELENGTH]),
        _EXTRAS: {
            "a": float(data.a),
            "b": float(data.b),
            "start_time": float(acquisition.start_time),
            "time_step": float(acquisition.time_step),
            "positions": detectors.positions,
            "normals": detectors.normals,
            "weights": detectors.weights,
            "boundary": _boundary_tree(detectors.boundary),
            "settings": settings,
        },
    }


def _device_tree(detectors: Detectors) -> dict[str, Any]:
    (left, bottom), (right, top) = detectors.boundary.outline.min(0), detectors.boundary.outline.max(0)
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
            "num_illuminators": 0,
        },
        "detectors": elements,
        "illuminators": {},
    }
