"""The wake: the smooth tail that a wave in the plane leaves behind its front. Lengths and times are in pixels.

There the Green's function is smooth in space and in 1/t, so a few Chebyshev nodes stand for all pixels and times.
"""

from collections.abc import Sequence

import numpy as np

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress

from ._cropping import CroppedImage

# Nodes along each side of the image, and in 1/t, that hold the wake to single precision.
_NODES_PER_SIDE = 18
_NODES_IN_TIME = 22
# The Green's function is singular at the front. So the wake starts at this many times the longest way, and then
# this many pixels later still, when sharp edges have stopped ringing.
_PAST_THE_FRONT = 1.1
_RINGING = 12
_DETECTORS_PER_TASK = 128


def wake_start(cropped: CroppedImage) -> float:
    """The time from which `fill_wake` is accurate at all detectors."""
    corner = np.array(cropped.image.shape[::-1]) / 2 + 1
    longest_way = np.hypot(*(np.abs(cropped.positions) + corner).T).max()
    return float(_PAST_THE_FRONT * longest_way + _RINGING)


def fill_wake(
    traces: Sequence[Array], cropped: CroppedImage, times: Array, units: Sequence[float], progress: Progress
) -> None:
    """Write u into `traces[0]`, and ∂νu into `traces[1]` if there is one, each multiplied by its unit.

    The traces are [detector, time], and no time lies before `wake_start`.
    """
    from ._simulation_kernels import wake

    nodes_x, columns_to_nodes = chebyshev.interpolation(cropped.x, cropped.x[0] - 1, cropped.x[-1] + 1, _NODES_PER_SIDE)
    nodes_y, rows_to_nodes = chebyshev.interpolation(cropped.y, cropped.y[0] - 1, cropped.y[-1] + 1, _NODES_PER_SIDE)
    sources_x, sources_y = np.meshgrid(nodes_x, nodes_y)
    with parallel.serial_blas():
        masses = rows_to_nodes @ cropped.image @ columns_to_nodes.T
        inverse_times, from_nodes = chebyshev.interpolation(1 / times, 0, 1 / wake_start(cropped), _NODES_IN_TIME)
    # The traces fall off as 1/t². Taking that out keeps their relative accuracy at late times.
    from_nodes = (from_nodes / (inverse_times[:, None] * times) ** 2).astype(np.float32)

    def fill(detectors: slice) -> None:
        positions, normals = cropped.positions[detectors], cropped.normals[detectors]
        at_nodes = wake(sources_x.ravel(), sources_y.ravel(), masses.ravel(), positions, normals, 1 / inverse_times)
        for kind, unit in enumerate(units):
            values = (at_nodes[kind] * unit).astype(np.float32)
            np.matmul(values, from_nodes, out=traces[kind][detectors])

    parallel.run(fill, parallel.chunks(len(cropped.positions), _DETECTORS_PER_TASK), progress)
