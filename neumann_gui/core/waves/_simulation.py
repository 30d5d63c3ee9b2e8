"""Traces of the free-space wave: on a ring by its harmonics, and elsewhere by plane waves until the front has passed,
then by the Green's function.

Inside this module lengths and times are in pixels, about the middle of the image's support.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from neumann_gui._shared import chebyshev, parallel
from neumann_gui._shared.arrays import Array, peak
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Grid, checked_image, in_pixels
from neumann_gui.core.signals import Traces, slice_matrix

from ._ring import HIGHEST_WAVENUMBER, lies_on_ring, ring_traces
from ._time_matrix import ramp

# Profiles are read linearly. At this density, and with that blur undone, the rest is about 1e-5.
_ENTRIES_PER_PIXEL = 8
_FARTHEST_DETECTOR = 30_000
# The profiles of this many angles stay in the cache while all detectors read them.
_ANGLES_PER_CALL = 8
# Chebyshev nodes along each side of the image, and in 1/t, that hold the wake to single precision.
_WAKE_SOURCES = 18
_WAKE_TIMES = 22
_SLICE_STEP = 0.5
# Up to here, plane waves are about as quick as building the ring's tables.
_SMALL_GRID = 128


@dataclass(frozen=True)
class _Scene:
    """The image cropped to its support, with its pixel [rows // 2, columns // 2] as the origin."""

    image: Array
    radius: float
    positions: Array
    normals: Array

    @property
    def x(self) -> Array:
        return _centred(self.image.shape[1])

    @property
    def y(self) -> Array:
        return _centred(self.image.shape[0])

    @property
    def reach(self) -> float:
        return float(np.hypot(*self.positions.T).max())


def _centred(count: int) -> Array:
    return np.arange(count) - count // 2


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
    from central differences on the grid, as the paper does. Traces are float32, and zero before t = 0.
    """
    image = checked_image(image, grid)
    progress = progress or Progress()
    if derivative not in ("exact", "central"):
        raise ValueError(f"Unknown derivative {derivative!r}. Choose 'exact' or 'central'.")
    require_memory(
        20 * len(acquisition.detectors) * acquisition.samples + 400 * image.size,
        "Reduce the detectors, the samples or the grid size.",
    )
    if derivative == "exact":
        dirichlet, neumann = _traces(image, 0, grid, acquisition, 2, progress)
        return Traces(dirichlet, neumann, acquisition)

    # Differences commute with propagation, so they are the Dirichlet traces of the differenced image.
    (dirichlet,) = _traces(image, 0, grid, acquisition, 1, progress.part(0, 1 / 3))
    neumann = np.zeros_like(dirichlet)
    for axis, slope in enumerate(np.gradient(np.pad(image, 2), grid.spacing)[::-1]):
        (part,) = _traces(slope, 2, grid, acquisition, 1, progress.part((axis + 1) / 3, (axis + 2) / 3))
        part *= acquisition.detectors.normals[:, axis, None].astype(np.float32)
        neumann += part
    return Traces(dirichlet, neumann, acquisition)


def _traces(
    image: Array, border: int, grid: Grid, acquisition: Acquisition, kinds: int, progress: Progress
) -> list[Array]:
    """u, and ∂νu if `kinds` is 2, for an image that extends `border` pixels past the grid."""
    detectors = acquisition.detectors
    height = peak(image)
    if height and max(grid.shape) > _SMALL_GRID and lies_on_ring(detectors, grid):
        return ring_traces(image, grid, acquisition, kinds, progress)
    traces = [np.zeros((len(detectors), acquisition.samples), np.float32) for _ in range(kinds)]
    if height == 0:
        return traces
    scene = _crop(image / height, in_pixels(detectors.positions, grid) + border, detectors.normals)
    if scene.reach > _FARTHEST_DETECTOR:
        raise ValueError(
            f"The detectors are {scene.reach:.3g} pixels from the image, past the limit of {_FARTHEST_DETECTOR}. "
            "Give the grid and the boundary in the same unit, or reduce the grid size."
        )
    times = acquisition.times * (acquisition.sound_speed / grid.spacing)
    corner = np.array(scene.image.shape[::-1]) / 2 + 1
    # The wake's kernel is singular at the front, so it takes over a tenth of the way and some ringing later.
    passed = 1.1 * np.hypot(*(np.abs(scene.positions) + corner).T).max() + 12
    first, late = np.searchsorted(times, [-1e-9, passed])
    units = np.array([height, height / grid.spacing])[:kinds, None, None]

    if acquisition.spreading == "spherical":  # Then there is no wake.
        if late > first:
            early = _slice_traces(scene, np.maximum(times[first:late], 0), kinds, progress)
            for trace, values, unit in zip(traces, early, units.flat, strict=True):
                np.multiply(values, float(unit) / grid.spacing, out=trace[:, first:late])
        return traces
    if late > first:
        early = _plane_waves(scene, times[first:late], kinds, progress.part(0, 0.9))
        for trace, values, unit in zip(traces, early, units.flat, strict=True):
            np.multiply(values, float(unit), out=trace[:, first:late])
    if late < len(times):
        _fill_wake([trace[:, late:] for trace in traces], scene, times[late:], passed, units, progress.part(0.9, 1))
    return traces


def _crop(image: Array, positions: Array, normals: Array) -> _Scene:
    present = np.abs(image) > 1e-10
    rows, columns = (np.flatnonzero(present.any(axis)) for axis in (1, 0))
    box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    height, width = image[box].shape
    scene = _Scene(image[box], 0, positions - (columns[0] + width // 2, rows[0] + height // 2), normals)
    squares = np.where(present[box], scene.x**2 + scene.y[:, None] ** 2, 0)
    return replace(scene, radius=math.sqrt(squares.max()) + 2)


def _slice_traces(scene: _Scene, times: Array, kinds: int, progress: Progress) -> Array:
    """From the wave in the plane, on a time axis that starts at 0 and holds all that the image does."""
    samples = math.ceil(times[-1] / _SLICE_STEP) + 12
    plane = _plane_waves(scene, _SLICE_STEP * np.arange(samples), kinds, progress.part(0, 0.9))
    return np.asarray(plane @ slice_matrix(_SLICE_STEP, samples, times, progress.part(0.9, 1)))


def _plane_waves(scene: _Scene, times: Array, kinds: int, progress: Progress) -> Array:
    """u(y, t) = (1/4π) ∫ q(θ, θ·y + t) dθ, where q is the ramp-filtered Radon transform."""
    from scipy import fft

    from ._simulation_kernels import add_plane_waves

    step = float(times[1] - times[0]) if len(times) > 1 else 1.0
    if step < 0.5 / _ENTRIES_PER_PIXEL:
        from scipy.interpolate import make_interp_spline

        knots = times[0] + np.arange(-2, (times[-1] - times[0]) * _ENTRIES_PER_PIXEL + 4) / _ENTRIES_PER_PIXEL
        return make_interp_spline(knots, _plane_waves(scene, knots, kinds, progress), axis=2)(times)

    phases = math.ceil(_ENTRIES_PER_PIXEL * step - 1e-6)
    entry = step / phases
    # Twice the largest lag, so that the ramp's kernel does not wrap around.
    length = fft.next_fast_len(math.ceil(2 * (scene.reach + times[-1] + scene.radius + 8) / entry), real=True)
    wavenumbers = np.arange(0, HIGHEST_WAVENUMBER, math.tau / (length * entry))
    # The integrand has angular harmonics up to κ·distance, and each angle serves two directions.
    count = math.ceil(HIGHEST_WAVENUMBER * (scene.reach + scene.radius) / 2) + 16
    angles = (np.arange(count) + 0.5) * math.pi / count
    gains = ramp(length, entry)[: len(wavenumbers)] / (4 * count * entry)
    gains /= np.sinc(wavenumbers * entry / math.tau) ** 2  # Undoes the blur of reading the profiles linearly.
    responses = np.array([gains, 1j * wavenumbers * gains], np.complex64)[:kinds, None]
    positions, reach, start = scene.positions / entry, scene.reach / entry, times[0] / entry
    directions = np.column_stack([np.cos(angles), np.sin(angles)])

    def add_up(part: slice) -> Array:
        total = np.zeros((kinds, len(positions), len(times)), np.float32)
        slices = _fourier_slices(scene.image, angles[part], wavenumbers)
        for few in parallel.chunks(len(slices), _ANGLES_PER_CALL):
            progress.check()
            profiles = fft.irfft(slices[few] * responses, length)
            add_plane_waves(total, profiles, directions[part][few], positions, scene.normals, reach, start, phases)
        return total

    # Eight tasks or more, for Cancel and for the cores, of at most half a million points of the spectrum each.
    per_task = min(math.ceil(count / 8), max(_ANGLES_PER_CALL, 500_000 // len(wavenumbers)))
    traces = np.zeros((kinds, len(positions), len(times)), np.float32)
    for total in parallel.each(add_up, parallel.chunks(count, per_task), progress):
        traces += total
    return traces


def _fourier_slices(image: Array, angles: Array, wavenumbers: Array) -> Array:
    """The spectrum of the band-limited image as [angle, wavenumber]."""
    import finufft

    along_x, along_y = np.outer(np.cos(angles), wavenumbers), np.outer(np.sin(angles), wavenumbers)
    in_band = np.maximum(np.abs(along_x), np.abs(along_y)) <= math.pi
    slices = np.zeros(in_band.shape, np.complex64)
    slices[in_band] = finufft.nufft2d2(
        along_y[in_band], along_x[in_band], image.astype(complex, order="C"), eps=1e-6, isign=-1, nthreads=1
    )
    return slices


def _fill_wake(
    traces: list[Array], scene: _Scene, times: Array, passed: float, units: Array, progress: Progress
) -> None:
    """Behind the front the kernel is smooth in space and in 1/t, so a few nodes stand for all."""
    from ._simulation_kernels import wake

    (x, over_x), (y, over_y) = (
        chebyshev.interpolation(axis, axis[0] - 1, axis[-1] + 1, _WAKE_SOURCES) for axis in (scene.x, scene.y)
    )
    with parallel.serial_blas():
        masses = (over_y @ scene.image @ over_x.T).ravel()
        inverse_times, over_time = chebyshev.interpolation(1 / times, 0, 1 / passed, _WAKE_TIMES)
    # The traces fall off as 1/t². Taking that out keeps their relative accuracy at late times.
    over_time = (over_time / (inverse_times[:, None] * times) ** 2).astype(np.float32)
    x, y = (axis.ravel() for axis in np.meshgrid(x, y))

    def fill(part: slice) -> None:
        at_nodes = wake(x, y, masses, scene.positions[part], scene.normals[part], 1 / inverse_times)
        for trace, values in zip(traces, at_nodes[: len(traces)] * units, strict=True):
            np.matmul(values.astype(np.float32), over_time, out=trace[part])

    parallel.run(fill, parallel.chunks(len(scene.positions), 128), progress)
