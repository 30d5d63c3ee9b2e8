"""What the detectors can hear in the recorded time."""

import numpy as np

from neumann_gui._shared.arrays import Array

from ._acquisition import Acquisition


def reached_outline(acquisition: Acquisition) -> Array | None:
    """The edge of the region whose sound reaches every detector in time, or None if there is none."""
    detectors, boundary = acquisition.detectors, acquisition.detectors.boundary
    offsets = detectors.positions[:: max(1, len(detectors) // 256)] - boundary.center
    slack = max(acquisition.reach, 0) ** 2 - (offsets**2).sum(1)
    if slack.min() <= 0:
        return None
    rim = boundary.outline[::32] - boundary.center
    lengths = np.hypot(*rim.T)
    along = rim @ offsets.T / lengths[:, None]
    reach = (along + np.sqrt(slack + along**2)).min(1)
    return np.asarray(boundary.center + rim * np.minimum(reach / lengths, 1)[:, None])
