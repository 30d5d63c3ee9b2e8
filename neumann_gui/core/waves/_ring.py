"""The spectra of detectors on a circle, through the image's angular harmonics. Lengths are in pixels.

With f̂ₖ(κ) the k-th harmonic of the image's spectrum about the circle's centre, a detector at the angle θ has the
spectrum F(κ) = Σₖ iᵏ f̂ₖ(κ) Jₖ(κR) e^{ikθ}, and ∂νu has κ·J′ₖ in place of Jₖ. Flat elements change only these
two factors, since all of them are alike but for a turn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array, Point, as_complex
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui.core.acquisition import Acquisition
from neumann_gui.core.geometry import Circle, Detectors, Grid, corners_of, in_pixels

from ._polar import share_in_band
from ._time_matrix import TimeMatrix, time_matrix
from ._waves import Mix

# The corner of the pixel grid's spectrum.
HIGHEST_WAVENUMBER = math.pi * math.sqrt(2)
_CACHE = Cache(32 * 2**20)
# Wavenumbers are taken in this many blocks, each with only the angles and the harmonics that it needs.
_BLOCKS = 8
# Past this many entries, a table would take more memory than the speed is worth.
_LARGEST_TABLE = 2**24
# The sources' extent is rounded up to a multiple of this, so that similar images share their tables.
_EXTENT_STEP = 16
# Sources that reach past this share of the radius get the tables of a full ring.
_NEARLY_FULL = 0.7
# Each order k is split into a multiple of this and a remainder.
_ORDER_STRIDE = 32
# For each point of the polar grid, while the tables are built or the non-uniform FFT runs.
_BYTES_PER_POINT = 100


def orders_within(argument: float) -> int:
    """How many Bessel functions Jₖ matter at this argument: later ones are below 1e-7."""
    return math.ceil(argument + 5 * math.cbrt(argument)) + 6


@dataclass(frozen=True, eq=False)
class _Block:
    """A run of wavenumbers that share their angles and their number of harmonics."""

    # Its place among all wavenumbers.
    rows: slice
    # Which points of its polar grid [wavenumber, angle from 0 to π] lie within the pixel grid's spectrum.
    in_band: Array
    # The place of those points among all points of the tables.
    points: slice
    # What each harmonic is multiplied by for u and for ∂νu, as [kind, wavenumber, k].
    factors: Array

    @property
    def orders(self) -> int:
        return int(self.factors.shape[2])

    def factors_of(self, mix: Mix) -> Array:
        """What each harmonic is multiplied by for a·u + b·∂νu, as [wavenumber, k]."""
        return np.asarray(np.float32(mix.a) * self.factors[0] + np.float32(mix.b) * self.factors[1])


@dataclass(frozen=True, eq=False)
class RingTables:
    """The points at which the image's spectrum is needed, and the factors that lead from there to the detectors."""

    # The wave vector of each point.
    along_x: Array
    along_y: Array
    # The phase that moves the origin from the image's middle pixel to the circle's centre, times the point's share
    # in the band.
    shifts: Array
    # From the highest wavenumbers to the lowest, so that the longest tasks start first.
    blocks: tuple[_Block, ...]
    wavenumbers: Array


class RingGeometry(NamedTuple):
    """All that is known before the image: `tables` lead to the detectors' spectra, and `matrix` on to their traces."""

    tables: RingTables
    matrix: TimeMatrix


def lies_on_ring(detectors: Detectors, grid: Grid) -> bool:
    """Whether the detectors are on their circle with radial normals, and its tables are small enough to pay."""
    circle = detectors.boundary
    if not isinstance(circle, Circle):
        return False
    misplacement = np.abs(detectors.positions - circle.center - circle.radius * detectors.normals).max()
    normal_error = np.abs(np.hypot(*detectors.normals.T) - 1).max()
    is_on_circle = misplacement < 1e-5 * grid.spacing and normal_error < 1e-7

    farthest_corner = np.hypot(*(corners_of(grid) - circle.center).T).max()
    orders = HIGHEST_WAVENUMBER * farthest_corner / grid.spacing
    highest_argument = orders + HIGHEST_WAVENUMBER * circle.radius / grid.spacing
    wavenumbers = highest_argument / 3
    # One table is [order, detector], and the others are about [wavenumber, order].
    largest_table = orders * max(len(detectors), wavenumbers)
    return bool(is_on_circle and largest_table < _LARGEST_TABLE)


def ring_geometry(support: Array, grid: Grid, acquisition: Acquisition, progress: Progress) -> RingGeometry:
    """The geometry for images that are zero off the mask `support`, which may have a border round the grid."""
    circle = acquisition.detectors.boundary
    assert isinstance(circle, Circle)
    rows, columns = support.shape
    border = (columns - grid.size) // 2
    center_x, center_y = in_pixels(circle.center, grid) + border
    radius = circle.radius / grid.spacing
    half_width = acquisition.element_width / 2 / grid.spacing

    squared_distances = (np.arange(columns) - center_x) ** 2 + ((np.arange(rows) - center_y) ** 2)[:, None]
    extent = _rounded_up(math.sqrt(squared_distances.max(where=support, initial=1)))
    if extent > _NEARLY_FULL * radius:
        extent = max(extent, _rounded_up(radius))

    matrix = time_matrix(
        acquisition, grid.spacing, math.hypot(radius, half_width) + extent, HIGHEST_WAVENUMBER, progress
    )
    wavenumbers = matrix.wavenumbers
    polar_points = len(wavenumbers) * orders_within(wavenumbers[-1] * extent) / 2
    spectra_bytes = 8 * len(wavenumbers) * len(acquisition.detectors)
    require_memory(_BYTES_PER_POINT * polar_points + spectra_bytes, "Reduce the detectors or the grid size.")
    offset = (round(center_x - columns // 2, 7), round(center_y - rows // 2, 7))
    key = (wavenumbers[1], len(wavenumbers), radius, half_width, extent, offset)
    tables = _CACHE.get(key, lambda: _ring_tables(wavenumbers, radius, half_width, extent, offset))
    return RingGeometry(tables, matrix)


def _rounded_up(extent: float) -> int:
    return _EXTENT_STEP * math.ceil(extent / _EXTENT_STEP)


def _ring_tables(wavenumbers: Array, radius: float, half_width: float, extent: float, offset: Point) -> RingTables:
    """The tables for sources within `extent` of the centre, which lies at `offset` from the image's middle pixel."""
    from scipy import fft

    blocks = []
    block_vectors = []
    block_shares = []
    first_point = 0
    for rows in reversed(parallel.chunks(len(wavenumbers), math.ceil(len(wavenumbers) / _BLOCKS))):
        highest = wavenumbers[rows][-1]
        orders = orders_within(highest * min(extent, math.hypot(radius, half_width)))
        # Enough angles that none of the image's harmonics is aliased into the orders that are kept.
        angles = fft.next_fast_len((orders + orders_within(highest * extent)) // 2 + 1, real=True)
        angular_step = math.pi / angles
        vectors = np.outer(wavenumbers[rows], np.exp(1j * angular_step * np.arange(angles)))
        shares = share_in_band(vectors, wavenumbers[1], angular_step)
        in_band = shares > 0

        end_point = first_point + int(np.count_nonzero(in_band))
        factors = _harmonic_factors(wavenumbers[rows], radius, half_width, orders, angles)
        blocks.append(_Block(rows, in_band, slice(first_point, end_point), factors))
        block_vectors.append(vectors[in_band])
        block_shares.append(shares[in_band])
        first_point = end_point

    vectors = np.concatenate(block_vectors)
    phases = np.exp(1j * (vectors.real * offset[0] + vectors.imag * offset[1]))
    shifts = (phases * np.concatenate(block_shares)).astype(np.complex64)
    return RingTables(vectors.real.copy(), vectors.imag.copy(), shifts, tuple(blocks), wavenumbers)


def _harmonic_factors(wavenumbers: Array, radius: float, half_width: float, orders: int, angles: int) -> Array:
    """Jₖ(κR) and κ·J′ₖ(κR) as [kind, wavenumber, k], with the signs and weights of the sum over k."""
    from ._kernels import bessel_tables

    if half_width == 0:
        factors = bessel_tables(wavenumbers * radius, orders)
    else:
        factors = _bessel_means(wavenumbers * radius, wavenumbers * half_width, orders)
    factors[1] *= wavenumbers[:, None]
    # The signs are iᵏ, times another i for odd k, whose harmonics come from the imaginary part.
    signs = np.resize([1, -1, -1, 1], orders)
    # Each order but 0 stands for −k too.
    weights = np.ones(orders)
    weights[0] = 0.5
    factors *= signs * weights / angles
    return factors


def _bessel_means(radii: Array, half_widths: Array, orders: int) -> Array:
    """What takes the place of Jₖ and J′ₖ for flat elements, as [kind, wavenumber, k]. Lengths are multiplied by κ.

    Jₖ(R) is, but for a sign, the k-th cosine coefficient of cos(R cos φ) + sin(R cos φ). These are plane waves at the
    angle φ to the normal, which an element of half-width h records with the gain sinc(h sin φ).
    """
    from scipy import fft

    highest_order = orders_within(math.hypot(radii[-1], half_widths[-1]))
    count = fft.next_fast_len(max(orders, (orders + highest_order) // 2 + 1), real=True)
    angles = (np.arange(count) + 0.5) * math.pi / count
    gains = np.sinc(np.outer(half_widths / math.pi, np.sin(angles)).astype(np.float32))
    # Whole turns are taken off in double precision, so that the far quicker single precision can do the rest.
    turns = np.outer(radii / math.tau, np.cos(angles))
    phases = (turns - turns.round()).astype(np.float32) * np.float32(math.tau)
    cosines, sines = np.cos(phases), np.sin(phases)
    waves = np.stack([cosines + sines, (cosines - sines) * np.cos(angles, dtype=np.float32)])
    coefficients = fft.dct(waves * gains)[:, :, :orders]
    signs = np.resize([1, 1, -1, -1], orders)
    return np.asarray(coefficients * (signs / (2 * count)).astype(np.float32))


def harmonics_at(detectors: Detectors, tables: RingTables) -> Array:
    """A table [2 · order, detector] whose row 2k is cos kθ, and whose row 2k + 1 is −sin kθ."""
    orders = tables.blocks[0].orders

    def build() -> Array:
        angles = np.angle(as_complex(detectors.normals))
        # A product of two short tables spares nearly all the sines.
        coarse = np.exp(-1j * np.outer(np.arange(0, orders, _ORDER_STRIDE), angles)).astype(np.complex64)
        fine = np.exp(-1j * np.outer(np.arange(_ORDER_STRIDE), angles)).astype(np.complex64)
        phases = (coarse[:, None] * fine).reshape(-1, len(angles))[:orders]
        return np.stack([phases.real, phases.imag], axis=1).reshape(2 * orders, -1)

    return _CACHE.get((detectors.normals.tobytes(), orders), build)


def detector_spectra(
    spectrum: Array, tables: RingTables, harmonics: Array, mixes: Sequence[Mix], progress: Progress
) -> Array:
    """F as [mix, wavenumber, detector], from the image's spectrum at the tables' points."""
    from scipy import fft

    spectra = np.empty((len(mixes), len(tables.wavenumbers), harmonics.shape[1]), np.float32)

    def fill(block: _Block) -> None:
        half_plane = np.zeros(block.in_band.shape, np.complex64)
        half_plane[block.in_band] = spectrum[block.points] * tables.shifts[block.points]
        # The image is real, so the real part has the even harmonics, and the imaginary part the odd ones.
        # Their sum, continued round the whole circle, gives both by one real transform.
        whole_plane = np.hstack([half_plane.real + half_plane.imag, half_plane.real - half_plane.imag])
        coefficients = fft.rfft(whole_plane)[:, : block.orders]
        for index, mix in enumerate(mixes):
            weighted = coefficients * block.factors_of(mix)
            # Seen as floats, real and imaginary parts alternate, as the rows of `harmonics` do.
            np.matmul(weighted.view(np.float32), harmonics[: 2 * block.orders], out=spectra[index, block.rows])

    parallel.run(fill, tables.blocks, progress)
    return spectra


def transposed_spectra(spectra: Array, tables: RingTables, harmonics: Array, mix: Mix) -> Array:
    """The transpose of `detector_spectra` for one mix: from [wavenumber, detector] to the tables' points."""
    from scipy import fft

    spectrum = np.empty(len(tables.shifts), np.complex64)

    def fill(block: _Block) -> None:
        angles = block.in_band.shape[1]
        coefficients = (spectra[block.rows] @ harmonics[: 2 * block.orders].T).view(np.complex64)
        coefficients *= block.factors_of(mix)
        coefficients[:, 0] *= 2  # The inverse transform counts each other harmonic twice.
        whole_plane = fft.irfft(coefficients, 2 * angles) * np.float32(angles)
        upper = whole_plane[:, :angles][block.in_band]
        lower = whole_plane[:, angles:][block.in_band]
        half_plane = upper + lower + 1j * (upper - lower)
        spectrum[block.points] = half_plane * tables.shifts[block.points].conj()

    parallel.run(fill, tables.blocks, Progress())
    return spectrum
