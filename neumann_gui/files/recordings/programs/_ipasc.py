"""The IPASC data format: HDF5 with the traces, the acquisition and the device."""

from __future__ import annotations

import math
import re
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.core.geometry import Boundary, Circle, ClosedCurve, ConvexCurve, Detectors, Ellipse, Line, Polygon
from neumann_gui.files.access import FileError, PathLike, Problem, quoted, reading
from neumann_gui.files.entries import check_recording_size, shape_text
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
from neumann_gui.files.recordings.facts import Described, Facts, check_could_be_points, check_position_count

META = "meta_data"
# What the format has no field for. PACFISH carries unknown keys through.
EXTRAS = "neumann_gui"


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


def describe_ipasc(file: Any) -> Described:
    """The axes are detector, time and, where present, wavelength and frame."""
    dataset = child(file, IPASC_TRACES)
    if not is_dataset(dataset):
        raise Problem(f"it is not an IPASC file, as it has no {quoted(IPASC_TRACES)}")
    entry = dataset_entry(IPASC_TRACES, dataset)
    entry.check(())
    if not 2 <= len(entry.shape) <= 4:
        raise Problem(f"{entry.subject} has {shape_text(entry.shape)} values, but needs 2 to 4 axes")
    if (domain := _text(file, META, "dimensionality")) in ("space", "time and space"):
        raise Problem(f"its {META}/dimensionality is {quoted(domain)}, so it does not hold traces")
    axes = tuple(range(len(entry.shape)))
    # MATLAB's HDF5 functions reverse the axes unless the writer permutes them first.
    if entry.shape[0] != len(_elements(file)) == entry.shape[-1]:
        axes = axes[::-1]
    traces, samples, wavelengths, frames = [*(entry.shape[axis] for axis in axes), 1, 1][:4]
    check_recording_size(traces, samples)
    facts = Facts(wavelengths=_wavelengths(file, wavelengths))
    _state_timing(facts, file)
    _state_gains(facts, file, traces, samples)
    with facts.reading_geometry():
        _state_poses(
            facts, _numbers(file, META, "measurement_spatial_poses"), place_device(facts, file, traces), frames
        )
    return Described(
        "IPASC", entry, axes[0], axes[1], facts, dict(zip(axes[2:], ("Wavelength", "Frame"), strict=False))
    )


def _state_timing(facts: Facts, file: Any) -> None:
    if (rate := _scalar(file, META, "ad_sampling_rate")) and rate > 0:
        facts.state("sampling_rate", rate)
        # The reciprocal of a reciprocal can differ in the last digit.
        if (exact := _scalar(file, META, EXTRAS, "time_step")) and 1 / exact == rate:
            facts.state("time_step", exact)
    if (speeds := _numbers(file, META, "speed_of_sound")) is not None:
        facts.state_speeds(speeds)
    for name in ("start_time", "a", "b"):
        if (value := _scalar(file, META, EXTRAS, name)) is not None:
            facts.state(name, value)
            facts.spreading = _text(file, META, EXTRAS, "spreading") or "cylindrical"


def _wavelengths(file: Any, count: int) -> tuple[float, ...]:
    """In metres, one for each step of the wavelength axis; none if the file's make no sense."""
    for key in ("acquisition_wavelengths", "acquisition_optical_wavelengths"):
        if (stored := _numbers(file, META, key)) is not None and stored.size == count:
            metres = stored.ravel() * (1e-9 if stored.min() >= 100 else 1.0)
            return tuple(metres.tolist()) if metres.min() > 0 and metres.max() < 1e-3 else ()
    return ()


def _state_gains(facts: Facts, file: Any, traces: int, samples: int) -> None:
    gains = {}
    for key, count in (("time_gain_compensation", samples), ("element_dependent_gain", traces), ("overall_gain", 1)):
        stored = _numbers(file, META, key)
        if stored is None or (stored == 1).all():
            continue
        if stored.size == count and stored.min() > 0:
            gains[key] = stored.ravel()
        else:
            facts.notes.append(f"The file's {key} is not {count} positive numbers, so it cannot be divided out.")
    facts.time_gain = gains.get("time_gain_compensation")
    if others := [gains[key] for key in ("element_dependent_gain", "overall_gain") if key in gains]:
        facts.detector_gain = math.prod(others, start=np.ones(traces))
    if gains:
        facts.notes.append(
            f"The values include the file's {' and '.join(gains).replace('_', ' ')}, which can be divided out."
        )


def _state_poses(facts: Facts, poses: Array | None, onto: Array, frames: int) -> None:
    """A pose is a shift and three angles. Their order is not laid down, so only a turn within the plane is applied."""
    if poses is None or not poses.any():
        return
    if poses.shape == (frames, 6):
        normal = np.cross(*onto.T)
        turns = poses[:, 3:] @ normal
        if np.allclose(poses[:, 3:], np.outer(turns, normal), atol=1e-6):
            facts.poses = np.column_stack([poses[:, :3] @ onto, turns])
            facts.notes.append("The detectors of each frame are moved as the file's poses say.")
            return
    facts.guessed.add("pose")
    facts.notes.append(
        "The file's poses are not applied: they are not one shift and turn within the plane for each frame."
    )


def _elements(file: Any) -> Any:
    group = child(file, IPASC_DEVICE, "detectors")
    return group if is_group(group) else {}


def place_device(facts: Facts, file: Any, traces: int | None) -> Array:
    """Take the positions, in the order of their ids. Returns the matrix from the file's coordinates to the image's."""
    elements = _elements(file)
    if not len(elements):
        raise Problem(f"there are no detectors in {IPASC_DEVICE}/detectors")
    check_could_be_points((max(len(elements), 3), 3), "it")
    keys = sorted(elements, key=natural_order)
    points = np.empty((len(keys), 3))
    for row, key in enumerate(keys):
        position = _numbers(elements, key, "detector_position")
        if position is None or position.size != 3:
            raise Problem(f"detector {quoted(key)} has no detector_position of three finite numbers")
        points[row] = position.ravel()
    check_position_count(len(points), traces or len(points))
    if stored := _stored_detectors(child(file, META, EXTRAS), points):
        facts.detectors, facts.positions = stored, stored.positions
        return np.eye(3, 2)
    box = field_corners(_numbers(file, IPASC_DEVICE, "general", "field_of_view"))
    middle = _numbers(elements, keys[len(keys) // 2], "detector_orientation")
    # The field of view goes first, since some programs write orientations that point away from it.
    if (
        box is not None
        and np.linalg.matrix_rank(np.vstack([points, box.mean(0)]) - points[0], 1e-3 * np.ptp(points)) > 1
    ):
        toward = box.mean(0)
    else:
        toward = points.mean(0) + np.ptp(points) * middle.ravel() if middle is not None and middle.size == 3 else None
    return facts.place(points, len(points), toward, box)


def field_corners(extents: Array | None) -> Array | None:
    """Two corners, from the start and the end along x, y and z."""
    return extents.reshape(3, 2).T if extents is not None and extents.size == 6 and extents.any() else None


def _stored_detectors(extras: Any, points: Array) -> Detectors | None:
    written, normals, weights = (_numbers(extras, key) for key in ("positions", "normals", "weights"))
    # Another program may have moved or removed detectors and carried the extras along.
    if (
        written is None
        or normals is None
        or weights is None
        or not np.array_equal(written.ravel(), points[:, :2].ravel())
    ):
        return None
    try:
        return Detectors(points[:, :2], normals.reshape(-1, 2), weights.ravel(), _read_boundary(extras, points[:, :2]))
    except (TypeError, ValueError) as error:
        raise Problem(f"the geometry in {META}/{EXTRAS} is damaged ({error})") from error


def natural_order(key: str) -> list[str | int]:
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


def _read_boundary(extras: Any, positions: Array) -> Boundary:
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
        case "line":
            return Line(*stored("points"))
        case "polygon":
            return Polygon(stored("points"))
        case "closed curve":
            return ClosedCurve.through(stored("points"))
        case "found":
            return Detectors.from_positions(positions, stored("facing")).boundary
        case _:
            return ConvexCurve.through(stored("points"))
