"""Simulating the traces of a wave in free space.

| Case | Route |
|---|---|
| a map of speeds | stepping on a grid |
| a ring | the image's angular harmonics |
| wide elements elsewhere | the image's spectrum |
| point detectors elsewhere | plane waves until the front has passed, and the Green's function after that |
"""

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Grid, checked_image, in_pixels
from neumann_gui.core.signals import Traces, distorted, distortion_of, is_distorted

from ._at_elements import element_traces
from ._cropping import cropped_image, require_near
from ._in_medium import traces_in_medium
from ._on_ring import ring_traces
from ._plane_waves import plane_wave_traces, slice_traces
from ._ring import lies_on_ring
from ._time_matrix import EARLIEST_TIME
from ._wake import fill_wake, wake_start

# Up to this size, plane waves are about as quick as building the ring's tables.
_SMALL_GRID = 128
# Pixels of zeros round the image, so that its central differences are not cut off at its edge.
_DIFFERENCE_BORDER = 2
# Working memory: five sets of float32 traces, and the image's oversampled spectrum.
_BYTES_PER_SAMPLE = 20
_BYTES_PER_PIXEL = 400


def simulate(
    image: ArrayLike,
    grid: Grid,
    acquisition: Acquisition,
    *,
    derivative: str = "exact",
    progress: Progress | None = None,
) -> Traces:
    """The traces of the wave that starts at rest from `image`, with no reflections.

    The image stands for its band-limited interpolant. `derivative="central"` takes the normal derivative
    from central differences on the grid, as Dreier and Haltmeier do. Traces are float32, and zero before t = 0.
    """
    image = checked_image(image, grid)
    progress = progress or Progress()
    if derivative not in ("exact", "central"):
        raise ValueError(f"Unknown derivative {derivative!r}. Choose 'exact' or 'central'.")
    if is_distorted(acquisition):
        ideal = distortion_of(acquisition, grid).ideal
        traces = simulate(image, grid, ideal, derivative=derivative, progress=progress.part(0, 0.7))
        return distorted(traces, acquisition, progress.part(0.7, 1))
    require_memory(
        _BYTES_PER_SAMPLE * len(acquisition.detectors) * acquisition.samples + _BYTES_PER_PIXEL * image.size,
        "Reduce the detectors, the samples or the grid size.",
    )
    if acquisition.speed_map is not None:
        dirichlet, neumann = traces_in_medium(image, grid, acquisition, derivative, progress)
    elif derivative == "exact":
        dirichlet, neumann = _traces(image, grid, acquisition, progress, kinds=2)
    else:
        (dirichlet,) = _traces(image, grid, acquisition, progress.part(0, 1 / 3), kinds=1)
        neumann = _neumann_by_differences(image, grid, acquisition, progress.part(1 / 3, 1))
    return Traces(dirichlet, neumann, acquisition)


def _neumann_by_differences(image: Array, grid: Grid, acquisition: Acquisition, progress: Progress) -> Array:
    """∂νu from central differences. They commute with propagation, so they are taken of the image itself."""
    slope_y, slope_x = np.gradient(np.pad(image, _DIFFERENCE_BORDER), grid.spacing)
    normals = acquisition.detectors.normals.astype(np.float32)
    neumann = np.zeros((len(normals), acquisition.samples), np.float32)
    for slope, normal_component, part in zip((slope_x, slope_y), normals.T, progress.split([1, 1]), strict=True):
        (traces,) = _traces(slope, grid, acquisition, part, kinds=1, border=_DIFFERENCE_BORDER)
        traces *= normal_component[:, None]
        neumann += traces
    return neumann


def _traces(
    image: Array, grid: Grid, acquisition: Acquisition, progress: Progress, *, kinds: int, border: int = 0
) -> list[Array]:
    """The traces of u, and those of ∂νu too if `kinds` is 2. The image extends `border` pixels past the grid."""
    detectors = acquisition.detectors
    amplitude = peak(image)
    is_wide = acquisition.element_width > 0
    if amplitude > 0 and (is_wide or max(grid.shape) > _SMALL_GRID) and lies_on_ring(detectors, grid):
        return ring_traces(image, grid, acquisition, kinds, progress)
    if amplitude > 0 and is_wide:
        return element_traces(image, grid, acquisition, kinds, progress)
    traces = [np.zeros((len(detectors), acquisition.samples), np.float32) for _ in range(kinds)]
    if amplitude == 0:
        return traces

    # From here on, lengths and times are in pixels, and the image's peak is 1. `units` lead back from that.
    units = [amplitude, amplitude / grid.spacing][:kinds]
    times = acquisition.times * (acquisition.sound_speed / grid.spacing)
    cropped = cropped_image(image / amplitude, in_pixels(detectors.positions, grid) + border, detectors.normals)
    require_near(cropped.detector_radius)

    first, first_late = np.searchsorted(times, [EARLIEST_TIME, wake_start(cropped)])
    is_thin_slice = acquisition.spreading == "spherical"
    if first < first_late:
        early = slice(first, first_late)
        if is_thin_slice:
            early_traces = slice_traces(cropped, times[early], kinds, progress)
            # A thin slice's traces are for each unit of its thickness, so they have one more length to convert.
            early_units = [unit / grid.spacing for unit in units]
        else:
            early_traces = plane_wave_traces(cropped, times[early], kinds, progress.part(0, 0.9))
            early_units = units
        for kind in range(kinds):
            np.multiply(early_traces[kind], float(early_units[kind]), out=traces[kind][:, early])

    # A slice's wave leaves no wake.
    if first_late < len(times) and not is_thin_slice:
        late_traces = [values[:, first_late:] for values in traces]
        fill_wake(late_traces, cropped, times[first_late:], units, progress.part(0.9, 1))
    return traces
