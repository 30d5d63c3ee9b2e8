"""Between the traces u of a wave in the plane and the traces p of a thin slice in space.

With t the distance travelled and 𝒜[g](t) = ∫₀ᵗ g(r) / √(t² − r²) dr, they are u = 2t·𝒜[p] and p = ∂ₜ𝒜[u] / π.
Both are causal, and both commute with the normal derivative.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from neumann_gui._shared import parallel
from neumann_gui._shared.arrays import Array
from neumann_gui._shared.cache import Cache
from neumann_gui._shared.limits import require_memory
from neumann_gui._shared.progress import Progress
from neumann_gui._shared.splines import SPLINE_PAD, sample_weights

from ._time_maps import MatrixInTime

_CACHE = Cache(24 * 2**20)
# A stencil maps offsets, in samples, to their factors. The derivative is of fourth order.
_VALUE_STENCIL = {0.0: 1.0}
_DERIVATIVE_STENCIL = {-0.2: 1 / 1.2, -0.1: -8 / 1.2, 0.1: 8 / 1.2, 0.2: -1 / 1.2}
_LIMITS_PER_TASK = 96


@dataclass(frozen=True, eq=False)
class SliceConversion(MatrixInTime):
    """The map from u to p. Sample j of u is taken after the distance (`start` + j) · `step`, and u is 0 before those.

    p has the same samples, unless other `distances` are given. Those must end before u does, and have no inverse.
    """

    start: float
    step: float
    samples: int
    distances: Array | None = None

    def matrix(self, progress: Progress) -> Array:
        if self.distances is None:
            times = self._times()
            # The stencil must not reach past the last sample.
            times = np.minimum(times, times[-1] - max(_DERIVATIVE_STENCIL))
        else:
            times = self.distances / self.step

        def build() -> Array:
            return self._abel_matrix(times, _DERIVATIVE_STENCIL, progress) / np.float32(math.pi * self.step)

        return _CACHE.get(("to slice", self.start, self.step, self.samples, times.tobytes()), build)

    def undo(self, values: Array, progress: Progress) -> Array:
        """u from p, by its closed form. That is an integral, so it does not amplify noise."""
        if self.distances is not None:
            return super().undo(values, progress)

        def build() -> Array:
            times = self._times()
            return np.asarray(self._abel_matrix(times, _VALUE_STENCIL, progress) * (2 * times).astype(np.float32))

        with parallel.serial_blas():
            matrix = _CACHE.get(("to plane", self.start, self.samples), build)
            return np.asarray(values @ matrix * self.step)

    def _times(self) -> Array:
        """The times of u's samples, in steps."""
        return self.start + np.arange(self.samples, dtype=float)

    def _abel_matrix(self, limits: Array, stencil: Mapping[float, float], progress: Progress) -> Array:
        """The [sample, limit] matrix from g to the stencil's sum of 𝒜[g] around each of the `limits`, in steps."""
        from ._spreading_kernels import integrate_abel

        require_memory(8 * self.samples * len(limits), "Reduce the samples, or the grid size.")
        rows = np.empty((len(limits), self.samples), np.float32)

        def fill(part: slice) -> None:
            integrals = np.zeros((len(limits[part]), self.samples + 2 * SPLINE_PAD))
            for offset, factor in stencil.items():
                # 𝒜[g] is even, and tends to π/2 · g(0).
                shifted = np.maximum(np.abs(limits[part] + offset), 1e-9)
                integrate_abel(integrals, shifted, factor, float(self.start), self.samples, SPLINE_PAD)
            rows[part] = sample_weights(integrals)

        parallel.run(fill, parallel.chunks(len(limits), _LIMITS_PER_TASK), progress)
        return rows.T
