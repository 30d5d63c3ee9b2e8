"""What the detectors can hear in the recorded time."""

import numpy as np

from neumann_gui._shared.arrays import Array

from ._acquisition import Acquisition

# Half of a detector's weight, and a fifth more, which closes the seams between neighbours.
_HALF_WIDTH_PER_WEIGHT = 0.6
# So many pairs of an edge and a detector fit the processor's cache.
_PAIRS_AT_ONCE = 2**16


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
    The `angles` are [angle] for all points alike, or [point, angle].
    """
    shape = (len(points), angles.shape[-1])
    all_points = np.repeat(points, shape[1], axis=0)
    all_angles = np.broadcast_to(angles, shape).ravel()
    seen = np.empty(len(all_points), bool)
    step = max(1, _PAIRS_AT_ONCE // len(acquisition.detectors))
    for start in range(0, len(seen), step):
        part = slice(start, start + step)
        seen[part] = _normal_meets_array(acquisition, all_points[part], all_angles[part])
    return seen.reshape(shape)


def _normal_meets_array(acquisition: Acquisition, points: Array, angles: Array) -> Array:
    """Whether the normal line of the edge at each point meets a detector's part of the curve in time."""
    detectors = acquisition.detectors
    cosines = np.cos(angles)[:, None]
    sines = np.sin(angles)[:, None]
    offset_x = detectors.positions[:, 0] - points[:, :1]
    offset_y = detectors.positions[:, 1] - points[:, 1:]
    # As [edge, detector]: how far the normal line passes from the detector, and how wide its part looks along it.
    misses = np.abs(offset_x * cosines + offset_y * sines)
    foreshortening = np.abs(detectors.normals[:, 1] * cosines - detectors.normals[:, 0] * sines)
    hits = np.nonzero(misses <= _HALF_WIDTH_PER_WEIGHT * detectors.weights * foreshortening)
    distances = np.hypot(offset_x[hits], offset_y[hits])
    in_time = (acquisition.start_time * acquisition.sound_speed <= distances) & (distances <= acquisition.reach)
    hit_edges, _ = hits
    return np.isin(np.arange(len(points)), hit_edges[in_time])
