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

# Shorter columns of signal rise by chance too often.
_SHORTEST_EVEN_RAMP = 4
_SHORTEST_UNEVEN_RAMP = 32


def _names(caption: str, vocabulary: set[str]) -> bool:
    """``Channel`` names a column of channel numbers, but ``Channel 3`` names a signal."""
    without_unit = re.sub(r"[(\[].*?[^\W\d].*?[)\]]|\S*(?:e-|\^)\S*", "", caption)
    return not re.search(r"\d", without_unit) and not vocabulary.isdisjoint(words(caption)[:2])


def names_time(caption: str) -> bool:
    is_only_unit = len(words(caption)) == 1 and _names(caption, set(TIME_UNITS))
    return is_only_unit or _names(caption, _TIME_WORDS)


def names_samples(caption: str) -> bool:
    return _names(caption, _SAMPLE_WORDS)


def names_detectors(caption: str) -> bool:
    return _names(caption, _DETECTOR_WORDS)


def names_index(caption: str) -> bool:
    return not words(caption) or _names(caption, _INDEX_WORDS)


def is_counting(values: Array) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …"""
    return values[0] in (0, 1) and np.array_equal(values, int(values[0]) + np.arange(len(values)))


def is_ramp(values: Array) -> bool:
    """Whether the values rise in equal steps, as far as rounding to a few digits allows."""
    values = values.astype(float)
    if len(values) < 3 or not np.isfinite(values).all() or not values[-1] > values[0]:
        return False
    with np.errstate(all="ignore"):
        error = np.abs(values - np.linspace(values[0], values[-1], len(values))).max()
        return bool(error <= 0.005 * (values[-1] - values[0]) and (np.diff(values) >= 0).all())


def label_columns(values: Array, captions: Sequence[str]) -> list[int]:
    """The columns that are named as times or indices, and those at either edge that look like them."""
    count = values.shape[1]
    vocabulary = _SAMPLE_WORDS | _DETECTOR_WORDS | _INDEX_WORDS
    found = {
        at
        for at, caption in enumerate(captions)
        if (names_time(caption) or _names(caption, vocabulary)) and _is_ordered(values[:, at])
    }
    for edge in (range(count), range(count - 1, -1, -1)):
        # Three such columns side by side are a pattern in the data, not an index and a time.
        inner = next((depth for depth, at in enumerate(edge[:3]) if not _looks_like_label(values[:, at])), 0)
        found.update(edge[:inner])
    return sorted(found) if len(found) < count else []


def _is_ordered(values: Array) -> bool:
    """Whether the values bear out their caption, which may only be a comment with as many words."""
    rises, falls = np.count_nonzero(values[1:] > values[:-1]), np.count_nonzero(values[1:] < values[:-1])
    return bool(10 * min(rises, falls) < max(rises, falls)) or is_counting(np.sort(values))


def _looks_like_label(values: Array) -> bool:
    if len(values) >= _SHORTEST_UNEVEN_RAMP and ((values[1:] > values[:-1]).all() or is_counting(np.sort(values))):
        return True
    return len(values) >= _SHORTEST_EVEN_RAMP and is_ramp(values)
