"""What the detectors can hear in the recorded time."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex

from ._acquisition import Acquisition


def reached_outline(acquisition: Acquisition) -> Array | None:
    """The edge of the region whose sound reaches every detector in time, or None if there is none.

    It is worked out on convex boundaries only.
    """
    detectors, boundary = acquisition.detectors, acquisition.detectors.boundary
    if not boundary.is_convex:
        return None
    offsets = detectors.positions[:: max(1, len(detectors) // 256)] - boundary.center
    slack = max(acquisition.reach, 0) ** 2 - (offsets**2).sum(1)
    if slack.min() <= 0:
        return None
    rim = boundary.outline[::32] - boundary.center
    lengths = np.hypot(*rim.T)
    along = rim @ offsets.T / lengths[:, None]
    reach = (along + np.sqrt(slack + along**2)).min(1)
    return np.asarray(boundary.center + rim * np.minimum(reach / lengths, 1)[:, None])


def seen_edges(acquisition: Acquisition, points: Array, angles: Array) -> Array:
    """Whether an edge can be recovered stably, as [point, angle of the edge].

    It can if its normal line meets a part of the array that its sound reaches during the recording.
    """
    detectors, start = acquisition.detectors, acquisition.start_time * acquisition.sound_speed
    places, normals = as_complex(detectors.positions), as_complex(detectors.normals)
    seen = np.empty((len(points), len(angles)), bool)
    for index, point in enumerate(as_complex(points)):
        offsets = places - point
        distances = np.maximum(np.abs(offsets), 1e-300)
        in_time = (start <= distances) & (distances <= acquisition.reach)
        # The angle that each detector's part of the curve takes up. A fifth more closes the seams between them.
        half_angles = np.arctan(0.6 * detectors.weights * np.abs((offsets * normals.conj()).real) / distances**2)
        misses = np.abs((np.angle(offsets) - angles[:, None]) % math.pi - math.pi / 2)
        seen[index] = ((misses <= half_angles) & in_time).any(1)
    return seen
