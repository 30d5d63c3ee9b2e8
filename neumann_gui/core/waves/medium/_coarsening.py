"""From a grid to a coarser one, with the long waves kept whole and the short ones dropped."""

import numpy as np
from scipy import sparse

from ._kernels import TAPS
from ._stencil import first_taps, taps_at

# Each grid for the tail is this many times as coarse as the one before.
COARSENING = 4


def coarse_nodes(fine: range, stride: int) -> range:
    """The nodes that `coarsening_matrix` spreads the `fine` ones over."""
    if stride == 1:
        return fine
    first, last = first_taps(np.array([fine[0], fine[-1]]) / stride)
    return range(first, last + TAPS)


def coarsening_matrix(fine: range, stride: int, coarse: range) -> sparse.csr_array:
    """The [coarse node, fine node] matrix along one axis. The coarse node n lies on the fine node n · `stride`."""
    places = np.array(fine) / stride
    rows = first_taps(places)[:, None] + np.arange(TAPS) - coarse.start
    columns = np.broadcast_to(np.arange(len(fine))[:, None], rows.shape)
    weights = taps_at(places, "value") / stride
    inside = (rows >= 0) & (rows < len(coarse))
    return sparse.csr_array((weights[inside], (rows[inside], columns[inside])), shape=(len(coarse), len(fine)))
