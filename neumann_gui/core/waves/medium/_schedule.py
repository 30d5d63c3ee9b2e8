"""Which grid serves which times. Lengths are in the image's pixels, and times in the way that sound makes in water.

The cost of one grid grows with the cube of the duration. But once the fronts and their echoes have passed the
detectors, only a smooth tail is left, and ever coarser grids can take over.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from neumann_gui._shared.arrays import Array

from ._coarsening import COARSENING
from ._regions import Region
from ._series import FILTER_LENGTH
from ._speeds import Speeds

# Times down to this count as 0, since rounding may have made them negative.
_EARLIEST_TIME = -1e-9
# The finest grid waits for all echoes that the contrast could make stronger than this share of the direct sound.
_WEAKEST_ECHO = 5e-3
# A coarse grid serves at least until sound has crossed this many of its nodes, which costs little.
_SHORTEST_COARSE_RUN = 200
# It also outlasts the grid before it by this factor, and so carries the long waves of later echoes.
_LONGER_EACH_TIME = 1.5


class Period(NamedTuple):
    """The samples that come from a grid whose nodes lie `stride` pixels apart."""

    stride: int
    samples: slice


def periods(times: Array, sources: Region, detectors: Region, speeds: Speeds) -> Iterator[Period]:
    """Consecutive periods that cover all `times` from 0 on."""
    direct_sound_end = float(sources.farthest_from(detectors.outermost()).max()) / speeds.slowest
    end_time = _echoes_end(sources, detectors, speeds)
    first = int(np.searchsorted(times, _EARLIEST_TIME))
    stride = 1
    while first < len(times):
        # The next grid's filter smears the fronts in time.
        end_time = max(end_time, direct_sound_end + COARSENING * stride * FILTER_LENGTH / speeds.slowest)
        end = int(np.searchsorted(times, end_time))
        if end > first:
            yield Period(stride, slice(first, end))
            first = end
        stride *= COARSENING
        end_time = max(_LONGER_EACH_TIME * end_time, _SHORTEST_COARSE_RUN * stride)


def _echoes_end(sources: Region, detectors: Region, speeds: Speeds) -> float:
    """The time by which the echoes that count have passed all detectors."""
    if speeds.body.is_empty:
        return 0.0
    mirrors = speeds.body.outermost()
    there_and_back = (sources.farthest_from(mirrors) + detectors.farthest_from(mirrors)).max()
    across = speeds.body.farthest_from(mirrors).max()
    reflection = (speeds.fastest - speeds.slowest) / (speeds.fastest + speeds.slowest)
    bounces = max(1, math.floor(math.log(_WEAKEST_ECHO) / math.log(reflection)))
    return float(there_and_back + (bounces - 1) * across + 2 * speeds.spacing) / speeds.slowest
