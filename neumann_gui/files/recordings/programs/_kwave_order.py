"""In which order k-Wave's traces go through the cells of a binary mask.

MATLAB and the older k-wave-python go along x first. From 0.6 on, k-wave-python goes along y first. No file says which.
On a ring the wrong order gives a sharp image that is mirrored, so only the source can tell them apart there.
"""

import numpy as np

from neumann_gui._shared.arrays import Array
from neumann_gui.files.recordings.facts import SensorOrder

# Sound has arrived, and a cell is a source, at this share of the greatest magnitude.
_ONSET_SHARE = 0.2
# An order is right if the other one's misfit is this many times its own: between neighbours, and to the source.
_CLEAR_JUMP_RATIO = 2.0
_CLEAR_CORRELATION_RATIO = 3.0
# No misfit counts as less than these, so that two good fits are a tie: 1 − correlation, and samples.
_LEAST_MISCORRELATION = 0.02
_LEAST_JUMP = 0.5


def python_order(points: Array) -> Array:
    """The indices that sort (n, 2) cells by x, and those of one x by y."""
    return np.lexsort((points[:, 1], points[:, 0]))


def source_cells(initial_pressure: Array) -> Array:
    """The indices [cell, axis] of the cells that make the first sound to count."""
    magnitude = np.abs(initial_pressure)
    return np.argwhere(magnitude > _ONSET_SHARE * magnitude.max())


def order_by_arrivals(
    traces: Array, points: Array, in_python_order: Array, sources: Array | None
) -> SensorOrder | None:
    """The order that the first arrivals in [detector, sample] traces show, or None if they leave it open.

    The `points` are in MATLAB's order, and the indices `in_python_order` rearrange them. `sources` are points too.
    """
    magnitude = np.abs(np.nan_to_num(traces.astype(float)))
    onsets = (magnitude > _ONSET_SHARE * magnitude.max(axis=1, keepdims=True)).argmax(axis=1)
    rearranged = points[in_python_order]
    order = _clearly_better(_usual_jump(onsets, points), _usual_jump(onsets, rearranged), _CLEAR_JUMP_RATIO)
    if order is not None or sources is None or len(sources) == 0:
        return order

    from scipy.spatial import KDTree

    distances = np.asarray(KDTree(sources).query(points)[0])
    matlab_misfit = _miscorrelation(onsets, distances)
    python_misfit = _miscorrelation(onsets, distances[in_python_order])
    return _clearly_better(matlab_misfit, python_misfit, _CLEAR_CORRELATION_RATIO)


def _usual_jump(onsets: Array, points: Array) -> float:
    """By how many samples the sound reaches neighbouring detectors apart, as a root mean square."""
    from scipy.spatial import KDTree

    nearest = np.asarray(KDTree(points).query(points, k=3)[1])
    jumps = onsets[nearest[:, 1:]] - onsets[:, None]
    return max(_LEAST_JUMP, float(np.sqrt(np.mean(jumps**2))))


def _miscorrelation(onsets: Array, distances: Array) -> float:
    if np.ptp(onsets) == 0 or np.ptp(distances) == 0:
        return 1.0
    return max(_LEAST_MISCORRELATION, 1 - float(np.corrcoef(onsets, distances)[0, 1]))


def _clearly_better(matlab_misfit: float, python_misfit: float, ratio: float) -> SensorOrder | None:
    if python_misfit > ratio * matlab_misfit:
        return "matlab"
    if matlab_misfit > ratio * python_misfit:
        return "python"
    return None
