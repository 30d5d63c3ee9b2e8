"""From the traces on a circle to the image's Radon projections, harmonic by harmonic. Lengths are in samples.

With ĝₖ(ω) = ∫ gₖ e^{iωt} dt, the projection Rf(ψ, R − t) has the harmonics 4(−i)ᵏ e^{iωR} ĝₖ / (ω(a·Hₖ + b·ω·H′ₖ)(ωR)).
That division is causal, and Rf(ψ, p) = Rf(ψ + π, −p). So little more than one radius of data gives all of them.
"""

import math

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.progress import Progress

TAPER = 12
# The two halves must overlap by this many samples past the centre.
LEAST_OVERLAP = 8
_BLEND = 24
# The data are damped by e⁻⁴ over their length and padded to this many times it, which leaves e⁻¹⁰ to wrap around.
_DAMPING, _PADDING = 4.0, 2.5
_ROWS_PER_TASK = 64
_CACHE = Cache(48 * 2**20)


def smooth_step(share: Array) -> Array:
    """From 0 to 1, with three derivatives that vanish at both ends."""
    x = np.clip(share, 0, 1)
    return np.asarray(x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3))


def projections(harmonics: Array, start: float, radius: float, a: float, b: float, progress: Progress) -> Array:
    """[k, p] at p = −P … P, from the traces' `harmonics[k, sample]`, whose first sample is at `start`."""
    from scipy import fft

    half = math.ceil(radius) + 4
    samples = min(harmonics.shape[1], math.ceil(radius + half + _BLEND + TAPER - start))
    end = start + samples - 1
    # The results are at t = R − p, a grid that the mirror p → −p maps onto itself.
    places = np.arange(-half, half + 1)
    overlap = min(end - TAPER - radius, half + _BLEND)
    own_share = (
        smooth_step((places + overlap) / min(overlap, _BLEND))
        + smooth_step((places - overlap) / min(overlap, _BLEND) + 1)
    ) / 2
    length = fft.next_fast_len(math.ceil(max(_PADDING * (end + 8), 2 * half + 8)), real=True)
    poles = _poles(len(harmonics), radius, a, b)
    # A pole right on the path of integration would magnify rounding.
    damping = max(
        (_DAMPING / end * f for f in (1, 0.95, 1.05)), key=lambda each: min(np.abs(poles / each - 1).min(), 0.02)
    )
    filters = _filters(len(harmonics), length, damping, radius, a, b)
    times, origin = start + np.arange(samples), radius - half
    window = (np.exp(-damping * times) * smooth_step((end + 1 - times) / (TAPER + 1))).astype(np.float32)
    shift = np.exp(1j * math.tau * np.arange(length // 2 + 1) / length * (origin - start)).astype(np.complex64)
    undamping = np.exp(damping * np.minimum(radius - places, end)).astype(np.float32)
    result = np.empty((len(harmonics), len(places)), np.complex64)

    def fill(rows: slice) -> None:
        own = harmonics[rows, :samples]
        # The filters are real in time, so the real and the imaginary part go through them apart.
        spectra = fft.rfft(np.stack([own.real, own.imag]) * window, length)
        spectra *= filters[rows] * shift
        parts = fft.irfft(spectra, length)[:, :, 2 * half :: -1] * undamping
        one_side = parts[0] + 1j * parts[1]
        signs = np.where(np.arange(rows.start, rows.stop) % 2, -1, 1).astype(np.float32)
        for row in np.flatnonzero(poles[rows] > 0):
            one_side[row] -= _spurious(one_side[row], signs[row], poles[rows][row], places, min(overlap, half))
        one_side *= own_share.astype(np.float32)
        result[rows] = one_side + signs[:, None] * one_side[:, ::-1]

    parallel.run(fill, parallel.chunks(len(harmonics), _ROWS_PER_TASK), progress)
    return result


def _filters(orders: int, length: int, damping: float, radius: float, a: float, b: float) -> Array:
    from scipy import special

    from ._kernels import fill_filters

    def build() -> Array:
        frequencies = math.tau * np.arange(length // 2 + 1) / length + 1j * damping
        filters = np.empty((orders, len(frequencies)), np.complex64)

        def fill(part: slice) -> None:
            own = frequencies[part]
            fill_filters(
                filters[:, part],
                own,
                special.hankel1e(0, own * radius),
                special.hankel1e(1, own * radius),
                radius,
                a,
                b,
            )

        parallel.run(fill, parallel.chunks(len(frequencies), min(256, len(frequencies) // 2)), Progress())
        return filters

    return _CACHE.get((orders, length, damping, radius, a, b), build)


def _poles(orders: int, radius: float, a: float, b: float) -> Array:
    """For each k, the y at which the divisor vanishes at ω = iy, or 0. That needs a·b > 0, and k < R·a/b."""
    from scipy import special

    def build() -> Array:
        poles = np.zeros(orders)
        # With x = yR, the condition is x·Kₖ₋₁/Kₖ + k = R·a/b. A pole past y = 4 dies away within a few samples.
        x = np.geomspace(1e-3, min(radius * a / b, 4 * radius), 4000)
        ratio = special.k1e(x) / special.k0e(x)
        for k in range(min(orders, math.ceil(radius * a / b))):
            poles[k] = np.interp(radius * a / b - k, x * ratio, x, left=0, right=0) / radius
            ratio = 1 / (ratio + 2 * k / x)
        return poles

    return _CACHE.get((orders, radius, a, b), build) if a * b > 0 else np.zeros(orders)


def _spurious(row: Array, sign: float, pole: float, places: Array, overlap: float) -> Array:
    """What the pole makes of the missing end of the data: a multiple of e^{yt}, known by how it breaks the symmetry."""
    growth = np.exp(-pole * np.maximum(places + overlap, 0))
    both = np.abs(places) <= overlap
    uneven, asymmetry = (growth - sign * growth[::-1])[both], (row - sign * row[::-1])[both]
    # A slow pole is nearly even and so hardly shows, but the padding has left little of it.
    return np.asarray(growth * (uneven @ asymmetry) / (uneven @ uneven + 1e-3 * both.sum() * (pole * overlap < 1)))
