"""HDF5 files, MAT 7.3 among them. Nothing that refers to another file is followed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import PathLike, Problem, quoted
from neumann_gui.files.entries import MAX_NESTING, Entry, dtype_refusal

from ._matlab import CELLS, SPARSE

IPASC_TRACES = "binary_time_series_data"
IPASC_DEVICE = "meta_data_device"

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


@contextmanager
def open_hdf5(path: PathLike) -> Iterator[Any]:
    import h5py

    with h5py.File(path, "r") as file:
        yield file


def _link_refusal(group: Any, key: str) -> str:
    import h5py

    link = group.get(key, getlink=True)
    if isinstance(link, h5py.HardLink):
        return ""
    # A soft link can lead on through an external one, and what it names here is listed anyway.
    if isinstance(link, h5py.SoftLink):
        return f"is a link to {quoted(link.path)}, and links are not followed"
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
        return Entry.refused(name, "holds no values")
    return Entry(name, dataset.shape, lambda: np.asarray(dataset[()]), dtype_refusal(dataset.dtype))


def _matlab_class(node: Any) -> str:
    value = node.attrs.get("MATLAB_class", "")
    return value.decode("ascii", "replace") if isinstance(value, bytes) else str(value)


def _matlab_entry(name: str, dataset: Any) -> Entry:
    array_class = _matlab_class(dataset)
    if "MATLAB_empty" in dataset.attrs:
        return Entry.refused(name, "holds no values")
    if array_class and not array_class.startswith(_MATLAB_NUMBERS):
        return Entry.refused(name, "does not hold numbers" if array_class == "char" else CELLS)
    stored = dataset_entry(name, dataset)

    def fetch() -> Array:
        return stored.fetch().T

    # MATLAB writes its column-major arrays with the axes reversed.
    return replace(stored, shape=stored.shape[::-1], fetch=fetch)


def _attribute_entries(node: Any, prefix: str) -> Iterator[Entry]:
    """Single numbers, which is how a sampling rate is often attached to the traces."""
    for key in node.attrs:
        attribute = node.attrs.get_id(key)
        if attribute.shape in ((), (1,)) and attribute.get_type().get_class() in (0, 1):  # integer, float
            yield Entry(f"{prefix}{key}", (), np.asarray(node.attrs[key]).reshape(()).copy, is_attribute=True)


def _walk(group: Any, prefix: str, is_matlab: bool, parents: tuple[Any, ...]) -> Iterator[Entry]:
    if len(parents) > MAX_NESTING:
        raise Problem(f"its groups are nested more than {MAX_NESTING} deep")
    if not is_matlab:
        yield from _attribute_entries(group, prefix)
    separator = "." if is_matlab else "/"
    for key in group:
        name = f"{prefix}{key}"
        # An IPASC device has several small datasets for each detector; they would bury the list.
        if (is_matlab and name.startswith("#")) or name == IPASC_DEVICE:
            continue
        if refusal := _link_refusal(group, key):
            yield Entry.refused(name, refusal)
            continue
        node = group[key]
        if is_dataset(node) and is_matlab:
            yield _matlab_entry(name, node)
        elif is_dataset(node):
            yield dataset_entry(name, node)
            yield from _attribute_entries(node, name + separator)
        elif is_group(node) and "MATLAB_sparse" in node.attrs:
            yield Entry.refused(name, SPARSE)
        elif is_group(node) and node not in (*parents, group):
            yield from _walk(node, name + separator, is_matlab, (*parents, group))


@contextmanager
def hdf5_entries(path: PathLike, is_matlab: bool) -> Iterator[list[Entry]]:
    with open_hdf5(path) as file:
        yield list(_walk(file["/"], "", is_matlab, ()))
