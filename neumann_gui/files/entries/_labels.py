"""Recognise the columns of a table that hold times or indices rather than signal."""

import re
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared.arrays import Array

from ._units import TIME_UNITS, words

_TIME_WORDS = {
    "t",
    "time",
    "times",
    "timestamp",
    "zeit",
    "temps",
    "tiempo",
    "tempo",
    "tijd",
    "время",
    "时间",
    "時間",
}
_SAMPLE_WORDS = {"sample", "samples"}
_DETECTOR_WORDS = {
    "detector",
    "det",
    "channel",
    "ch",
    "element",
    "sensor",
    "transducer",
    "angle",
    "theta",
    "phi",
}
_INDEX_WORDS = {"index", "idx", "id", "no", "nr", "number", "row", "unnamed"}

# A number in these is part of a unit, as in ``(10 ns)``, ``1e-6`` or ``10^-6``.
_UNIT = re.compile(r"[(\[].*?[^\W\d].*?[)\]]|\S*(?:e-|\^)\S*")

# Shorter columns of signal rise by chance too often.
_SHORTEST_EVEN_RAMP = 4
_SHORTEST_UNEVEN_RAMP = 32
# How far a ramp's values may lie from a straight line, as a share of its whole rise.
_RAMP_TOLERANCE = 0.005
# An index and a time may stand side by side. More such columns are a pattern in the data.
_MOST_LABELS_AT_AN_EDGE = 2


def _names(caption: str, vocabulary: set[str]) -> bool:
    """Whether one of the caption's first two words is in the vocabulary, and the caption has no number.

    ``Channel`` names a column of channel numbers, but ``Channel 3`` names a signal.
    """
    if re.search(r"\d", _UNIT.sub("", caption)):
        return False
    return any(word in vocabulary for word in words(caption)[:2])


def names_time(caption: str) -> bool:
    """Whether the caption is a word for time, or a unit of time alone."""
    is_only_unit = len(words(caption)) == 1 and _names(caption, set(TIME_UNITS))
    return is_only_unit or _names(caption, _TIME_WORDS)


def names_samples(caption: str) -> bool:
    return _names(caption, _SAMPLE_WORDS)


def names_detectors(caption: str) -> bool:
    return _names(caption, _DETECTOR_WORDS)


def names_index(caption: str) -> bool:
    """Whether the caption is a word for an index, or is blank as a data frame leaves it."""
    return not words(caption) or _names(caption, _INDEX_WORDS)


def is_counting(values: Array) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …"""
    return values[0] in (0, 1) and np.array_equal(values, int(values[0]) + np.arange(len(values)))


def is_ramp(values: Array) -> bool:
    """Whether the values rise in equal steps, as far as rounding to a few digits allows."""
    values = values.astype(float)
    if len(values) < 3 or not np.isfinite(values).all() or values[-1] <= values[0]:
        return False
    with np.errstate(all="ignore"):
        straight_line = np.linspace(values[0], values[-1], len(values))
        is_straight = np.abs(values - straight_line).max() <= _RAMP_TOLERANCE * (values[-1] - values[0])
        never_falls = (np.diff(values) >= 0).all()
    return bool(is_straight and never_falls)


def label_columns(values: Array, captions: Sequence[str]) -> list[int]:
    """Return the columns of `values[row, column]` that hold labels, which are times or indices.

    Those are the columns whose captions say so, and those at either edge that look like labels.
    If that would leave no signal, there are none.
    """
    columns = range(values.shape[1])
    labels = set()
    for column, caption in enumerate(captions):
        # The values must bear the caption out, since it may be a word of a comment above the table.
        if _names_label(caption) and _is_ordered(values[:, column]):
            labels.add(column)
    labels.update(_labels_at_edge(values, columns))
    labels.update(_labels_at_edge(values, columns[::-1]))
    if len(labels) >= len(columns):
        return []
    return sorted(labels)


def _names_label(caption: str) -> bool:
    return names_time(caption) or _names(caption, _SAMPLE_WORDS | _DETECTOR_WORDS | _INDEX_WORDS)


def _is_ordered(values: Array) -> bool:
    """Whether nearly all steps go the same way, or the values are an index in any order."""
    rises = np.count_nonzero(values[1:] > values[:-1])
    falls = np.count_nonzero(values[1:] < values[:-1])
    goes_one_way = bool(max(rises, falls) > 10 * min(rises, falls))
    return goes_one_way or is_counting(np.sort(values))


def _labels_at_edge(values: Array, columns_inward: range) -> range:
    """Return the outermost columns that look like labels, provided that a column of signal follows them."""
    for count, column in enumerate(columns_inward[: _MOST_LABELS_AT_AN_EDGE + 1]):
        if not _looks_like_label(values[:, column]):
            return columns_inward[:count]
    return range(0)


def _looks_like_label(values: Array) -> bool:
    if len(values) >= _SHORTEST_UNEVEN_RAMP:
        always_rises = (values[1:] > values[:-1]).all()
        if always_rises or is_counting(np.sort(values)):
            return True
    return len(values) >= _SHORTEST_EVEN_RAMP and is_ramp(values)
