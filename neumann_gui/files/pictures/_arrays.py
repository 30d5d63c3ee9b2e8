"""Arrays and text tables as images. An array with three axes is a stack of them."""

from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, is_counting, is_ramp, label_columns, names_index, shape_text
from neumann_gui.files.formats import choose, listed

from ._pages import Choice, check_page, check_pixels

# In a narrower table, a first row of 0, 1, 2, … may well belong to the image.
_SHORTEST_NUMBERED_HEADING = 8


def is_image(entry: Entry) -> bool:
    """Whether the entry has the shape of an image or of a stack."""
    return len(entry.long_axes) in (2, 3)


def array_choices(entries: Sequence[Entry]) -> list[Choice]:
    """Return a choice for each image and each slice of a stack. If there is none, say why in a `Problem`."""
    arrays = listed(entries)
    choices = []
    for entry in arrays:
        if is_image(entry):
            choices += _slice_choices(entry)
    if choices:
        return choices
    # The entry that the user most likely meant gives the most useful reason.
    meant = max(arrays, key=lambda entry: entry.size) if arrays else choose(entries, None, is_image)
    meant.check()
    raise _not_an_image(meant)


def read_slice(entry: Entry, page: int) -> Array:
    """Return one slice of a stack, or the whole of a single image, as floats."""
    entry.check()
    if not is_image(entry):
        raise _not_an_image(entry)
    stack_axis = _stack_axis(entry)
    page_count = 1 if stack_axis is None else entry.shape[stack_axis]
    check_page(page, page_count)
    height, width = (entry.shape[axis] for axis in entry.long_axes if axis != stack_axis)
    check_pixels(height, width)
    values = entry.load()
    if stack_axis is not None:
        values = values.take(page, stack_axis)
    return np.ascontiguousarray(values.squeeze(), dtype=float)


def without_numbering(table: Array, captions: Sequence[str]) -> Array:
    """Drop the row or column numbers that data frames and spreadsheets write round an image."""
    if captions and _has_row_numbers(table, captions):
        return np.ascontiguousarray(table[:, 1:])
    if not captions and _has_column_numbers(table):
        return table[1:]
    return table


def _has_row_numbers(table: Array, captions: Sequence[str]) -> bool:
    if table.shape[1] <= 2 or not is_counting(table[:, 0]):
        return False
    return names_index(captions[0]) or 0 in label_columns(table, captions)


def _has_column_numbers(table: Array) -> bool:
    rows, columns = table.shape
    if rows <= 2 or columns < _SHORTEST_NUMBERED_HEADING:
        return False
    # If the second row rises evenly too, the image is a gradient.
    return is_counting(table[0]) and not is_ramp(table[1])


def _stack_axis(entry: Entry) -> int | None:
    """Return the shortest of three axes, or None for a single image.

    Of equally short axes it is the last in MATLAB and the first elsewhere, as is usual.
    """
    if len(entry.long_axes) < 3:
        return None
    axes = entry.long_axes[::-1] if entry.is_matlab else entry.long_axes
    return min(axes, key=lambda axis: entry.shape[axis])


def _slice_choices(entry: Entry) -> list[Choice]:
    name = entry.name or None
    label = f"{name or 'Array'} ({shape_text(entry.shape)})"
    stack_axis = _stack_axis(entry)
    if stack_axis is None:
        return [Choice(label, name, 0)]
    return [Choice(f"{label}, slice {page + 1}", name, page) for page in range(entry.shape[stack_axis])]


def _not_an_image(entry: Entry) -> Problem:
    return Problem(
        f"{entry.subject} has {shape_text(entry.shape)} values, but an image needs two axes, or three for a stack"
    )
