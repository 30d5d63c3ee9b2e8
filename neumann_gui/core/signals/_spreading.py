"""Between the traces u of a wave in the plane and the traces p of a thin slice in space.

With t the distance travelled and 𝒜[g](t) = ∫₀ᵗ g(r) / √(t² − r²) dr, they are u = 2t·𝒜[p] and p = ∂ₜ𝒜[u] / π.
Both are causal, and both commute with the normal derivative.
"""

import math
from collections.abc import Sequence

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.splines import SPLINE_PAD, sample_weights

_CACHE = Cache(24 * 2**20)
# ∂ₜ by differences of fourth order, a tenth of a sample apart: offsets and their factors.
_STENCIL = ((-0.2, 1 / 1.2), (-0.1, -8 / 1.2), (0.1, 8 / 1.2), (0.2, -1 / 1.2))


def to_plane_wave(values: Array, start: float, step: float, progress: Progress) -> Array:
    """u from p, where sample j is taken after the distance (`start` + j) · `step`, and p is zero before the first."""
    samples = values.shape[1]

    def build() -> Array:
        times = start + np.arange(samples)
        return np.asarray(_abel(times, ((0.0, 1.0),), start, samples, progress) * (2 * times).astype(np.float32))

    with parallel.serial_blas():
        return np.asarray(values @ _CACHE.get((start, samples), build) * step)


def slice_matrix(step: float, samples: int, distances: Array, progress: Progress) -> Array:
    """The [sample, distance] matrix from u, sampled every `step` from 0 to past the `distances`, to p at those."""

    def build() -> Array:
        return _abel(distances / step, _STENCIL, 0.0, samples, progress) / np.float32(math.pi * step)

    return _CACHE.get((step, samples, distances.tobytes()), build)


def _abel(
    limits: Array, stencil: Sequence[tuple[float, float]], start: float, samples: int, progress: Progress
) -> Array:
    from ._spreading_kernels import integrate_abel

    require_memory(8 * samples * len(limits), "Reduce the samples, or the grid size.")
    rows = np.empty((len(limits), samples), np.float32)

    def fill(part: slice) -> None:
        integrals = np.zeros((len(limits[part]), samples + 2 * SPLINE_PAD))
        for offset, factor in stencil:
            # 𝒜[g] is even, and tends to π/2 · g(0).
            shifted = np.maximum(np.abs(limits[part] + offset), 1e-9)
            integrate_abel(integrals, shifted, factor, float(start), samples, SPLINE_PAD)
        rows[part] = sample_weights(integrals)

    parallel.run(fill, parallel.chunks(len(limits), 96), progress)
    return rows.T
