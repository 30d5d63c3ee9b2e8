"""The waves at detectors on a circle, through the image's angular harmonics. Lengths are in pixels.

With f̂ₖ(κ) the k-th harmonic of the image's spectrum about the circle's centre, a detector at the angle θ has the
spectrum F(κ) = Σₖ iᵏ f̂ₖ(κ) Jₖ(κR) e^{ikθ}, and ∂νu has κ·J′ₖ in place of Jₖ.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, Point, as_complex, peak
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Acquisition, Circle, Detectors, Grid, corners_of, in_pixels

from ._time_matrix import TimeMatrix, time_matrix

# The corner of the pixel grid's spectrum.
HIGHEST_WAVENUMBER = math.pi * math.sqrt(2)
_CACHE = Cache(32 * 2**20)
# Wavenumbers are taken in this many blocks, each with only the angles and the harmonics that it needs.
_BLOCKS = 8
# Past this many entries, the table of e^{ikθ} would take more memory than the speed is worth.
_LARGEST_TABLE = 2**24


def orders_within(argument: float) -> int:
    """How many Jₖ matter at this argument: later ones are below 1e-7."""
    return math.ceil(argument + 5 * math.cbrt(argument)) + 6


@dataclass(frozen=True, eq=False)
class _Block:
    rows: slice
    # Its points among all, as [wavenumber, angle of a half turn], but only those `in_band`.
    points: slice
    in_band: Array
    # [kind, wavenumber, k]
    factors: Array


@dataclass(frozen=True, eq=False)
class RingTables:
    along_x: Array
    along_y: Array
    # From the image's middle pixel to the circle's centre, times each point's share in the band.
    shifts: Array
    blocks: tuple[_Block, ...]
    wavenumbers: Array


def lies_on_ring(detectors: Detectors, grid: Grid) -> bool:
    """Whether the detectors are on their circle and face its centre, and that is not so large as to be slow."""
    circle = detectors.boundary
    if not isinstance(circle, Circle):
        return False
    strays = np.abs(detectors.positions - circle.center - circle.radius * detectors.normals).max()
    is_radial = np.abs(np.hypot(*detectors.normals.T) - 1).max() < 1e-7
    orders = HIGHEST_WAVENUMBER * np.hypot(*(corners_of(grid) - circle.center).T).max() / grid.spacing
    farthest = orders + HIGHEST_WAVENUMBER * circle.radius / grid.spacing
    return bool(
        strays < 1e-5 * grid.spacing and is_radial and orders * max(len(detectors), farthest / 3) < _LARGEST_TABLE
    )


def ring_tables(wavenumbers: Array, radius: float, extent: float, offset: Point) -> RingTables:
    """For sources within `extent` of the centre, which lies at `offset` from the image's middle pixel."""
    from scipy import fft

    from ._kernels import bessel_tables

    def build() -> RingTables:
        blocks, points, shares, count = [], [], [], 0
        for rows in parallel.chunks(len(wavenumbers), math.ceil(len(wavenumbers) / _BLOCKS))[::-1]:
            own = wavenumbers[rows]
            orders = orders_within(own[-1] * min(extent, radius))
            half = fft.next_fast_len((orders + orders_within(own[-1] * extent)) // 2 + 1, real=True)
            waves = np.outer(own, np.exp(1j * math.pi / half * np.arange(half)))
            shares.append(_share_in_band(waves, wavenumbers[1], math.pi / half))
            in_band = shares[-1] > 0
            shares[-1] = shares[-1][in_band]
            factors = bessel_tables(own * radius, orders)
            factors[1] *= own[:, None]
            # The signs are iᵏ, times another i for odd k, whose harmonics come from the imaginary part.
            factors *= np.resize([1, -1, -1, 1], orders) * np.where(np.arange(orders), 1, 0.5) / half
            points.append(waves[in_band])
            blocks.append(_Block(rows, slice(count, count := count + len(points[-1])), in_band, factors))
        waves = np.concatenate(points)
        shifts = np.exp(1j * (waves.real * offset[0] + waves.imag * offset[1]))
        shifts = (shifts * np.concatenate(shares)).astype(np.complex64)
        return RingTables(waves.real.copy(), waves.imag.copy(), shifts, tuple(blocks), wavenumbers)

    return _CACHE.get((wavenumbers[1], len(wavenumbers), radius, extent, offset), build)


def _share_in_band(waves: Array, radial_step: float, angular_step: float) -> Array:
    """Of each point's cell, about how much lies within the square of the pixel grid's spectrum."""
    near, far = np.sort(np.abs([waves.real, waves.imag]), axis=0)
    width = np.maximum(radial_step, near * angular_step)
    return np.asarray(np.clip(0.5 + (math.pi - far) / width, 0, 1))


def harmonics_at(detectors: Detectors, tables: RingTables) -> Array:
    """cos kθ and −sin kθ in turn, as [2k, detector]."""
    orders = tables.blocks[0].factors.shape[2]

    def build() -> Array:
        angles = np.angle(as_complex(detectors.normals))
        # A product of two short tables spares nearly all the sines.
        coarse, fine = (
            np.exp(-1j * np.outer(k, angles)).astype(np.complex64) for k in (np.arange(0, orders, 32), np.arange(32))
        )
        waves = (coarse[:, None] * fine).reshape(-1, len(angles))[:orders]
        return np.stack([waves.real, waves.imag], axis=1).reshape(2 * orders, -1)

    return _CACHE.get((detectors.normals.tobytes(), orders), build)


def detector_spectra(spectrum: Array, tables: RingTables, harmonics: Array, mixes: Array, progress: Progress) -> Array:
    """F as [mix, wavenumber, detector], from the image's spectrum at the tables' points. A mix is a row (a, b)."""
    from scipy import fft

    spectra = np.empty((len(mixes), len(tables.wavenumbers), harmonics.shape[1]), np.float32)

    def fill(block: _Block) -> None:
        half = np.zeros(block.in_band.shape, np.complex64)
        half[block.in_band] = spectrum[block.points] * tables.shifts[block.points]
        # The image is real, so the real part has the even harmonics, and the imaginary part the odd ones.
        orders = block.factors.shape[2]
        coefficients = fft.rfft(np.hstack([half.real + half.imag, half.real - half.imag]))[:, :orders]
        for out, (a, b) in zip(spectra, mixes, strict=True):
            weighted = coefficients * (a * block.factors[0] + b * block.factors[1])
            np.matmul(weighted.view(np.float32), harmonics[: 2 * orders], out=out[block.rows])

    parallel.run(fill, tables.blocks, progress)
    return spectra


def transposed_spectra(spectra: Array, tables: RingTables, harmonics: Array, mix: Array) -> Array:
    """The transpose of `detector_spectra` for one mix."""
    from scipy import fft

    spectrum = np.empty(len(tables.shifts), np.complex64)

    def fill(block: _Block) -> None:
        orders, count = block.factors.shape[2], block.in_band.shape[1]
        weighted = (spectra[block.rows] @ harmonics[: 2 * orders].T).view(np.complex64)
        weighted *= mix[0] * block.factors[0] + mix[1] * block.factors[1]
        weighted[:, 0] *= 2  # The inverse transform counts each other harmonic twice.
        whole = fft.irfft(weighted, 2 * count) * np.float32(count)
        first, second = whole[:, :count][block.in_band], whole[:, count:][block.in_band]
        spectrum[block.points] = (first + second + 1j * (first - second)) * tables.shifts[block.points].conj()

    parallel.run(fill, tables.blocks, Progress())
    return spectrum


def ring_geometry(
    support: Array, grid: Grid, acquisition: Acquisition, progress: Progress
) -> tuple[RingTables, TimeMatrix]:
    """For an image that is zero where `support` is false. It may reach past the grid, as far on each side."""
    circle = acquisition.detectors.boundary
    assert isinstance(circle, Circle)
    rows, columns = support.shape
    x, y = in_pixels(circle.center, grid) + (columns - grid.size) // 2
    squares = (np.arange(columns) - x) ** 2 + ((np.arange(rows) - y) ** 2)[:, None]
    radius, extent = circle.radius / grid.spacing, 16 * math.ceil(math.sqrt(squares.max(where=support, initial=1)) / 16)
    if extent < radius + 16:  # One set of tables then serves all that fills the ring.
        extent = max(extent, 16 * math.ceil(radius / 16) * (extent > 0.7 * radius))
    matrix = time_matrix(acquisition, grid.spacing, radius + extent, HIGHEST_WAVENUMBER, progress)
    offset = (round(x - columns // 2, 7), round(y - rows // 2, 7))
    return ring_tables(matrix.wavenumbers, radius, extent, offset), matrix


def ring_traces(image: Array, grid: Grid, acquisition: Acquisition, kinds: int, progress: Progress) -> list[Array]:
    """u, and ∂νu if `kinds` is 2."""
    import finufft

    height = peak(image)
    tables, matrix = ring_geometry(np.abs(image) > 1e-10 * height, grid, acquisition, progress.part(0, 0.3))
    scaled, count = np.divide(image, height, dtype=complex, order="C"), len(tables.shifts)

    def transform(part: slice) -> Array:
        return np.asarray(
            finufft.nufft2d2(tables.along_y[part], tables.along_x[part], scaled, eps=1e-6, isign=-1, nthreads=1)
        )

    # Each part repeats the FFT, so there are no more than two.
    parts = parallel.chunks(count, math.ceil(count / min(parallel.CORES, 2)))
    spectrum = np.concatenate(parallel.run(transform, parts, progress.part(0.3, 0.5)), dtype=np.complex64)
    harmonics = harmonics_at(acquisition.detectors, tables)
    spectra = detector_spectra(
        spectrum, tables, harmonics, np.eye(2, dtype=np.float32)[:kinds], progress.part(0.5, 0.8)
    )
    traces = [np.empty((harmonics.shape[1], acquisition.samples), np.float32) for _ in range(kinds)]
    split = matrix.early.shape[1]

    def fill(task: tuple[int, slice]) -> None:
        kind, rows = task
        own = spectra[kind, :, rows].T * np.float32(height / grid.spacing**kind)
        np.matmul(own, matrix.early, out=traces[kind][rows, :split])
        np.matmul(own @ matrix.late[0], matrix.late[1], out=traces[kind][rows, split:])

    tasks = list(itertools.product(range(kinds), parallel.chunks(harmonics.shape[1], 256)))
    parallel.run(fill, tasks, progress.part(0.8, 1))
    return traces
