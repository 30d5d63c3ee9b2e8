"""List all arrays in an HDF5 file, or in a MAT 7.3 file, which is HDF5 with MATLAB's conventions."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from neumann_gui.files.access import PathLike, Problem
from neumann_gui.files.entries import MAX_NESTING, Entry, reversed_axes

from ._hdf5 import (
    IPASC_DEVICE,
    child,
    dataset_entry,
    decoded,
    is_dataset,
    is_group,
    link_refusal,
    open_hdf5,
    stores_elsewhere,
)
from ._matlab import LONGEST_TEXT, MAX_MEMBERS, OBJECT, SPARSE
from ._members import limited_list, stacked_channels, stacked_members

# How the names of MATLAB's numeric classes begin.
_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")
_MOST_VALUES_IN_ATTRIBUTE = 2**16

# The groups and datasets through which a node was reached, from the root down.
_Ancestors = tuple[Any, ...]


@contextmanager
def hdf5_entries(path: PathLike, is_matlab: bool) -> Iterator[list[Entry]]:
    with open_hdf5(path) as file:
        entries = limited_list(_group_entries(file["/"], "", is_matlab, ancestors=()))
        stacks = stacked_members(entries) if is_matlab else stacked_channels(entries)
        yield entries + stacks


def _group_entries(group: Any, prefix: str, is_matlab: bool, ancestors: _Ancestors) -> Iterator[Entry]:
    if not is_matlab:
        yield from _attribute_entries(group, prefix)
    for key in group:
        name = prefix + decoded(key)
        if name == IPASC_DEVICE:  # It has several small datasets for each detector, which would bury the list.
            continue
        if is_matlab and name.startswith("#"):  # MATLAB's own stores, such as #refs#, are reached by reference.
            continue
        if refusal := link_refusal(group, key):
            yield Entry.refused(name, refusal)
        else:
            yield from _node_entries(group[key], name, is_matlab, (*ancestors, group))


def _node_entries(node: Any, name: str, is_matlab: bool, ancestors: _Ancestors) -> Iterator[Entry]:
    if len(ancestors) > MAX_NESTING:
        raise Problem(f"its groups are nested more than {MAX_NESTING} deep")
    if node in ancestors:  # Hard links and references can form a loop.
        return
    if is_dataset(node) and is_matlab:
        yield from _matlab_entries(node, name, ancestors)
    elif is_dataset(node):
        yield dataset_entry(name, node)
        yield from _attribute_entries(node, name + "/")
    elif is_group(node) and "MATLAB_sparse" in node.attrs:
        yield Entry.refused(name, SPARSE, _sparse_shape(node))
    elif is_group(node):
        separator = "." if is_matlab else "/"
        yield from _group_entries(node, name + separator, is_matlab, ancestors)


def _attribute_entries(node: Any, prefix: str) -> Iterator[Entry]:
    """Yield the attributes that are numbers or a unit. A sampling rate or the angles are often attached this way."""
    for key in node.attrs:
        entry = None
        with suppress(TypeError, ValueError, OSError):  # One of an odd type must not spoil the file.
            entry = _attribute_entry(node, key, prefix + decoded(key))
        if entry is not None:
            yield replace(entry, is_attribute=True)


def _attribute_entry(node: Any, key: str | bytes, name: str) -> Entry | None:
    header = node.attrs.get_id(key)
    if header.dtype.kind in "iuf" and 0 < math.prod(header.shape) <= _MOST_VALUES_IN_ATTRIBUTE:
        values = np.asarray(node.attrs[key]).squeeze()
        return Entry(name, values.shape, values.copy)
    if key.lower() in ("unit", "units"):
        unit = node.attrs[key]
        if isinstance(unit, str | bytes):
            return Entry.of_text(name, decoded(unit))
    return None


def _matlab_entries(dataset: Any, name: str, ancestors: _Ancestors) -> Iterator[Entry]:
    matlab_class = _matlab_class(dataset)
    stored = dataset_entry(name, dataset)
    if "MATLAB_empty" in dataset.attrs:
        yield Entry.refused(name, "holds no values", (0,))
    elif matlab_class == "char":
        yield Entry.of_text(name, _short_text(stored))
    elif _holds_members(dataset):
        for number, reference in enumerate(dataset[()].flat, start=1):
            member_name = _member_name(name, number, matlab_class)
            yield from _node_entries(dataset.file[reference], member_name, True, (*ancestors, dataset))
    elif matlab_class and not matlab_class.startswith(_MATLAB_NUMBERS):
        yield Entry.refused(name, OBJECT)
    else:
        yield _as_matlab_shows_it(stored)


def _matlab_class(node: Any) -> str:
    value = node.attrs.get("MATLAB_class", "")
    return value.decode("ascii", "replace") if isinstance(value, bytes) else str(value)


def _short_text(stored: Entry) -> str:
    if stored.refusal or stored.size > LONGEST_TEXT:
        return ""
    return "".join(chr(code) for code in stored.fetch().ravel())


def _holds_members(dataset: Any) -> bool:
    """Whether the dataset holds references to cells or to the values of a field, and few enough to follow."""
    import h5py

    holds_references = dataset.id.get_type().get_class() == h5py.h5t.REFERENCE
    return holds_references and not stores_elsewhere(dataset) and dataset.size <= MAX_MEMBERS


def _member_name(name: str, number: int, matlab_class: str) -> str:
    """Return ``data{2}`` for the cell array ``data``, and ``scan(2).data`` for the field ``scan.data``."""
    if matlab_class:  # A cell array has a class. The fields of a struct array have none.
        return f"{name}{{{number}}}"
    struct_name, _, field = name.rpartition(".")
    return f"{struct_name}({number}).{field}"


def _as_matlab_shows_it(stored: Entry) -> Entry:
    """Transpose an entry, since MATLAB writes its column-major arrays with the axes reversed."""
    fetch_part = reversed_axes(stored.fetch_part) if stored.fetch_part else None
    return replace(
        stored, shape=stored.shape[::-1], fetch=lambda: stored.fetch().T, fetch_part=fetch_part, is_matlab=True
    )


def _sparse_shape(group: Any) -> tuple[int, int]:
    # This lists where each column begins, and where the last one ends.
    column_bounds = child(group, "jc")
    rows = int(group.attrs["MATLAB_sparse"])
    columns = len(column_bounds) - 1 if is_dataset(column_bounds) else 1
    return rows, columns
