"""HDF5 files, MAT 7.3 among them. Nothing that refers to another file is followed."""

import importlib
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, quoted
from neumann_gui.files.entries import MAX_NESTING, Entry, Index, dtype_refusal, mapped_part, reversed_axes

from ._members import LONGEST_TEXT, MAX_MEMBERS, OBJECT, SPARSE, at_most, with_channels, with_stacks

IPASC_TRACES = "binary_time_series_data"
IPASC_DEVICE = "meta_data_device"

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")
_LARGEST_ATTRIBUTE = 2**16
_FILTER_NAMES = {
    32001: "Blosc",
    32004: "LZ4",
    32008: "Bitshuffle",
    32013: "ZFP",
    32015: "Zstandard",
    32026: "Blosc2",
    307: "bzip2",
}


@contextmanager
def open_hdf5(path: PathLike) -> Iterator[Any]:
    import h5py

    with h5py.File(path, "r") as file:
        yield file


def _decoded(name: str | bytes) -> str:
    """Names that are not UTF-8 come as bytes, mostly from Western Windows."""
    try:
        return name if isinstance(name, str) else name.decode()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1252", "replace")


def _link_refusal(group: Any, key: str | bytes) -> str:
    import h5py

    name = key if isinstance(key, bytes) else key.encode()
    kind = group.id.links.get_info(name).type
    if kind == h5py.h5l.TYPE_HARD:
        return ""
    # A soft link can lead on through an external one, and what it names here is listed anyway.
    if kind == h5py.h5l.TYPE_SOFT:
        return f"is a link to {quoted(_decoded(group.id.links.get_val(name)))}, and links are not followed"
    return "is a link to another file, and links are not followed"


def child(group: Any, *keys: str) -> Any:
    """The group or dataset below `group`, or None if there is none."""
    for key in keys:
        if not is_group(group) or not group.id.links.exists(key.encode()):
            return None
        if refusal := _link_refusal(group, key):
            raise Problem(f"{quoted(key)} {refusal}")
        group = group[key]
    return group


def is_group(node: Any) -> bool:
    return hasattr(node, "keys")


def is_dataset(node: Any) -> bool:
    return hasattr(node, "is_virtual")


def stores_elsewhere(dataset: Any) -> bool:
    return bool(dataset.is_virtual or dataset.external)


def dataset_entry(name: str, dataset: Any) -> Entry:
    # Even asking a virtual dataset for its shape can open the files behind it.
    if stores_elsewhere(dataset):
        return Entry.refused(name, "keeps its values in other files, and links are not followed")
    if dataset.shape is None:
        return Entry.refused(name, "holds no values", (0,))
    try:
        dtype = dataset.dtype
    except (TypeError, ValueError):
        return Entry.refused(name, "has a type of number that NumPy lacks; save it as 32-bit", dataset.shape)
    refusal = dtype_refusal(dtype) or _filter_refusal(dataset)

    def fetch_part(index: Index) -> Array:
        import h5py

        # HDF5 gathers the scattered values of one frame far more slowly than a mapping does.
        if (
            dataset.chunks is None
            and dataset.ndim > 2
            and dataset.id.get_storage_size()
            and not dataset.file.userblock_size
        ):
            offset = dataset.id.get_offset()
            if offset is not None and dataset.id.get_type() == h5py.h5t.py_create(dtype):
                return mapped_part(dataset.file.filename, offset, dtype, dataset.shape, index)
        return np.asarray(dataset[index])

    return Entry(name, dataset.shape, lambda: np.asarray(dataset[()]), refusal, fetch_part=fetch_part)


def _filter_refusal(dataset: Any) -> str:
    import h5py

    properties = dataset.id.get_create_plist()
    for code, *_ in map(properties.get_filter, range(properties.get_nfilters())):
        if not h5py.h5z.filter_avail(code):
            with suppress(ImportError):
                importlib.import_module("hdf5plugin")  # Importing it adds its filters.
        if not h5py.h5z.filter_avail(code):
            name = _FILTER_NAMES.get(code, f"number {code}")
            return f"is compressed with the HDF5 filter {name}; install the package hdf5plugin, or save it with gzip"
    return ""


def _matlab_class(node: Any) -> str:
    value = node.attrs.get("MATLAB_class", "")
    return value.decode("ascii", "replace") if isinstance(value, bytes) else str(value)


def _matlab_entries(name: str, dataset: Any, parents: tuple[Any, ...]) -> Iterator[Entry]:
    array_class, stored = _matlab_class(dataset), dataset_entry(name, dataset)
    if "MATLAB_empty" in dataset.attrs:
        yield Entry.refused(name, "holds no values", (0,))
    elif array_class == "char":
        is_short = not stored.refusal and stored.size <= LONGEST_TEXT
        yield Entry.of_text(name, "".join(map(chr, stored.fetch().ravel())) if is_short else "")
    elif _holds_references(dataset):
        # Cells have a class. The fields of a struct array have none.
        home, _, field = name.rpartition(".")
        for number, reference in enumerate(dataset[()].flat, 1):
            member = f"{name}{{{number}}}" if array_class else f"{home}({number}).{field}"
            yield from _node_entries(dataset.file[reference], member, True, (*parents, dataset))
    elif array_class and not array_class.startswith(_MATLAB_NUMBERS):
        yield Entry.refused(name, OBJECT)
    else:  # MATLAB writes its column-major arrays with the axes reversed.
        part = stored.fetch_part and reversed_axes(stored.fetch_part)
        yield replace(stored, shape=stored.shape[::-1], fetch=lambda: stored.fetch().T, fetch_part=part, is_matlab=True)


def _holds_references(dataset: Any) -> bool:
    import h5py

    is_reference = dataset.id.get_type().get_class() == h5py.h5t.REFERENCE
    return is_reference and not stores_elsewhere(dataset) and dataset.size <= MAX_MEMBERS


def _attribute_entries(node: Any, prefix: str) -> Iterator[Entry]:
    """Numbers, which is how a sampling rate or a list of angles is often attached to the traces."""
    for key in node.attrs:
        with suppress(TypeError, ValueError, OSError):  # One of an odd type must not spoil the file.
            attribute = node.attrs.get_id(key)
            if attribute.dtype.kind in "iuf" and 0 < math.prod(attribute.shape) <= _LARGEST_ATTRIBUTE:
                values = np.asarray(node.attrs[key]).squeeze()
                yield Entry(prefix + _decoded(key), values.shape, values.copy, is_attribute=True)
            elif str(key).lower() in ("unit", "units") and isinstance(unit := node.attrs[key], str | bytes):
                yield replace(Entry.of_text(prefix + key, _decoded(unit)), is_attribute=True)


def _walk(group: Any, prefix: str, is_matlab: bool, parents: tuple[Any, ...]) -> Iterator[Entry]:
    if not is_matlab:
        yield from _attribute_entries(group, prefix)
    for key in group:
        name = prefix + _decoded(key)
        # An IPASC device has several small datasets for each detector; they would bury the list.
        if (is_matlab and name.startswith("#")) or name == IPASC_DEVICE:
            continue
        if refusal := _link_refusal(group, key):
            yield Entry.refused(name, refusal)
        else:
            yield from _node_entries(group[key], name, is_matlab, (*parents, group))


def _node_entries(node: Any, name: str, is_matlab: bool, parents: tuple[Any, ...]) -> Iterator[Entry]:
    if len(parents) > MAX_NESTING:
        raise Problem(f"its groups are nested more than {MAX_NESTING} deep")
    if node in parents:
        return
    if is_dataset(node) and is_matlab:
        yield from _matlab_entries(name, node, parents)
    elif is_dataset(node):
        yield dataset_entry(name, node)
        yield from _attribute_entries(node, name + "/")
    elif is_group(node) and "MATLAB_sparse" in node.attrs:
        columns = child(node, "jc")
        yield Entry.refused(
            name, SPARSE, (int(node.attrs["MATLAB_sparse"]), len(columns) - 1 if is_dataset(columns) else 1)
        )
    elif is_group(node):
        yield from _walk(node, name + ("." if is_matlab else "/"), is_matlab, parents)


@contextmanager
def hdf5_entries(path: PathLike, is_matlab: bool) -> Iterator[list[Entry]]:
    with open_hdf5(path) as file:
        entries = at_most(_walk(file["/"], "", is_matlab, ()))
        yield with_stacks(entries) if is_matlab else with_channels(entries)
