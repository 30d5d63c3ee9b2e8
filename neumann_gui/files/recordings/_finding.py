"""Finding the traces in a file of no known layout: which array, and which of its axes."""

import itertools
from collections.abc import Collection, Sequence

import numpy as np

from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, Index, shape_text, words
from neumann_gui.files.formats import choose, known_traces, listed
from neumann_gui.files.recordings.facts import Companions, could_be_points

# A stack this short is no array of detectors.
_FEW_FRAMES = 16
_IMAGE_WORDS = {"p0", "phantom", "image", "img", "recon", "reconstruction", "mask", "truth", "gt", "initial", "source"}
_TraceAxes = tuple[int, int]


def could_be_traces(entry: Entry) -> bool:
    """Whether it is neither a list of points nor named as an image."""
    return not could_be_points(entry.shape) and _IMAGE_WORDS.isdisjoint(words(entry.name))


def traces_among(entries: Sequence[Entry], matrices: Sequence[Entry], name: str | None) -> Entry:
    def merit(entry: Entry) -> tuple[bool, bool, bool, int]:
        positions = Companions(entries, entry).positions() if len(matrices) < 100 else None
        fits = positions is not None and max(positions.shape) in entry.shape
        return could_be_traces(entry), not could_be_points(entry.shape), fits, entry.size

    best = known_traces(entries) or max(matrices or listed(entries), key=merit, default=None)
    entry = choose(entries, name, lambda entry: entry is best)
    entry.check(())
    if len(entry.long_axes) < 2 or len(entry.long_axes) > 4:
        raise Problem(
            f"{entry.subject} has {shape_text(entry.shape)} values, but traces need an axis of detectors, "
            "an axis of time, and at most two more"
        )
    return entry


def plane_index(entry: Entry, axes: _TraceAxes, share: float) -> Index:
    """The index of one frame, that share of the way through the stack."""
    return tuple(slice(None) if axis in axes else int(share * length) for axis, length in enumerate(entry.shape))


def trace_axes(entry: Entry, named: Collection[int]) -> _TraceAxes:
    """The two axes of a frame, which include those that other variables point to."""
    long = entry.long_axes
    pairs = [pair for pair in itertools.combinations(long, 2) if set(named) <= set(pair)] or [(long[0], long[1])]
    wide = [pair for pair in pairs if min(entry.shape[axis] for axis in pair) > _FEW_FRAMES]
    if len(wide) <= 1:
        return max(pairs, key=lambda pair: (pair in wide, entry.shape[pair[0]] * entry.shape[pair[1]]))
    usual, other = (wide[0], wide[-1]) if entry.is_matlab else (wide[-1], wide[0])

    def likeness(axes: _TraceAxes) -> float:
        """Frames far apart still resemble each other. Detectors and samples do not."""
        planes = [np.nan_to_num(entry.part(plane_index(entry, axes, share)).astype(float)) for share in (0.3, 0.6)]
        first, second = (np.diff(np.diff(plane, axis=0), axis=1).ravel() for plane in planes)
        return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) or 1))

    return usual if (usually := likeness(usual)) > 0.5 or likeness(other) < usually + 0.3 else other
