"""From the harmonics of the Radon projections to the image, through its spectrum. Lengths are in samples."""

import math
from typing import NamedTuple

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.progress import Progress
from neumann_gui.core.geometry import Circle, Grid, corners_of
from neumann_gui.core.waves import HIGHEST_WAVENUMBER, orders_within, ramp

# The wavenumbers are split into this many blocks, each with only as many directions as its highest one needs.
_BLOCKS = 12
_ROWS_PER_TASK = 64


class _SpectrumSamples(NamedTuple):
    """Values of the image's weighted spectrum, at wave vectors in radians for each pixel."""

    along_y: Array
    along_x: Array
    values: Array


def image_from_projections(radon: Array, grid: Grid, circle: Circle, step: float, progress: Progress) -> Array:
    """f(x) = (1/4π²) ∬ |κ| f̂(κ, ψ) e^{iκ⟨ψ, x⟩} dκ dψ, as one non-uniform FFT.

    `radon` is [k, p], and `step` is the length of one sample of p in the unit of the grid.
    """
    from scipy import fft

    largest_offset = radon.shape[1] // 2
    pixel = grid.spacing / step
    to_farthest_corner = np.hypot(*(corners_of(grid) - circle.center).T).max()
    image_radius = min(circle.radius, to_farthest_corner) / step
    # Twice the largest lag, so that the ramp's kernel does not wrap around.
    length = 2 * fft.next_fast_len(math.ceil(largest_offset + image_radius) + 2)
    count = min(length // 2, math.ceil(HIGHEST_WAVENUMBER / pixel * length / math.tau))
    wavenumbers = math.tau / length * np.arange(count)
    spectra = _ramp_filtered_spectra(radon, length, wavenumbers, progress.part(0, 0.15))
    # The non-uniform FFT has its origin at the middle pixel.
    rows, columns = grid.shape
    origin = (np.array([grid.x[columns // 2], grid.y[rows // 2]]) - circle.center) / step

    def sample_block(block: slice) -> _SpectrumSamples:
        radii = wavenumbers[block]
        orders = min(len(spectra), orders_within(radii[-1] * largest_offset))
        # The sum over directions must resolve the projections' harmonics times those of a plane wave over the image.
        plane_wave_orders = orders_within(radii[-1] * image_radius)
        direction_count = fft.next_fast_len(max(orders, (orders + plane_wave_orders) // 2) + 1)
        values = _over_half_a_turn(spectra[:orders, block], direction_count)
        directions = np.exp(1j * math.pi / direction_count * np.arange(direction_count))
        if origin.any():
            origin_along = directions.real * origin[0] + directions.imag * origin[1]
            values = values * np.exp(1j * np.outer(radii, origin_along))
        return _SpectrumSamples(
            along_y=np.outer(radii * pixel, directions.imag).ravel(),
            along_x=np.outer(radii * pixel, directions.real).ravel(),
            values=values.ravel(),
        )

    # The slowest blocks go first, so that all cores finish together.
    blocks = parallel.chunks(count, math.ceil(count / _BLOCKS))[::-1]
    image = _sum_of_waves(parallel.run(sample_block, blocks, progress.part(0.15, 0.4)), grid.shape)
    progress.report(1)
    return image


def _ramp_filtered_spectra(radon: Array, length: int, wavenumbers: Array, progress: Progress) -> Array:
    """|κ| f̂ as [k, wavenumber], with the quadrature's weights, at the first wavenumbers of an FFT of this length."""
    from scipy import fft

    count = len(wavenumbers)
    to_centre = np.exp(1j * wavenumbers * (radon.shape[1] // 2))
    # Each wavenumber but 0 also stands for its opposite, whose value is the conjugate.
    shares = np.where(wavenumbers == 0, 0.5, 1)
    weights = (ramp(length, 1.0)[:count] * to_centre * shares / length).astype(np.complex64)
    spectra = np.empty((len(radon), count), np.complex64)

    def transform(rows: slice) -> None:
        np.multiply(fft.fft(radon[rows], length)[:, :count], weights, out=spectra[rows])

    parallel.run(transform, parallel.chunks(len(radon), _ROWS_PER_TASK), progress)
    return spectra


def _over_half_a_turn(harmonics: Array, direction_count: int) -> Array:
    """The sum of harmonics[k ≥ 0, wavenumber] as [wavenumber, direction], divided by the number of directions."""
    from scipy import fft

    orders, wavenumber_count = harmonics.shape
    all_orders = np.zeros((wavenumber_count, 2 * direction_count), np.complex64)
    all_orders[:, :orders] = harmonics.T
    # With Rf real, harmonic −k at κ is the conjugate of harmonic k at −κ, and that is (−1)ᵏ times the one at κ.
    signs = np.resize(np.array([-1, 1], np.float32), orders - 1)
    negative_orders = slice(-1, -orders, -1)
    all_orders[:, negative_orders] = all_orders[:, 1:orders].conj() * signs
    return np.asarray(fft.ifft(all_orders, overwrite_x=True)[:, :direction_count] * np.float32(2))


def _sum_of_waves(blocks: list[_SpectrumSamples], shape: tuple[int, int]) -> Array:
    """The real part of the sum of a plane wave for each sample, as an image of this shape."""
    import finufft

    along_y = np.concatenate([block.along_y for block in blocks])
    along_x = np.concatenate([block.along_x for block in blocks])
    values = np.concatenate([block.values for block in blocks], dtype=complex)

    def transform() -> Array:
        image = finufft.nufft2d1(
            along_y, along_x, values, shape, eps=2e-6, isign=1, nthreads=parallel.CORES, upsampfac=1.25
        )
        return np.asarray(image.real)

    return parallel.call_with_native_threads(transform)
