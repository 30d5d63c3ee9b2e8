"""The container of a project file: a zip of ``project.json`` and ``arrays/<key>.npy``."""

import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui._shared.limits import MAX_PIXELS
from neumann_gui.files.access import PathLike, Problem, atomic_write, file_size, quoted, reading
from neumann_gui.files.entries import check_memory, check_recording_size, dtype_refusal, native, shape_text
from neumann_gui.files.formats import write_zipped, zipped_entries

FORMAT_NAME = "neumann-project"
MAX_MANIFEST_BYTES = 2**26

_MANIFEST = "project.json"
_ARRAY_FOLDER = "arrays/"
_FOREIGN = "it is not a neumann-gui project"


def write_archive(path: PathLike, version: int, settings: dict[str, Any], arrays: Mapping[str, Array]) -> None:
    with atomic_write(path) as stream:
        content = {"format": FORMAT_NAME, "version": version, "settings": settings}
        try:
            manifest = json.dumps(content, indent=2, allow_nan=False)
        except (TypeError, ValueError) as error:
            raise Problem(f"the settings cannot be stored ({error})") from error
        for key, values in arrays.items():
            if refusal := dtype_refusal(np.asarray(values).dtype):
                raise Problem(f"{quoted(key)} {refusal}")
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            with archive.open(_MANIFEST, "w") as member:
                member.write(manifest.encode())
            write_zipped(archive, arrays, _ARRAY_FOLDER)


def read_archive(path: PathLike, newest_version: int) -> tuple[int, dict[str, Any], dict[str, Array]]:
    """The format version, the settings and the arrays of a project no newer than `newest_version`."""
    with reading(path):
        file_size(path)
        with open(path, "rb") as stream:
            if stream.read(2) != b"PK":
                raise Problem(_FOREIGN)
        with zipfile.ZipFile(path) as archive:
            version, settings = _read_manifest(archive, newest_version)
            entries = zipped_entries(archive, _ARRAY_FOLDER)
            traces = _trace_keys(settings)
            for entry in entries:
                if entry.size or entry.refusal:
                    entry.check()
                if entry.size > MAX_PIXELS and entry.name not in traces:
                    raise Problem(
                        f"it holds a picture of {shape_text(entry.shape)} pixels, and the limit is {MAX_PIXELS:,}"
                    )
                if entry.name in traces and len(entry.shape) == 2:
                    check_recording_size(*entry.shape)
            check_memory(8 * sum(entry.size for entry in entries))
            return version, settings, {entry.name: native(entry.fetch()) for entry in entries}


def _read_manifest(archive: zipfile.ZipFile, newest_version: int) -> tuple[int, dict[str, Any]]:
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
    version, settings = manifest.get("version"), manifest.get("settings")
    if type(version) is not int or version < 1:
        raise Problem(f"its {_MANIFEST} is damaged: it gives no format version")
    if version > newest_version:
        raise Problem(
            f"it was saved by a newer neumann-gui (format {version}; this one reads up to {newest_version}). "
            "Update the program to open it"
        )
    if not isinstance(settings, dict):
        raise Problem(f"its {_MANIFEST} is damaged: it holds no settings")
    return version, settings


def _trace_keys(settings: object) -> set[str]:
    """The arrays that the settings use as traces, which have other limits than pictures."""
    if isinstance(settings, list):
        return set().union(*map(_trace_keys, settings))
    if not isinstance(settings, dict):
        return set()
    return {key for key in [settings.get("values")] if isinstance(key, str)} | _trace_keys(list(settings.values()))
