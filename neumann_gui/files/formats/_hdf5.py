"""The groups and datasets of an HDF5 file. Nothing that refers to another file is followed."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, quoted
from neumann_gui.files.entries import Entry, Index, dtype_refusal, mapped_part

IPASC_TRACES = "binary_time_series_data"
IPASC_DEVICE = "meta_data_device"

_SOFT_LINK = "is a link to"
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


def is_group(node: Any) -> bool:
    import h5py

    return isinstance(node, h5py.Group)


def is_dataset(node: Any) -> bool:
    import h5py

    return isinstance(node, h5py.Dataset)


def child(group: Any, *keys: str) -> Any:
    """Return the group or dataset that the keys lead to from `group`, or None. Links are refused."""
    node = group
    for key in keys:
        if not is_group(node) or not node.id.links.exists(key.encode()):
            return None
        if refusal := link_refusal(node, key):
            raise Problem(f"{quoted(key)} {refusal}")
        node = node[key]
    return node


def decoded(name: str | bytes) -> str:
    """Return a name as text. h5py gives bytes for those that are no UTF-8, which mostly come from Western Windows."""
    if isinstance(name, str):
        return name
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("cp1252", "replace")


def link_refusal(group: Any, key: str | bytes) -> str:
    """Return why `group[key]` must not be opened, or "" if it is stored right there."""
    import h5py

    name = key if isinstance(key, bytes) else key.encode()
    link_type = group.id.links.get_info(name).type
    if link_type == h5py.h5l.TYPE_HARD:
        return ""
    # A soft link can lead on through an external one, and what it names here is listed anyway.
    if link_type == h5py.h5l.TYPE_SOFT:
        target = decoded(group.id.links.get_val(name))
        return f"{_SOFT_LINK} {quoted(target)}, and links are not followed"
    return "is a link to another file, and links are not followed"


def is_soft_link(entry: Entry) -> bool:
    """Whether the entry was refused as a link to a named place in its own file."""
    return entry.refusal.startswith(f"{_SOFT_LINK} “")


def stores_elsewhere(dataset: Any) -> bool:
    """Whether the dataset's values are in other files."""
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
    return Entry(name, dataset.shape, lambda: np.asarray(dataset[()]), refusal, fetch_part=partial(_read_part, dataset))


def _read_part(dataset: Any, index: Index) -> Array:
    # HDF5 gathers the scattered values of one frame far more slowly than a mapping does.
    if dataset.ndim > 2 and _can_be_mapped(dataset):
        return mapped_part(dataset.file.filename, dataset.id.get_offset(), dataset.dtype, dataset.shape, index)
    return np.asarray(dataset[index])


def _can_be_mapped(dataset: Any) -> bool:
    """Whether the values lie in one piece at a known offset, and in a type that NumPy reads as it is."""
    import h5py

    if dataset.chunks is not None or dataset.file.userblock_size > 0:
        return False
    if dataset.id.get_storage_size() == 0 or dataset.id.get_offset() is None:
        return False
    return bool(dataset.id.get_type() == h5py.h5t.py_create(dataset.dtype))


def _filter_refusal(dataset: Any) -> str:
    """Return which of the dataset's compression filters is not installed, or "" if all are."""
    properties = dataset.id.get_create_plist()
    for position in range(properties.get_nfilters()):
        code, *_ = properties.get_filter(position)
        if not _has_filter(code):
            name = _FILTER_NAMES.get(code, f"number {code}")
            return f"is compressed with the HDF5 filter {name}; install the package hdf5plugin, or save it with gzip"
    return ""


def _has_filter(code: int) -> bool:
    import h5py

    if not h5py.h5z.filter_avail(code):
        with suppress(ImportError):
            importlib.import_module("hdf5plugin")  # Importing it adds its filters.
    return bool(h5py.h5z.filter_avail(code))
