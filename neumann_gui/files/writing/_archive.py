"""The container of a project file: a zip of ``project.json`` and ``arrays/<key>.npy``."""

import json
import math
import zipfile
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_PIXELS
from neumann_gui.files.access import PathLike, Problem, atomic_write, file_size, quoted, reading
from neumann_gui.files.entries import Entry, check_memory, check_recording_size, dtype_refusal, native, shape_text
from neumann_gui.files.formats import write_zipped, zipped_entries

FORMAT_NAME = "neumann-project"
MAX_MANIFEST_BYTES = 2**26

_MANIFEST = "project.json"
_ARRAY_FOLDER = "arrays/"
_ZIP_SIGNATURE = b"PK"
_FOREIGN = "it is not a neumann-gui project"


class Archive(NamedTuple):
    """What a project file holds. The settings are JSON values, and refer to the arrays by key."""

    version: int
    settings: dict[str, Any]
    arrays: dict[str, Array]


def write_archive(path: PathLike, version: int, settings: dict[str, Any], arrays: Mapping[str, Array]) -> None:
    """Write a project file that states this format version. What `read_archive` would refuse is refused here."""
    with atomic_write(path) as stream:
        manifest = _manifest_text({"format": FORMAT_NAME, "version": version, "settings": settings})
        trace_keys = _trace_keys(settings)
        for key, values in arrays.items():
            if refusal := dtype_refusal(np.asarray(values).dtype):
                raise Problem(f"{quoted(key)} {refusal}")
            _check_size(np.shape(values), holds_traces=key in trace_keys)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open(_MANIFEST, "w") as member:
                member.write(manifest.encode())
            write_zipped(archive, arrays, _ARRAY_FOLDER)


def _manifest_text(content: dict[str, Any]) -> str:
    try:
        text = json.dumps(content, indent=2, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise Problem(f"the settings cannot be stored ({error})") from error
    if len(text) > MAX_MANIFEST_BYTES:  # In a drawing, which each of its slides repeats, most of that is indentation.
        text = json.dumps(content, separators=(",", ":"))
    if len(text) > MAX_MANIFEST_BYTES:
        raise Problem(
            f"its settings take {len(text):,} bytes, and the limit is {MAX_MANIFEST_BYTES:,}. "
            "Delete some slides or pinned tiles of a large drawing"
        )
    return text


def read_archive(path: PathLike, newest_version: int) -> Archive:
    """Read a project file, unless its format is newer than `newest_version`."""
    with reading(path):
        file_size(path)  # This refuses an empty file, a folder or a pipe.
        with open(path, "rb") as stream:
            if stream.read(len(_ZIP_SIGNATURE)) != _ZIP_SIGNATURE:
                raise Problem(_FOREIGN)
        with zipfile.ZipFile(path) as archive:
            version, settings = _read_manifest(archive, newest_version)
            entries = zipped_entries(archive, _ARRAY_FOLDER)
            trace_keys = _trace_keys(settings)
            for entry in entries:
                _check_array(entry, holds_traces=entry.name in trace_keys)
            check_memory(8 * sum(entry.size for entry in entries))
            arrays = {entry.name: native(entry.fetch()) for entry in entries}
            return Archive(version, settings, arrays)


def _check_array(entry: Entry, *, holds_traces: bool) -> None:
    """Unlike in other files, an array may be empty."""
    if entry.size > 0 or entry.refusal:
        entry.check()
    _check_size(entry.shape, holds_traces=holds_traces)


def _check_size(shape: tuple[int, ...], *, holds_traces: bool) -> None:
    """Hold an array to the limits of a recording or of a picture."""
    if holds_traces:
        if len(shape) == 2:
            check_recording_size(*shape)
    elif math.prod(shape) > MAX_PIXELS:
        raise Problem(f"it holds a picture of {shape_text(shape)} pixels, and the limit is {MAX_PIXELS:,}")


def _read_manifest(archive: zipfile.ZipFile, newest_version: int) -> tuple[int, dict[str, Any]]:
    """Return the format version and the settings."""
    if _MANIFEST not in archive.namelist():
        raise Problem(f"{_FOREIGN}, as it has no {_MANIFEST}")
    if archive.getinfo(_MANIFEST).file_size > MAX_MANIFEST_BYTES:
        raise Problem(f"its {_MANIFEST} is too large; the limit is {MAX_MANIFEST_BYTES:,} bytes")
    try:
        manifest = json.loads(archive.read(_MANIFEST))
    except json.JSONDecodeError as error:
        raise Problem(f"its {_MANIFEST} is damaged in line {error.lineno} ({error.msg})") from error
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT_NAME:
        raise Problem(_FOREIGN)
    version = manifest.get("version")
    if type(version) is not int or version < 1:  # `isinstance` would let True pass.
        raise Problem(f"its {_MANIFEST} is damaged: it gives no format version")
    if version > newest_version:
        raise Problem(
            f"it was saved by a newer neumann-gui (format {version}; this one reads up to {newest_version}). "
            "Update the program to open it"
        )
    settings = manifest.get("settings")
    if not isinstance(settings, dict):
        raise Problem(f"its {_MANIFEST} is damaged: it holds no settings")
    return version, settings


def _trace_keys(settings: object) -> set[str]:
    """Return the keys of the arrays that hold traces. Those are named by a field ``values``, at any depth."""
    keys: set[str] = set()
    if isinstance(settings, dict):
        key = settings.get("values")
        if isinstance(key, str):
            keys.add(key)
        for value in settings.values():
            keys |= _trace_keys(value)
    elif isinstance(settings, list):
        for item in settings:
            keys |= _trace_keys(item)
    return keys
