"""What the detectors can hear in the recorded time."""

import math

import numpy as np

from neumann_gui._shared.arrays import Array, as_complex

from ._acquisition import Acquisition

# Half of a detector's weight, and a fifth more, which closes the seams between neighbours.
_HALF_WIDTH_PER_WEIGHT = 0.6


def reached_outline(acquisition: Acquisition) -> Array | None:
    """The edge of the region whose sound reaches every detector in time, as (n, 2) points.

    It is None if the boundary is not convex, or if even the sound from its centre comes too late.
    """
    detectors = acquisition.detectors
    boundary = detectors.boundary
    if not boundary.is_convex:
        return None
    stride = max(1, len(detectors) // 256)  # Some hundreds of detectors are enough for a drawing.
    offsets = detectors.positions[::stride] - boundary.center
    slack = max(acquisition.reach, 0) ** 2 - (offsets**2).sum(1)
    if slack.min() <= 0:
        return None
    # Follow a ray from the centre to each point of the rim, until it leaves the disc that some detector hears.
    rim = boundary.outline[::32] - boundary.center
    rim_distances = np.hypot(*rim.T)
    along_ray = rim @ offsets.T / rim_distances[:, None]
    exit_distances = (along_ray + np.sqrt(slack + along_ray**2)).min(1)
    shares = np.minimum(exit_distances / rim_distances, 1)
    return np.asarray(boundary.center + rim * shares[:, None])


def seen_edges(acquisition: Acquisition, points: Array, angles: Array) -> Array:
    """Whether an edge can be recovered stably, as [point, angle of the edge].

    It can if its normal line meets a part of the array that its sound reaches during the recording.
    """
    detectors = acquisition.detectors
    nearest_heard = acquisition.start_time * acquisition.sound_speed
    positions = as_complex(detectors.positions)
    normals = as_complex(detectors.normals)
    seen = np.empty((len(points), len(angles)), bool)
    for index, point in enumerate(as_complex(points)):
        offsets = positions - point
        distances = np.maximum(np.abs(offsets), 1e-300)
        in_time = (nearest_heard <= distances) & (distances <= acquisition.reach)
        # Half of the angle that each detector's part of the curve takes up, as seen from the point.
        along_normals = np.abs((offsets * normals.conj()).real)
        half_angles = np.arctan(_HALF_WIDTH_PER_WEIGHT * detectors.weights * along_normals / distances**2)
        # The angle by which each edge's normal line misses each detector, as [edge, detector].
        misses = np.abs((np.angle(offsets) - angles[:, None]) % math.pi - math.pi / 2)
        seen[index] = ((misses <= half_angles) & in_time).any(1)
    return seen
