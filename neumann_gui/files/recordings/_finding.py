"""Finding the traces in a file of no known layout: which array, and which of its axes."""

import itertools
from collections.abc import Sequence
from collections.abc import Set as AbstractSet
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.access import Problem
from neumann_gui.files.entries import Entry, Index, shape_text, words
from neumann_gui.files.formats import choose, known_traces, listed
from neumann_gui.files.recordings.facts import Companions, could_be_points

# An axis this short is more likely one of frames than one of detectors.
_FEW_FRAMES = 16
# Matching positions to each array takes too long among more arrays than this.
_MANY_MATRICES = 100
_IMAGE_WORDS = {"p0", "phantom", "image", "img", "recon", "reconstruction", "mask", "truth", "gt", "initial", "source"}
# Two slices whose correlation exceeds the first are surely frames. Otherwise, other slices must win by the second.
_SURELY_ALIKE = 0.5
_CLEARLY_MORE_ALIKE = 0.3


class FrameAxes(NamedTuple):
    """The two axes of the stored array that span one frame, the lower first."""

    rows: int
    columns: int


class _Merit(NamedTuple):
    """What speaks for an array's being the traces, the weightiest first."""

    could_be_traces: bool
    is_no_list_of_points: bool
    fits_the_positions: bool
    size: int


def matrices_among(entries: Sequence[Entry]) -> list[Entry]:
    """The arrays with at least two axes that are longer than 1."""
    return [entry for entry in listed(entries) if len(entry.long_axes) >= 2]


def could_be_traces(entry: Entry) -> bool:
    """Whether it is neither a list of points nor named as an image."""
    return not could_be_points(entry.shape) and _IMAGE_WORDS.isdisjoint(words(entry.name))


def traces_among(entries: Sequence[Entry], name: str | None) -> Entry:
    """The array of this name, or else the one that is most likely the traces."""
    matrices = matrices_among(entries)

    def merit(entry: Entry) -> _Merit:
        positions = Companions(entries, entry).positions() if len(matrices) < _MANY_MATRICES else None
        fits_the_positions = positions is not None and max(positions.shape) in entry.shape
        return _Merit(could_be_traces(entry), not could_be_points(entry.shape), fits_the_positions, entry.size)

    best = known_traces(entries)
    if best is None:
        best = max(matrices or listed(entries), key=merit, default=None)
    traces = choose(entries, name, lambda entry: entry is best)
    traces.check(())
    if not 2 <= len(traces.long_axes) <= 4:
        raise Problem(
            f"{traces.subject} has {shape_text(traces.shape)} values, but traces need an axis of detectors, "
            "an axis of time, and at most two more"
        )
    return traces


def frame_index(entry: Entry, axes: FrameAxes, share: float) -> Index:
    """The index of the frame that lies this share of the way through the stack."""
    return tuple(slice(None) if axis in axes else int(share * length) for axis, length in enumerate(entry.shape))


def frame_axes(entry: Entry, known_axes: AbstractSet[int]) -> FrameAxes:
    """Guess the two axes of a frame. They include the `known_axes`, which other variables point to."""
    all_pairs = [FrameAxes(*pair) for pair in itertools.combinations(entry.long_axes, 2)]
    pairs = [pair for pair in all_pairs if known_axes <= set(pair)]
    if not pairs:
        return all_pairs[0]
    wide_pairs = [pair for pair in pairs if min(entry.shape[pair.rows], entry.shape[pair.columns]) > _FEW_FRAMES]
    if not wide_pairs:
        return max(pairs, key=lambda pair: entry.shape[pair.rows] * entry.shape[pair.columns])
    if len(wide_pairs) == 1:
        return wide_pairs[0]

    # MATLAB's stacks usually count their frames last, and all others first.
    usual = wide_pairs[0] if entry.is_matlab else wide_pairs[-1]
    unusual = wide_pairs[-1] if entry.is_matlab else wide_pairs[0]
    usual_likeness = _likeness_of_frames(entry, usual)
    if usual_likeness > _SURELY_ALIKE or _likeness_of_frames(entry, unusual) < usual_likeness + _CLEARLY_MORE_ALIKE:
        return usual
    return unusual


def _likeness_of_frames(entry: Entry, axes: FrameAxes) -> float:
    """The correlation of the detail in two slices far apart. Frames resemble each other; detectors do not."""

    def detail_at(share: float) -> Array:
        frame = np.nan_to_num(entry.part(frame_index(entry, axes, share)).astype(float))
        return np.ravel(np.diff(np.diff(frame, axis=0), axis=1))

    earlier = detail_at(0.3)
    later = detail_at(0.6)
    norms = np.linalg.norm(earlier) * np.linalg.norm(later)
    return float(earlier @ later / norms) if norms else 0.0
