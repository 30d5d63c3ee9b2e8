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

# The traces fade out over this many samples at their end.
TAPER = 12
# A projection is joined from what two opposite sides see. They must overlap by this many samples past the centre.
LEAST_OVERLAP = 8
# Each side fades out over this many samples at most.
_BLEND = 24
# The data are damped by e⁻⁴ over their length and padded to this many times it, which leaves e⁻¹⁰ to wrap around.
_DAMPING, _PADDING = 4.0, 2.5
# A pole within this share of the damping is too close to the path of integration.
_POLE_CLEARANCE = 0.02
_ROWS_PER_TASK = 64
_CACHE = Cache(48 * 2**20)


def _smooth_step(share: Array) -> Array:
    """A step from 0 at share 0 to 1 at share 1, with three derivatives that vanish at both ends."""
    x = np.clip(share, 0, 1)
    return np.asarray(x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3))


def projections(harmonics: Array, start: float, radius: float, a: float, b: float, progress: Progress) -> Array:
    """The projections' harmonics [k, p] at the offsets p = −P … P from the centre, with P a little past the radius.

    `harmonics[k, sample]` are those of the traces a·u + b·∂u/∂ν, whose first sample is at the time `start`.
    """
    from scipy import fft

    orders = len(harmonics)
    # The results are at t = R − p, a grid that the mirror p → −p maps onto itself.
    largest_offset = math.ceil(radius) + 4
    offsets = np.arange(-largest_offset, largest_offset + 1)
    samples = min(harmonics.shape[1], math.ceil(radius + largest_offset + _BLEND + TAPER - start))
    times = start + np.arange(samples)
    end = start + samples - 1
    overlap = min(end - TAPER - radius, largest_offset + _BLEND)
    near_side_share = _near_side_share(offsets, overlap).astype(np.float32)

    length = fft.next_fast_len(math.ceil(max(_PADDING * (end + 8), 2 * largest_offset + 8)), real=True)
    poles = _poles(orders, radius, a, b)
    damping = _damping_clear_of(poles, end)
    filters = _filters(orders, length, damping, radius, a, b)
    window = (np.exp(-damping * times) * _smooth_step((end + 1 - times) / (TAPER + 1))).astype(np.float32)
    # This moves the first filtered sample to the time of the largest offset.
    first_time = radius - largest_offset
    shift = np.exp(1j * math.tau * np.arange(length // 2 + 1) / length * (first_time - start)).astype(np.complex64)
    undamping = np.exp(damping * np.minimum(radius - offsets, end)).astype(np.float32)
    result = np.empty((orders, len(offsets)), np.complex64)

    def fill(rows: slice) -> None:
        traces = harmonics[rows, :samples]
        # The filters are real in time, so the real and the imaginary part go through them apart.
        spectra = fft.rfft(np.stack([traces.real, traces.imag]) * window, length)
        spectra *= filters[rows] * shift
        in_time = fft.irfft(spectra, length)[:, :, : len(offsets)]
        real, imaginary = in_time[:, :, ::-1] * undamping
        near_side = real + 1j * imaginary
        # Seen from the opposite side, harmonic k is mirrored and has the sign (−1)ᵏ.
        signs = np.where(np.arange(rows.start, rows.stop) % 2 == 0, 1, -1).astype(np.float32)
        for row in np.flatnonzero(poles[rows] > 0):
            pole = poles[rows][row]
            near_side[row] -= _pole_artefact(near_side[row], signs[row], pole, offsets, min(overlap, largest_offset))
        near_side *= near_side_share
        result[rows] = near_side + signs[:, None] * near_side[:, ::-1]

    parallel.run(fill, parallel.chunks(orders, _ROWS_PER_TASK), progress)
    return result


def _near_side_share(offsets: Array, overlap: float) -> Array:
    """The weight of one side's result at each offset: 1 near that side, ½ where both sides see, and 0 beyond."""
    width = min(overlap, _BLEND)
    rise_to_half = _smooth_step((offsets + overlap) / width)
    rise_to_one = _smooth_step((offsets - overlap) / width + 1)
    return np.asarray((rise_to_half + rise_to_one) / 2)


def _damping_clear_of(poles: Array, end: float) -> float:
    """The damping for each sample. A pole right on the path of integration would magnify rounding, so it is avoided."""

    def clearance(damping: float) -> float:
        return min(float(np.abs(poles / damping - 1).min()), _POLE_CLEARANCE)

    # Of those that are clear enough, the first is taken.
    candidates = [_DAMPING / end * factor for factor in (1, 0.95, 1.05)]
    return max(candidates, key=clearance)


def _filters(orders: int, length: int, damping: float, radius: float, a: float, b: float) -> Array:
    """The filters [k, frequency] for a real FFT of this length, at frequencies with the imaginary part `damping`."""
    from scipy import special

    from ._kernels import fill_filters

    def build() -> Array:
        frequencies = math.tau * np.arange(length // 2 + 1) / length + 1j * damping
        filters = np.empty((orders, len(frequencies)), np.complex64)

        def fill(part: slice) -> None:
            hankel_0 = special.hankel1e(0, frequencies[part] * radius)
            hankel_1 = special.hankel1e(1, frequencies[part] * radius)
            fill_filters(filters[:, part], frequencies[part], hankel_0, hankel_1, radius, a, b)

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
        ratio = special.k1e(x) / special.k0e(x)  # Kₖ₋₁/Kₖ, at first for k = 0.
        for k in range(min(orders, math.ceil(radius * a / b))):
            poles[k] = np.interp(radius * a / b - k, x * ratio, x, left=0, right=0) / radius
            ratio = 1 / (ratio + 2 * k / x)
        return poles

    if a * b <= 0:
        return np.zeros(orders)
    return _CACHE.get((orders, radius, a, b), build)


def _pole_artefact(projection: Array, sign: float, pole: float, offsets: Array, overlap: float) -> Array:
    """What a pole y makes of the missing end of the data: a multiple of e^{yt}.

    The true projection equals `sign` times its mirror image, so the multiple is fitted to what breaks that symmetry.
    """
    growth = np.exp(-pole * np.maximum(offsets + overlap, 0))
    seen_from_both_sides = np.abs(offsets) <= overlap
    growth_asymmetry = (growth - sign * growth[::-1])[seen_from_both_sides]
    asymmetry = (projection - sign * projection[::-1])[seen_from_both_sides]
    norm = growth_asymmetry @ growth_asymmetry
    if pole * overlap < 1:
        # A slow pole is nearly even and so hardly shows. The padding has left little of it, so the fit is held back.
        norm += 1e-3 * seen_from_both_sides.sum()
    return np.asarray(growth * (growth_asymmetry @ asymmetry) / norm)
